import csv
import os
import pty
import subprocess
from pathlib import Path

import numpy as np
import pytest
from reference import LOSSES, coefficients, sample, scores, write
from scipy.optimize import brentq


def least_squares_in_ball(x, y, radius):
    def ridge(penalty):
        return np.linalg.solve(x.T @ x + penalty * np.eye(x.shape[1]), x.T @ y)

    inside = np.linalg.norm(ridge(0)) <= radius
    return ridge(0 if inside else brentq(lambda t: np.linalg.norm(ridge(t)) - radius, 0, 1e9))


def test_with_no_flags_each_choice_is_made_and_printed(pfsolve):
    done = pfsolve("train", pfsolve.example, "--model model.json")
    for choice in ["loss: logistic", "set: l2", "by 5-fold cross-validation"]:
        assert choice in done.stderr
    assert pfsolve.json("predict", pfsolve.example, "--model model.json")["accuracy"] > 0.97


def test_leaving_one_out_gives_the_errors_of_the_closed_form(pfsolve):
    x, y = sample("squared", rows=24, columns=3)
    radii = [0.1, 0.5, 1, 9]
    flags = "--no-intercept --folds 24 --metric mae --tol 1e-12 --radii 0.1,0.5,1,9"
    result = pfsolve.json("cv", write("data", x, y), flags)
    others = ~np.eye(24, dtype=bool)
    fits = np.array([[least_squares_in_ball(x[o], y[o], r) for o in others] for r in radii])
    errors = np.abs(np.sum(fits * x, axis=2) - y)
    means, spreads = errors.mean(1), errors.std(1, ddof=1) / 24**0.5
    assert [p["score"] for p in result["points"]] == pytest.approx(means, rel=1e-5)
    assert [p["standard_error"] for p in result["points"]] == pytest.approx(spreads, rel=1e-4)
    near = means <= means.min() + spreads[means.argmin()]
    assert result["best_radius"] == radii[means.argmin()]
    assert result["one_standard_error_radius"] == radii[near.argmax()]


@pytest.mark.parametrize("scale", [1e-6, 1, 1e6])
def test_the_grid_runs_from_the_null_model_to_the_free_one(pfsolve, scale):
    x, y = sample("squared")
    x[:, 0] *= scale
    points = pfsolve.json("path", write("data", x, y), "--no-intercept")["points"]
    assert len(points) == 30 and points[0]["objective"] > 0.9 * np.mean(y**2) / 2
    free = np.mean((x @ np.linalg.lstsq(x, y)[0] - y) ** 2) / 2
    assert points[-1]["objective"] == pytest.approx(free, rel=1e-2)


@pytest.mark.parametrize("problem", ["--set l1", "--set simplex", "--set lp --p 3", "--loss hinge"])
def test_a_path_agrees_with_single_fits(pfsolve, problem):
    flags = [write("data", *sample("logistic", columns=50)), problem, "--tol 1e-7"]
    for point in pfsolve.json("path", *flags, "--grid 8")["points"]:
        single, _ = pfsolve.train(*flags, f"--radius {point['radius']}")
        assert point["status"] == "converged"
        assert -single["gap"] <= point["objective"] - single["objective"] <= point["gap"]


def test_a_validation_file_chooses_the_radius(pfsolve):
    x, y = sample("logistic", rows=200, columns=20)
    files = [write("data", x[:80], y[:80]), "--validation", write("held", x[80:], y[80:])]
    rows = list(csv.DictReader(pfsolve("path", *files, "--csv").stdout.splitlines()))
    best = min(rows, key=lambda row: float(row["log-loss"]))
    summary, model = pfsolve.train(*files)
    assert (summary["radius"], best["choice"]) == (float(best["radius"]), "best")
    expected = LOSSES["logistic"](scores(model, x[80:]), y[80:]).mean()
    assert summary["validation"]["log_loss"] == pytest.approx(expected)


def test_the_seed_sets_the_folds_and_threads_change_nothing(pfsolve):
    def held_out(flags):
        result = pfsolve.json("cv", pfsolve.example, "--grid 3", flags)
        return [point["scores"] for point in result["points"]]

    assert held_out("--threads 1") == held_out("--threads 2") != held_out("--seed 1")


def test_tiny_data_still_gets_a_radius(pfsolve):
    Path("data").write_text("1 1:1\n-1 1:-1\n")
    assert "no held-out rows" in pfsolve("train data").stderr
    assert "too few rows" in pfsolve("cv data", code=1).stderr
    assert "does not suit" in pfsolve("cv data --metric rmse", code=2).stderr


@pytest.mark.parametrize("problem", ["--set l1 --standardize --free 2", "--set schatten --p 1.5"])
def test_a_warm_start_saves_work_and_is_moved_into_the_set(pfsolve, problem):
    flags = [write("data", *sample("multinomial")), problem]
    cold, _ = pfsolve.train(*flags, "--radius 2 --tol 1e-9")
    Path("model.json").rename("start.json")
    assert (
        pfsolve.train(*flags, "--radius 2 --warm-start start.json")[0]["epochs"]
        < cold["epochs"] / 2
    )
    warm, _ = pfsolve.train(*flags, "--radius 0.5 --warm-start start.json")
    small, _ = pfsolve.train(*flags, "--radius 0.5")
    assert warm["objective"] >= small["objective"] - small["gap"]
    assert "classes" in pfsolve("train", pfsolve.example, "--warm-start start.json", code=1).stderr


def test_a_trace_holds_true_gaps_and_changes_nothing(pfsolve):
    flags = [pfsolve.example, "--radius 5 --tol 1e-9"]
    summary, model = pfsolve.train(*flags, "--trace trace.csv")
    assert np.array_equal(coefficients(model), coefficients(pfsolve.train(*flags)[1]))
    trace = np.genfromtxt("trace.csv", delimiter=",", names=True)
    assert len(trace) > 5 and trace["gap"][-1] == summary["gap"]
    assert np.all(trace["objective"] - trace["gap"] <= summary["objective"])


def test_long_work_draws_a_bar_on_a_terminal_and_lines_in_a_log(pfsolve):
    words = [
        "cv",
        pfsolve.example,
        "--solver online --tol 0 --epochs 1e9 --time-limit 0.25 --grid 2 --threads 1",
    ]
    log = pfsolve(*words).stderr
    assert "cross-validating: " in log and "\r" not in log
    ours, theirs = pty.openpty()
    subprocess.run(pfsolve.command(words), stderr=theirs, stdout=subprocess.DEVNULL, check=True)
    assert b"\rcross-validating [###" in os.read(ours, 1 << 16)
    os.close(ours)
    os.close(theirs)
