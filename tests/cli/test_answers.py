"""Small problems with known answers, on which a careless gap or stopping rule goes wrong."""

from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from reference import LOSSES, coefficients, sample, scores, write


def train(pfsolve, x, y, *flags):
    x = np.array(x, dtype=float).reshape(len(y), -1)
    rows = (" ".join(f"{j + 1}:{value!r}" for j, value in enumerate(row)) for row in x.tolist())
    Path("data").write_text(
        "".join(f"{float(v)!r} {row}\n" for v, row in zip(y, rows, strict=True))
    )
    summary, model = pfsolve.train("data", *flags)
    return summary, coefficients(model)[:, 0], model


@pytest.mark.parametrize("limit", ["", "--epochs 1", "--solver online --epochs 3"])
@pytest.mark.parametrize(
    ("x", "y", "flags"),
    [
        (
            [[1, 90], [4, 0], [2, 0]],
            [9, 5, 7],
            "--loss poisson --set box --lower 0 --upper 1 --free 1 --warm-start start",
        ),
        (
            [[-1, 1], [-3, 0], [1, 1], [3, 0], [1e12, 0]],
            [0, 0, 1, 1, 1],
            "--loss hinge --radius 0.01 --free 1",
        ),
        ([1.6e12, 1.6e12 + 500], [3, 5], "--loss squared --radius 1.5 --standardize"),
    ],
)
def test_no_bound_is_above_a_perfect_fit(pfsolve, x, y, flags, limit):
    train(pfsolve, [[0, 0], [0, 1]], [1, 3], "--loss poisson --radius 2")
    Path("model.json").rename("start")  # its weight of ln 3 gives the first row a slope of e^90
    summary, _, _ = train(pfsolve, x, y, flags, limit)
    assert summary["objective"] - summary["gap"] <= 0
    assert limit or (summary["status"] == "converged" and summary["objective"] < 1e-4)


@pytest.mark.parametrize("size", [1e20, 1e40])
def test_one_huge_entry_of_a_free_feature_fakes_no_bound(pfsolve, size):
    x = [[-1, 1], [-3, 0], [1, 1], [3, 0], [size, 0]]
    summary, _, _ = train(pfsolve, x, [0, 0, 1, 1, 1], "--loss hinge --radius 0.01 --free 1")
    assert summary["objective"] - summary["gap"] <= 0


@pytest.mark.parametrize("level", [1.7e9, 1.7e12, 1.7e15])
def test_the_gap_covers_the_stored_intercepts_rounding(pfsolve, level):
    x, y = level + np.array([0, 768, 256, 1280]), [2, 6, 5, 9]
    summary, w, model = train(
        pfsolve, x, y, "--loss squared --radius 100 --standardize --tol 1e-14"
    )
    x = [Fraction(value) for value in x]

    def risk(w, b):
        return sum((u * w + b - v) ** 2 for u, v in zip(x, y, strict=True)) / 8

    mean = sum(x) / 4
    slope = sum((u - mean) * v for u, v in zip(x, y, strict=True)) / sum((u - mean) ** 2 for u in x)
    value = risk(Fraction(w[0]), Fraction(model["intercept"][0]))
    assert summary["objective"] == approx(float(value), abs=1e-13)
    assert value - risk(slope, Fraction(sum(y), 4) - slope * mean) <= summary["gap"] < 1e-6


def test_a_column_is_constant_only_if_it_varies_in_its_last_bits(pfsolve):
    x = np.c_[1.7e12 + np.array([-4, 4, -4, 4]), [0.3, 0.1 + 0.2, 0.3, 0.3]]
    _, w, _ = train(
        pfsolve, x, [0, 0, 1, 1], "--loss squared --set box --lower 1 --upper 1 --standardize"
    )
    assert w == approx([1 / 4, 1 / 0.3], rel=1e-14)


