"""Problems on which Newton's steps crawl, and the interior stage takes over."""

import numpy as np
import pytest
from reference import coefficients, write
from scipy.optimize import linprog, nnls


def stages(summary):
    return [stage["name"] for stage in summary["stages"]]


def median_regression(rows=500, columns=120):
    random = np.random.default_rng(0)
    x = random.normal(size=(rows, columns)) * 10 ** random.uniform(-1, 1, columns)
    x[:, 1], x[:, 2] = 0, x[:, 3]
    return x, x[:, 4:9].sum(1) + random.standard_cauchy(rows)


def test_many_kinks_give_the_linear_programs_optimum_on_any_threads(pfsolve):
    x, y = median_regression()
    # The dual: the largest mean of y·a over |a| <= 1, with a orthogonal to 1, and Xᵀa constant.
    balance = np.c_[np.ones(len(y)), x - x[:, :1]].T
    optimum = -linprog(-y / len(y), A_eq=balance, b_eq=np.zeros(len(balance)), bounds=(-1, 1)).fun
    flags = [write("data", x, y), "--loss absolute --set none --subject-to sum(*)=0 --tol 1e-8"]
    flags.append("--subject-to x5<=1000")
    summary, model = pfsolve.train(*flags, "--threads 1")
    assert summary["constraints"][1]["multiplier"] == 0
    assert summary["status"] == "converged" and stages(summary)[-1] == "interior"
    assert summary["objective"] == pytest.approx(optimum, rel=1e-7)
    assert summary["objective"] - summary["gap"] <= optimum * (1 + 1e-9)
    assert coefficients(model).sum() == pytest.approx(0, abs=1e-11)
    assert pfsolve.train(*flags, "--threads 2 --trace trace.csv")[1] == model


def test_a_fit_that_is_stopped_inside_the_stage_is_feasible_and_true(pfsolve):
    flags = [write("data", *median_regression()), "--loss absolute --set l1 --radius 40"]
    flags.append("--solver corrective --subject-to x5+x6=1 --tol 1e-8")
    whole, _ = pfsolve.train(*flags)
    limit = whole["epochs"] - whole["stages"][-1]["epochs"] / 2
    early, model = pfsolve.train(*flags, f"--epochs {limit}", code=None)
    w = coefficients(model).ravel()
    assert (early["status"], stages(early)[-1]) == ("epoch_limit", "interior")
    assert np.abs(w).sum() <= 40 * (1 + 1e-12) and w[4] + w[5] == pytest.approx(1, abs=1e-12)
    assert early["objective"] - early["gap"] <= whole["objective"]


def test_wide_non_negative_least_squares_with_an_intercept_is_proved(pfsolve):
    random = np.random.default_rng(1)
    words = random.random((300, 1500)) < 6 / np.arange(6, 1506)
    x, y = words * random.exponential(size=words.shape), random.normal(size=300)
    x[:20], x[20] = x[280:], 0
    optimum = nnls(x - x.mean(0), y - y.mean(), maxiter=10**5)[1] ** 2 / 600
    flags = "--loss squared --set none --nonnegative --tol 1e-7"
    summary, model = pfsolve.train(write("data", x, y), flags)
    assert summary["status"] == "converged" and coefficients(model).min() == 0
    assert -1e-12 <= summary["objective"] - optimum <= summary["gap"]
