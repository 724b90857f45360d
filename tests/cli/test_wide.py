"""Sparse data with large supports, and data that can be fitted all but perfectly."""

import json
from pathlib import Path

import numpy as np
import pytest
import scipy.sparse
from pytest import approx
from reference import LOSSES, coefficients, scores, write
from scipy.special import expit, softmax
from sklearn.linear_model import Lasso
from sklearn.preprocessing import normalize


def texts(rows, columns, length=25, seed=0):
    """Counts of words whose frequencies fall steeply, and a noisy score of each row."""
    random = np.random.default_rng(seed)
    words = (columns * random.random(rows * length) ** 3).astype(np.int32)
    offsets = np.arange(rows + 1, dtype=np.int32) * length
    x = scipy.sparse.csr_matrix((np.ones(len(words)), words, offsets), shape=(rows, columns))
    x.sum_duplicates()
    z = x @ random.normal(size=columns)
    return x, (z - z.mean()) / z.std() + 0.3 * random.normal(size=rows)


def untidy(x):
    """With unlike scales, an outlier, and empty, constant and repeated columns."""
    x = x.toarray() * np.geomspace(0.03, 30, x.shape[1])
    x[5, 40] = 1e4
    x[:, 7], x[:, 8], x[:, 10], x[:, -1] = 0, 3, x[:, 11], x[:, 12]
    return x


@pytest.mark.parametrize("shape", ["untidy", "tall", "tall ones"])
def test_a_large_support_is_that_of_the_lasso(pfsolve, shape):
    x, y = texts(500, 900) if shape == "untidy" else texts(45000, 700, length=6)
    x = untidy(x) if shape == "untidy" else x.sign() if shape == "tall ones" else x
    weights = np.random.default_rng(1).integers(3, size=len(y))
    np.savetxt("weights", weights)
    penalty = 3e-3 if shape == "untidy" else 2e-4
    lasso = Lasso(penalty, tol=1e-12, max_iter=10**5).fit(x, y, sample_weight=weights)
    assert np.count_nonzero(lasso.coef_) > 200
    flags = f"--set l1 --radius {np.abs(lasso.coef_).sum():.17g} --weights weights --tol 1e-9"
    summary, model = pfsolve.train(write("data", x, y), flags)
    theirs = np.average((lasso.predict(x) - y) ** 2 / 2, weights=weights)
    ours = np.average(LOSSES["squared"](scores(model, x), y), weights=weights)
    assert summary["status"] == "converged" and ours == approx(summary["objective"], rel=1e-10)
    assert ours - summary["gap"] <= theirs and ours == approx(theirs, abs=1e-8)
    assert summary["penalty"] == approx(penalty, rel=1e-4)


def categories(rows):
    """Twelve one-hot fields of 5 to 2,000 levels, and labels that depend on every level."""
    random = np.random.default_rng(4)
    sizes = np.geomspace(5, 2000, 12).astype(int)
    columns = (sizes * random.random((rows, 12)) ** 3).astype(int) + np.cumsum(sizes) - sizes
    offsets = np.arange(rows + 1, dtype=np.int32) * 12
    x = scipy.sparse.csr_matrix((np.ones(columns.size), columns.ravel().astype(np.int32), offsets))
    return x, random.random(rows) < expit(x @ random.normal(0, 0.5, x.shape[1]))