def test_poisson_reports_the_true_loss_at_any_score(pfsolve):
    flags = "--loss poisson --set box --upper 1 --no-intercept --lower"
    summary, w, _ = train(pfsolve, [800], [1], flags, "0.5")
    assert w == [0.5] and summary["objective"] == approx(np.exp(400), rel=1e-12)
    assert "not finite" in pfsolve("train data", flags, "1", code=1).stderr


@pytest.mark.parametrize(
    "flags", ["--set linf --radius 5 --nonnegative", "--set box --lower 0.5 --upper 9"]
)
def test_counts_that_triple_each_year(pfsolve, flags):
    summary, w, _ = train(pfsolve, [2019, 2020, 2021, 2022], [1, 3, 9, 27], "--loss poisson", flags)
    assert summary["status"] == "converged" and w == approx(np.log(3), abs=0.02)


def test_poisson_leaves_a_start_that_overflows(pfsolve):
    x = [[1.7e9, 1, 0], [1.7e9 + 50, 0, 1]]
    flags = "--loss poisson --set simplex --radius 1 --no-intercept --tol 1e-8"
    summary, w, _ = train(pfsolve, x, np.exp([0.25, 0.75]), flags)
    assert summary["status"] == "converged" and w == approx([0, 0.25, 0.75], abs=1e-3)


@pytest.mark.parametrize("outlier", [1e6, 1e11])
@pytest.mark.parametrize("radius", ["--radius 10", ""])
@pytest.mark.parametrize("loss", ["huber", "absolute", "quantile"])
def test_an_outlier_ends_no_robust_fit_and_hides_no_radius(pfsolve, loss, radius, outlier):
    x = np.linspace(-1, 1, 41)
    summary, w, _ = train(
        pfsolve, x, np.where(np.abs(x) < 0.01, outlier, 2 * x), "--loss", loss, radius
    )
    assert summary["status"] == "converged" and w == approx(2, abs=0.03)
    assert radius or summary["search"]["points"][0]["radius"] < 0.2


def test_a_level_ends_no_synthetic_control(pfsolve):
    donors = 1000 + np.random.default_rng(0).normal(size=(30, 4))
    flags = "--loss squared --set simplex --radius 1 --no-intercept"
    summary, w, _ = train(pfsolve, donors, donors @ [0.7, 0.3, 0, 0], flags)
    assert w == approx([0.7, 0.3, 0, 0], abs=0.01)
    gain = np.mean((donors @ [0.45, 0.05, -0.25, -0.25]) ** 2) / 2
    assert summary["gap"] <= summary["target_gap"] == approx(1e-4 * gain, rel=1e-3)
    given, _ = pfsolve.train("data", flags, "--tol 1e-4")
    assert given["target_gap"] == 1e-4 * given["null_objective"]


@pytest.mark.parametrize("loss", ["hinge", "absolute"])
def test_a_fit_with_nothing_to_gain_converges(pfsolve, loss):
    x = np.random.default_rng(0).normal(size=(300, 4))
    summary, w, _ = train(pfsolve, x, np.arange(300) % 20 == 0, "--radius 50 --loss", loss)
    assert summary["status"] == "converged" and w == approx(0, abs=1e-9)


@pytest.mark.parametrize("solver", ["auto", "online --epochs 50"])
@pytest.mark.parametrize(
    ("flags", "unused"),
    [
        ("--set box --lower 0 --upper 1e6", [0, 0]),
        ("--set box --lower=-9,0,3,0 --upper=-2,9,9,9", [-2, 3]),
        ("--set linf --nonnegative --radius 5", [0, 0]),
        ("--set monotone --lower=-7 --upper 5", None),
    ],
)
def test_features_that_never_occur_stay_nearest_0(pfsolve, flags, unused, solver):
    x = np.random.default_rng(0).normal(size=(40, 4)) * [0, 1, 0, 1]
    _, w, _ = train(pfsolve, x, x @ [0, 1, 0, 2], "--loss squared", flags, "--solver", solver)
    assert w[[0, 2]].tolist() == (unused or [0, w[1]])
    assert solver != "auto" or w[[1, 3]] == approx([1, 2], abs=0.03)


