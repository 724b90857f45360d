"""Paths and cross-validation over penalties."""

import csv
import json
from pathlib import Path

import numpy as np
import pytest
from reference import coefficients, sample, write
from sklearn.linear_model import Lasso


@pytest.mark.parametrize("scale", [1e-6, 1, 1e6])
def test_the_grid_runs_from_the_null_model_to_the_free_one(pfsolve, scale):
    x, y = sample("squared")
    x[:, 0] *= scale
    flags = "--no-intercept --set l1 --penalties auto"
    points = pfsolve.json("path", write("data", x, y), flags)["points"]
    assert len(points) == 30
    assert points[0]["penalty"] == pytest.approx(np.abs(x.T @ y).max() / len(y), rel=1e-2)
    free = np.mean((x @ np.linalg.lstsq(x, y)[0] - y) ** 2) / 2
    assert points[-1]["objective"] - free < 0.01 * np.mean(y**2) / 2


def test_each_point_is_the_lasso_and_the_best_is_written(pfsolve):
    x, y = sample("squared", rows=150, columns=30)
    files = [write("data", x[:50], y[:50]), "--validation", write("held", x[50:], y[50:])]
    flags = "--set l1 --penalties 0.003,1,0.03,0.3,0.1 --tol 1e-12 --csv"
    table = pfsolve("path", *files, flags, "--model m.json --report r.html").stdout
    rows = list(csv.DictReader(table.splitlines()))
    assert [float(row["penalty"]) for row in rows] == [1, 0.3, 0.1, 0.03, 0.003]
    fits = [Lasso(float(r["penalty"]), tol=1e-12, max_iter=10**6).fit(x[:50], y[:50]) for r in rows]
    errors = [np.mean((fit.predict(x[50:]) - y[50:]) ** 2) ** 0.5 for fit in fits]
    assert [float(row["rmse"]) for row in rows] == pytest.approx(errors, rel=1e-5)
    norms = [np.abs(fit.coef_).sum() for fit in fits]
    assert [float(row["radius"]) for row in rows] == pytest.approx(norms, rel=1e-5)
    best = np.argmin(errors)
    assert rows[best]["choice"] == "best" and "All penalties" in Path("r.html").read_text()
    written = coefficients(json.loads(Path("m.json").read_text()))
    assert written.ravel() == pytest.approx(fits[best].coef_, abs=1e-5)


@pytest.mark.parametrize(
    ("loss", "problem"),
    [
        ("logistic", "--set l1 --subject-to sum(*)=1 --ridge 0.01"),
        ("logistic", "--set l1 --loss hinge"),
        ("logistic", "--set l2 --solver online"),
        ("logistic", "--set total-variation --lower -0.2"),
        ("multinomial", "--set group"),
        ("multinomial", "--set l1 --loss logistic"),
    ],
)
def test_a_path_agrees_with_single_fits(pfsolve, loss, problem):
    flags = [write("data", *sample(loss, columns=20)), problem, "--tol 1e-6"]
    for point in pfsolve.json("path", *flags, "--penalties auto --grid 5")["points"]:
        single, _ = pfsolve.train(*flags, f"--penalty {point['penalty']}")
        assert point["status"] == "converged"
        assert -single["gap"] <= point["objective"] - single["objective"] <= point["gap"]


def test_train_takes_the_choice_of_cv_and_one_penalty_is_a_grid(pfsolve):
    flags = [pfsolve.example, "--set l1 --tol 1e-9"]
    grid = "--penalties 0.1,0.01,0.003,0.001,0.0001"
    scored = pfsolve.json("cv", *flags, grid)
    best = min(scored["points"], key=lambda point: point["score"])
    near = [p for p in scored["points"] if p["score"] <= best["score"] + best["standard_error"]]
    assert (scored["varies"], scored["best_penalty"]) == ("penalty", best["penalty"])
    assert pfsolve.train(*flags, grid)[0]["penalty"] == best["penalty"]
    assert pfsolve.train(*flags, grid, "--one-se")[0]["penalty"] == near[0]["penalty"]
    (alone,) = pfsolve.json("cv", *flags, f"--penalty {best['penalty']}")["points"]
    assert alone["scores"] == pytest.approx(best["scores"], rel=1e-3)


def test_a_checkpoint_knows_its_penalties(pfsolve):
    flags = ["cv", pfsolve.example, "--set l1 --grid 4 --checkpoint state --resume"]
    first, again = (pfsolve.json(*flags, "--penalties auto") for _ in range(2))
    assert first["points"] == again["points"] and first["best_penalty"] == again["best_penalty"]
    assert "another problem" in pfsolve(*flags, code=1).stderr