@pytest.mark.parametrize("scaled", [False, True])
@pytest.mark.parametrize(
    "flags", ["--set l1", "--set l1 --no-intercept", "--set simplex", "--set k-sparse --k 600"]
)
def test_one_hot_fields_do_not_hold_the_proof_back(pfsolve, flags, scaled):
    """Coordinate steps alone take hundreds of passes along the valleys between the fields."""
    x, y = categories(30000)
    if scaled:
        x.data = np.random.default_rng(5).uniform(0.5, 2, x.shape[1])[x.indices]
    radius = 1 if "k-sparse" in flags else 600
    summary, model = pfsolve.train(write("data", x, 1 * y), flags, f"--radius {radius} --tol 1e-7")
    assert summary["status"] == "converged" and summary["epochs"] < 100
    gradient, w = x.T @ (expit(scores(model, x)[:, 0]) - y) / len(y), coefficients(model)[:, 0]
    gains = np.sort(-gradient if "simplex" in flags else np.abs(gradient))
    assert np.abs(w).sum() <= 600 * (1 + 1e-12) and np.abs(w).max() <= radius
    assert gradient @ w + 600 * gains[-600 // radius :].mean() < 1e-5


def test_a_path_finds_features_that_only_help_once_others_are_in(pfsolve):
    """The last 20 columns hold the noise of the 20 before, and say nothing of the labels."""
    random = np.random.default_rng(3)
    signal, noise = random.normal(size=(2, 3000, 20)) * (random.random((2, 3000, 20)) < 0.1)
    y = signal @ np.geomspace(1, 0.05, 20) + 0.3 * random.normal(size=3000)
    noise -= (noise != 0) * y[:, None] * (y @ noise) / (y**2 @ (noise != 0))
    x = np.hstack([texts(3000, 4000, length=60)[0].toarray() / 8, signal + noise, noise])
    fits = [Lasso(penalty, tol=1e-12).fit(x, y) for penalty in np.geomspace(0.05, 1e-3, 12)]
    assert not fits[0].coef_[-20:].any() and np.count_nonzero(fits[-1].coef_[-20:]) > 10
    radii = ",".join(f"{np.abs(fit.coef_).sum():.17g}" for fit in fits)
    done = pfsolve("path", write("data", x, y), f"--set l1 --radii {radii} --tol 1e-5 --json")
    for fit, point in zip(fits, json.loads(done.stdout)["points"], strict=True):
        theirs = np.mean((fit.predict(x) - y) ** 2) / 2
        assert point["status"] == "converged"
        assert point["objective"] - point["gap"] <= theirs <= point["objective"] + 1e-10


@pytest.mark.parametrize("classes", [2, 10])
@pytest.mark.parametrize(
    "flags", ["--set l1", "--set group", "--set simplex", "--set l1 --free 1-3"]
)
def test_a_wide_fit_passes_an_independent_test_of_optimality(pfsolve, classes, flags):
    x, z = texts(1200, 3000)
    x = normalize(x)
    y = np.digitize(z, np.quantile(z, np.arange(1, classes) / classes))
    groups = np.arange(3000) // (4 if classes == 2 else 1)
    np.savetxt("groups", np.arange(1, 3001).reshape(groups[-1] + 1, -1), "%d")
    more = "--groups groups" if "group" in flags else ""
    summary, model = pfsolve.train(write("data", x, y), flags, more, "--radius 500 --tol 1e-10")
    assert summary["status"] == "converged" and summary["nonzeros"] > 150
    assert summary["epochs"] < 300
    z, w = scores(model, x), coefficients(model)
    slopes = expit(z) - y[:, None] if classes == 2 else softmax(z, axis=1) - np.eye(classes)[y]
    gradient = x.T @ slopes / len(y)
    assert np.abs(slopes.mean(axis=0)).max() < 1e-7
    if "free" in flags:
        assert np.abs(gradient[:3]).max() < 1e-7
        gradient, w = gradient[3:], w[3:]
    if "group" in flags:
        gain = np.sqrt(np.bincount(groups, (gradient**2).sum(axis=1))).max()
        assert np.sqrt(np.bincount(groups, (w**2).sum(axis=1))).sum() <= 500 * (1 + 1e-12)
    else:
        gain = -gradient.min() if "simplex" in flags else np.abs(gradient).max()
        assert np.abs(w).sum() <= 500 * (1 + 1e-12)
    assert np.sum(gradient * w) + 500 * gain < 1e-5


@pytest.mark.parametrize("scale", [1e-40, 1e40])
def test_a_scale_beyond_single_precision_changes_no_answer(pfsolve, scale):
    x, y = texts(400, 900)
    plain, _ = pfsolve.train(write("data", x, y), "--set l1 --radius 30 --tol 1e-8")
    scaled, _ = pfsolve.train(
        write("data", x * scale, y), f"--set l1 --radius {30 / scale} --tol 1e-8"
    )
    assert scaled["status"] == "converged"
    assert scaled["objective"] == approx(plain["objective"], abs=plain["gap"] + scaled["gap"])


def test_threads_and_conversion_change_no_bit_of_a_wide_fit(pfsolve):
    x, z = texts(6000, 5000)
    data, flags = write("data", x, np.sign(z)), "--set l1 --radius 400"
    pfsolve("convert data data.pfd")
    one = pfsolve.train(data, flags, "--threads 1")[1]
    assert one == pfsolve.train(data, flags, "--threads 2")[1]
    assert one == pfsolve.train(Path("data.pfd"), flags)[1]


@pytest.mark.parametrize("constraint", ["l1", "l2"])
@pytest.mark.parametrize(
    ("loss", "pair"),
    [("logistic", 2 * np.log(2)), ("multinomial", 2 * np.log(2)), ("squared-hinge", 2)],
)
@pytest.mark.parametrize("pairs", [0, 5])
def test_a_radius_far_too_large_is_proved_from_the_rows_that_conflict(
    pfsolve, constraint, loss, pair, pairs
):
    # Every row has a word of its own, so only the copies with another label cannot be fitted.
    x, z = texts(800, 2000)
    x = scipy.sparse.hstack([normalize(x), scipy.sparse.eye(800)], format="csr")
    classes = 3 if loss == "multinomial" else 2
    y = np.digitize(z, [0, 1][: classes - 1])
    x, y = scipy.sparse.vstack([x, x[:pairs]]), np.r_[y, (y[:pairs] + 1) % classes]
    data, flags = write("data", x, y), f"--loss {loss} --set {constraint} --radius 1e8"
    least = pairs * pair / len(y)
    summary, _ = pfsolve.train(data, flags)
    assert summary["status"] == "converged" and summary["epochs"] < 150
    assert not summary["constraint_active"]
    for run in (summary, *(pfsolve.train(data, flags, f"--epochs {k}")[0] for k in (10, 20, 30))):
        assert run["objective"] - run["gap"] <= least <= run["objective"] + 1e-15