@pytest.mark.parametrize("flags", ["--set linf --radius 1000", "--radius 1000"])
def test_what_the_data_leave_open_does_not_drift(pfsolve, flags):
    x = np.random.default_rng(0).normal(size=(500, 2))
    _, w, _ = train(
        pfsolve, np.c_[x, x[:, 1], np.full(500, 3)], x @ [1, 4], "--loss squared --tol 1e-12", flags
    )
    assert w == approx([1, 2, 2, 0], abs=1e-3)


@pytest.mark.parametrize("unit", [1, 1000])
@pytest.mark.parametrize(
    "flags",
    [
        "--radius 3",
        "--set l1 --radius 1 --free 1",
        "--set nuclear --radius 3",
        "--set linf --radius 30 --no-intercept",
    ],
)
@pytest.mark.parametrize("loss", LOSSES)
def test_timestamps_converge(pfsolve, loss, flags, unit):
    x, y = sample(loss)
    x[:, 0] = np.round(1.7e9 + 1e7 * x[:, 0]) * unit
    summary, _, model = train(pfsolve, x, y, "--loss", loss, flags)
    value = LOSSES[loss](scores(model, x.astype(np.longdouble)).astype(float), y).mean()
    assert summary["status"] == "converged" and summary["objective"] == approx(value, abs=1e-11)


def test_huber_with_a_free_feature_and_no_row_in_its_parabola(pfsolve):
    # The free weight and the intercept fit two rows, and the third then costs δ·(|error| − δ/2).
    x, y = [[-4, 0], [0, 1], [4, 0]], [-20, 30, 12]
    summary, w, _ = train(pfsolve, x, y, "--loss huber --delta 0.01 --radius 2 --free 1 --tol 1e-8")
    assert summary["status"] == "converged" and w == approx([4, 2], abs=1e-3)
    assert summary["objective"] == approx((0.01 * (32 - 0.005 - 0.005) + 0.005**2) / 3, abs=1e-8)


@pytest.mark.parametrize("size", [1e12, 1e300])
@pytest.mark.parametrize("flags", ["", "--set l1 --free 2", "--standardize"])
@pytest.mark.parametrize("loss", ["poisson", "hinge", "multinomial"])
def test_a_row_of_weight_0_is_no_row(pfsolve, loss, flags, size):
    x, y = sample(loss)
    flags = f"--loss {loss} --radius 1 --tol 1e-8 {flags}"
    without, _, _ = train(pfsolve, x, y, flags)
    np.savetxt("weights", np.r_[np.ones(len(y)), 0])
    summary, _, _ = train(
        pfsolve, np.r_[x, np.full((1, 6), size)], np.r_[y, y[0]], flags, "--weights weights"
    )
    assert summary["status"] == "converged"
    assert summary["objective"] == approx(without["objective"], abs=2e-8)


@pytest.mark.parametrize("tol", ["", "--tol 1e-3"])
@pytest.mark.parametrize(
    ("flags", "radius"), [("--set linf --nonnegative", 1), ("--set l1", 1e-5), ("", 1e-9)]
)
def test_the_penalty_is_the_slope_at_the_bound(pfsolve, flags, radius, tol):
    # F = (w − 5)²/2
    summary, w, _ = train(
        pfsolve, [1, -1], [5, -5], f"--loss squared --radius {radius}", flags, tol
    )
    assert summary["constraint_active"] and w == approx(radius, rel=1e-3)
    assert summary["penalty"] == approx(5 - radius, abs=1e-3)


def test_a_path_of_tiny_radii_has_each_ones_penalty(pfsolve):
    train(pfsolve, [1, -1], [5, -5], "--loss squared --radius 1")
    curve = pfsolve.json("path data --loss squared --radii 1e-6,2e-6,1e-5,9 --tol 1e-4")
    assert [point["penalty"] for point in curve["points"]] == approx([5, 5, 5, 0], abs=1e-4)


