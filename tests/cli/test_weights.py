from pathlib import Path

import numpy as np
import pytest
from reference import LOSSES, coefficients, sample, scores, write
from scipy.optimize import linprog, minimize


def same_optimum(first, second):
    assert first["status"] == second["status"] == "converged"
    assert first["null_objective"] == pytest.approx(second["null_objective"], rel=1e-12)
    assert abs(first["objective"] - second["objective"]) <= max(first["gap"], second["gap"])


@pytest.mark.parametrize("loss", LOSSES)
@pytest.mark.parametrize("how", ["--tol 1e-8 --standardize", "--solver online --tol 1e-2"])
def test_a_weight_is_a_number_of_copies(pfsolve, loss, how):
    x, y = sample(loss)
    copies = np.arange(len(y)) % 4
    np.savetxt("weights", copies)
    flags = f"--loss {loss} --radius 0.7 {how}"
    weighted, model = pfsolve.train(write("once", x, y), "--weights weights", flags)
    repeated, _ = pfsolve.train(write("often", x.repeat(copies, 0), y.repeat(copies)), flags)
    same_optimum(weighted, repeated)
    risk = np.average(LOSSES[loss](scores(model, x), y), weights=copies)
    assert weighted["objective"] == pytest.approx(risk, rel=1e-12)


def test_class_weights_are_row_weights(pfsolve):
    x, y = sample("logistic")
    flags = [write("data", x, y), "--radius 1 --tol 1e-9"]
    for option, positive in [("balanced", np.sum(y < 0) / np.sum(y > 0)), ("1:3", 3)]:
        np.savetxt("weights", np.where(y > 0, positive, 1))
        by_class, _ = pfsolve.train(*flags, "--class-weights", option)
        same_optimum(by_class, pfsolve.train(*flags, "--weights weights")[0])
    assert "no label" in pfsolve("train", *flags, "--class-weights 7:2", code=2).stderr


def test_standardize_solves_on_scaled_columns_and_answers_in_the_original_units(pfsolve):
    x, y = sample("squared")
    x *= 10.0 ** np.arange(-3, 3)
    flags = "--set l1 --radius 1 --tol 1e-11"
    summary, model = pfsolve.train(write("raw", x, y), flags, "--standardize")
    scaled, scaled_model = pfsolve.train(write("scaled", x / x.std(0), y), flags)
    same_optimum(summary, scaled)
    assert coefficients(model)[:, 0] * x.std(0) == pytest.approx(
        coefficients(scaled_model)[:, 0], abs=1e-5
    )


@pytest.mark.parametrize("loss", ["logistic", "multinomial", "squared", "huber", "poisson"])
@pytest.mark.parametrize("intercept", [False, True])
def test_free_features_are_within_the_gap_of_scipys_optimum(pfsolve, loss, intercept):
    x, y = sample(loss)
    outputs = 3 if loss == "multinomial" else 1

    def risk(point):
        w = point.reshape(7, outputs)
        return LOSSES[loss](x @ w[:6] + intercept * w[6], y).mean()

    held = np.isin(np.arange(7), [0, 2, 3, 5]).repeat(outputs)
    ball = {"type": "ineq", "fun": lambda point: 0.01 - np.sum(point[held] ** 2)}
    best = minimize(risk, np.zeros(7 * outputs), constraints=ball, options={"ftol": 1e-14}).x
    best[held] *= min(1, 0.1 / np.linalg.norm(best[held]))
    flags = f"--loss {loss} --radius 0.1 --free 2,5" + " --no-intercept" * (not intercept)
    for how in ["--epochs 3", "--solver online --epochs 20", "--tol 1e-8"]:
        summary, model = pfsolve.train(write("data", x, y), flags, how)
        assert np.linalg.norm(coefficients(model)[[0, 2, 3, 5]]) <= 0.1 * (1 + 1e-12)
        assert summary["objective"] == pytest.approx(LOSSES[loss](scores(model, x), y).mean())
        assert summary["objective"] - risk(best) <= summary["gap"]
    assert summary["status"] == "converged"


def test_free_features_under_a_loss_with_kinks(pfsolve):
    x, y = sample("absolute")
    rows = np.c_[x, np.ones(len(y))]
    slack = np.eye(len(y))
    bounds = [(None, None), *[(-0.2, 0.2)] * 5, (None, None), *[(0, None)] * len(y)]
    cost = np.r_[np.zeros(7), np.full(len(y), 1 / len(y))]
    best = linprog(cost, np.block([[rows, -slack], [-rows, -slack]]), np.r_[y, -y], bounds=bounds)
    flags = "--loss absolute --set linf --radius 0.2 --free 1 --tol 1e-7"
    summary, _ = pfsolve.train(write("data", x, y), flags)
    assert summary["status"] == "converged"
    assert -1e-9 <= summary["objective"] - best.fun <= summary["gap"] + 1e-12


def test_with_every_feature_free_the_fit_is_least_squares(pfsolve):
    x, y = sample("squared")
    _, model = pfsolve.train(write("data", x, y), "--radius 1 --free 1-6 --tol 1e-10")
    exact = np.linalg.lstsq(np.c_[x, np.ones(len(y))], y)[0]
    assert [*coefficients(model)[:, 0], *model["intercept"]] == pytest.approx(exact, abs=1e-6)


def test_a_free_feature_that_separates_some_rows_still_converges(pfsolve):
    x, y = sample("logistic")
    x[:, 0] = (y > 0) & (np.arange(len(y)) < 30)
    summary, model = pfsolve.train(write("data", x, y), "--radius 1 --free 1")
    assert summary["status"] == "converged" and coefficients(model)[0, 0] > 5


def test_the_poisson_loss_predicts_counts(pfsolve):
    Path("data").write_text("1\n3\n5 1:1\n7 1:1\n")
    pfsolve.train("data --loss poisson --radius 10 --tol 1e-12")
    predictions = pfsolve("predict data --model model.json").stdout.split()
    assert list(map(float, predictions)) == pytest.approx([2, 2, 6, 6], rel=1e-5)
    Path("data").write_text("-1 1:1\n")
    assert "labels from 0" in pfsolve("train data --loss poisson", code=1).stderr
