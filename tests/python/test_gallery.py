"""The gallery's scripts, against CVXPY and against what docs/gallery.md says of them."""

import re
import runpy
import warnings
from pathlib import Path
from types import SimpleNamespace

import cvxpy as cp
import matplotlib.pyplot as plt
import numpy as np
import pytest
from mixes import REFERENCE_ERROR, feasible_optimum
from scipy.linalg import null_space
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import log_loss

pytestmark = pytest.mark.filterwarnings("error")

ROOT = Path(__file__).resolve().parents[2]
GALLERY = ROOT / "examples/gallery"
ROUNDING = 1e-11


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Runs a script in a scratch folder, and returns its variables."""
    monkeypatch.chdir(tmp_path)
    plt.switch_backend("agg")

    def script(name):
        variables = runpy.run_path(str(GALLERY / f"{name}.py"), run_name="__main__")
        assert re.search(r"gap \d", capsys.readouterr().out)
        assert np.ptp(plt.imread(f"{name}.png")) > 0, "the plot is blank"
        return SimpleNamespace(**variables)

    yield script
    plt.close("all")


def minimum(objective, constraints):
    problem = cp.Problem(cp.Minimize(objective), constraints)
    optimum = feasible_optimum(problem)
    assert problem.status == cp.OPTIMAL and optimum is not None
    return optimum


def assert_certified(reported, gap, objective, constraints, answer):
    """The answer is feasible, has the reported value, and is within the gap of CVXPY's optimum."""
    optimum = minimum(objective, constraints)
    for variable, value in answer.items():
        variable.value = value
    assert all(np.max(constraint.violation()) <= ROUNDING for constraint in constraints)
    assert reported == pytest.approx(objective.value, rel=1e-9)
    assert reported - optimum <= gap + REFERENCE_ERROR * max(1, abs(optimum))


def squared_loss(x, y, w):
    return cp.sum_squares(x @ w - y) / (2 * len(y))


def logistic_loss(x, positive, w, b):
    return cp.mean(cp.logistic(cp.multiply(np.where(positive, -1, 1), x @ w + b)))


def test_synthetic_control(run):
    s = run("synthetic_control")
    w = cp.Variable(s.REGIONS)
    loss = squared_loss(s.others[: s.START], s.treated[: s.START], w)
    simplex = [w >= 0, cp.sum(w) == 1]
    assert_certified(s.model.objective_, s.model.gap_, loss, simplex, {w: s.model.coef_})
    assert s.effect == pytest.approx(s.EFFECT, abs=0.5)
    assert np.count_nonzero(s.model.coef_) < s.REGIONS / 2


def test_portfolio(run):
    s = run("portfolio")
    w = cp.Variable(s.ASSETS)
    variance = cp.quad_form(w, s.covariance)
    simplex = [w >= 0, cp.sum(w) == 1]
    caps = [w <= 0.06, *(cp.sum(w[s.sector == k]) <= 0.25 for k in range(len(s.SECTORS)))]
    for result, constraints in [(s.uncapped, simplex), (s.capped, simplex + caps)]:
        assert result.status == "converged"
        assert_certified(result.objective, result.gap, variance, constraints, {w: result.x})
    assert s.uncapped.x.max() > 0.1 and s.uncapped.x[s.sector < 2].sum() > 0.7
    assert np.sqrt(s.capped.objective / s.uncapped.objective) < 1.05


def test_fair_classifier(run):
    s = run("fair_classifier")
    for limit, model in zip(s.limits, s.models, strict=True):
        scores = model.decision_function(s.X)
        assert abs(scores[s.group == 1].mean() - scores[s.group == 0].mean()) <= limit + ROUNDING

    # At a limit of 0, the problem is plain logistic regression on the directions that remain.
    for k, directions, percent in [(0, null_space([s.difference]), 73), (-1, np.eye(6), 80)]:
        model, x = s.models[k], s.X @ directions
        with warnings.catch_warnings():
            # Its successor needs scikit-learn 1.10, and so Python 3.12.
            warnings.filterwarnings("ignore", "'C' was deprecated")
            peer = LogisticRegression(C=np.inf, solver="newton-cholesky", tol=1e-12).fit(x, s.y)
        assert model.objective_ == pytest.approx(log_loss(s.y, model.predict_proba(s.X)), rel=1e-9)
        assert model.objective_ - log_loss(s.y, peer.predict_proba(x)) <= model.gap_ + ROUNDING
        assert round(s.accuracy[k]) == round(100 * peer.score(s.X_test @ directions, s.y_test))
        assert round(s.accuracy[k]) == percent

    disparity = np.abs(s.rates[1] - s.rates[0])
    assert disparity[-1] > 20 and disparity[0] < 2