@pytest.mark.parametrize("loss", ["poisson", "huber", "squared"])
@pytest.mark.parametrize(
    ("flags", "active"),
    [
        ("--set box --lower 0 --upper 1e6", False),
        ("--set monotone --lower 0 --upper 100", False),
        ("--set linf --nonnegative --radius 100", False),
        ("--set box --lower 0 --upper 0.1", True),
        ("--set box --lower 3 --upper 1e6", True),
    ],
)
def test_a_bound_is_active_only_if_it_holds_the_model(pfsolve, loss, flags, active):
    summary, _, _ = train(pfsolve, [1, 2, 3, 4, 5], [1, 3, 2, 6, 5], "--loss", loss, flags)
    assert summary["constraint_active"] == active


def test_an_infinite_fold_score_counts_and_survives_a_checkpoint(pfsolve):
    x = np.r_[np.linspace(0, 3, 11), 900]
    write("data", x[:, None], np.r_[np.round(np.exp(x[:-1])), 30])
    flags = "cv data --loss poisson --folds 3 --radii 1e-4,3 --checkpoint state --resume"
    curve = pfsolve.json(flags)
    small, large = curve["points"]
    assert curve["best_radius"] == 1e-4 and len(small["scores"]) == len(large["scores"]) == 3
    assert large["score"] == max(large["scores"]) == np.finfo(float).max
    assert pfsolve.json(flags)["points"] == curve["points"]


@pytest.mark.parametrize("flags", ["", "--one-se"])
def test_a_tie_in_auc_goes_to_the_least_held_out_loss(pfsolve, flags):
    y = np.arange(300) % 5 == 0
    x = np.random.default_rng(1).normal(size=300) + 4 * y
    summary, w, model = train(pfsolve, x, y, "--set l1 --metric auc", flags)
    assert np.ptp([point["score"] for point in summary["search"]["points"]]) < 1e-12
    assert np.mean((w[0] * x + model["intercept"][0] > 0) == y) > 0.95


def test_a_hinge_path_does_not_crawl(pfsolve):
    x, y = sample("hinge", rows=800, columns=20)
    y[::3] = -1
    curve = pfsolve.json("cv", write("data", x * np.geomspace(1, 50, 20), y), "--loss hinge")
    assert {point["status"] for point in curve["points"]} == {"converged"}


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize(
    ("loss", "flags", "spread"),
    [
        ("multinomial", "--lower 0 --upper 0.03", 1e7),
        ("hinge", "--lower -1 --upper 1 --standardize", 1e4),
    ],
)
def test_a_timestamp_among_ordered_weights_is_certified(pfsolve, loss, flags, spread, seed):
    x, y = sample(loss, rows=14, columns=5, seed=seed)
    x[:, 2] = 1.7e9 + np.round(spread * x[:, 2])
    summary, _, _ = train(
        pfsolve, x, y, f"--loss {loss} --set monotone --no-intercept --tol 1e-6", flags
    )
    assert summary["status"] == "converged"
    # Zero is feasible, so no lower bound is above its objective.
    assert summary["objective"] - summary["gap"] <= summary["null_objective"]


def test_the_only_feasible_point_is_optimal_however_bad(pfsolve):
    flags = "--loss poisson --set simplex --radius 30 --no-intercept --tol 1e-6"
    summary, w, _ = train(pfsolve, [1, -1], [1, 1], flags)
    assert (summary["status"], summary["gap"], list(w)) == ("converged", 0, [30])
    assert summary["objective"] == approx(np.cosh(30) - 1)
    # With a choice, the same objective's last digit is above the tolerance.
    summary, _, _ = train(pfsolve, [[1, 1], [-1, -1]], [1, 1], flags)
    assert summary["status"] == "precision_limit"