def test_price_list(run):
    s = run("price_list")
    w = cp.Variable(s.BANDS + s.ZONES)
    bands, zones = w[: s.BANDS], w[s.BANDS :]
    order = [bands[0] >= 0, cp.diff(bands) >= 0, zones[0] == 0, cp.diff(zones) >= 0]
    loss = squared_loss(s.X, s.quotes, w)
    for model, constraints in [(s.ordered, order), (s.plain, [zones[0] == 0])]:
        assert_certified(model.objective_, model.gap_, loss, constraints, {w: model.coef_})
    for cheaper in (s.BANDS - 1, s.BANDS + 3):  # the heaviest band, and zone 4
        assert s.plain.coef_[cheaper] < s.plain.coef_[cheaper - 1]
        assert s.ordered.coef_[cheaper] == pytest.approx(s.ordered.coef_[cheaper - 1])
    # The fit projects that of least squares onto a convex set, and the truth lies in that set.
    errors = [np.linalg.norm(s.X @ (model.coef_ - s.truth)) for model in (s.ordered, s.plain)]
    assert errors[0] < errors[1]


def test_sparse_text(run):
    s = run("sparse_text")
    assert not set(s.texts) & set(s.texts_test)
    w, b = cp.Variable(s.X.shape[1]), cp.Variable()
    model = s.models[s.radii.index(16)]
    loss = logistic_loss(s.X, np.array(s.y) == "scipy.stats", w, b)
    answer = {w: model.coef_[0], b: model.intercept_[0]}
    assert_certified(model.objective_, model.gap_, loss, [cp.norm1(w) <= 16], answer)
    # The texts change with SciPy's version, so the page claims only this much.
    assert np.count_nonzero(model.coef_) < 0.03 * s.X.shape[1]
    assert model.score(s.X_test, s.y_test) > 0.85
    assert w.value[s.counter.vocabulary_["filter"]] < 0 < w.value[s.counter.vocabulary_["test"]]


def test_traffic(run):
    s = run("traffic")
    assert s.result.status == "converged"
    # The same set without the oracle: each trip has a flow that is conserved at every junction.
    junctions = np.eye(len(s.places))
    net_inflow = junctions[:, s.heads] - junctions[:, s.tails]
    demand = np.array([cars * (junctions[to] - junctions[start]) for start, to, cars in s.TRIPS]).T
    by_trip = cp.Variable((len(s.tails), len(s.TRIPS)), nonneg=True)
    conserved, total = [net_inflow @ by_trip == demand], cp.sum(by_trip, axis=1)
    assert minimum(cp.norm_inf(total - s.result.x), conserved) <= REFERENCE_ERROR

    flow, empty = s.result.x, s.empty_minutes
    optimum = minimum(empty @ (total + total**3 / 3), conserved)
    assert s.result.objective == pytest.approx(empty @ (flow + flow**3 / 3), rel=1e-9)
    assert s.result.objective - optimum <= s.result.gap + REFERENCE_ERROR * optimum

    # At equilibrium, the routes in use are the quickest at the times that they cause.
    minutes = empty * (1 + flow**2)
    assert minutes @ flow == pytest.approx(minimum(minutes @ total, conserved), rel=1e-3)
    naive = s.cases["Ignoring congestion"]
    assert minutes @ flow < (empty * (1 + naive**2)) @ naive / 2


def test_the_page_quotes_and_shows_every_script():
    sections = re.split(r"^## ", (ROOT / "docs/gallery.md").read_text(), flags=re.M)[1:]
    names = [re.search(r"\(\.\./examples/gallery/(\w+)\.py\)", text)[1] for text in sections]
    assert sorted(names) == sorted(path.stem for path in GALLERY.glob("*.py"))
    for name, text in zip(names, sections, strict=True):
        blocks = re.findall(r"```python(\n.*?)```", text, re.S)
        assert blocks and all(block in (GALLERY / f"{name}.py").read_text() for block in blocks)
        assert re.search(rf"!\[[^]]+\]\(images/gallery/{name}\.png\)", text)
        assert (ROOT / f"docs/images/gallery/{name}.png").stat().st_size < 50_000
        assert f"test_{name}" in globals()
