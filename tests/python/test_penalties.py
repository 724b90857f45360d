"""A λ or a C from another tool gives that tool's model, and so does the matching radius."""

import subprocess

import numpy as np
import pytest
from pfsolve import ConstrainedClassifier, ConstrainedRegressor, ConstrainedRegressorCV
from reference import sample, write
from sklearn import linear_model as linear
from sklearn.base import clone
from sklearn.model_selection import KFold
from sklearn.svm import LinearSVC

ROWS = 120
TIGHT = {"tol": 1e-12, "max_iter": 1_000_000}
NEWTON = {"tol": 1e-12, "solver": "newton-cholesky"}


def untidy(loss):
    """Columns of unlike scales and means, one of them empty, and a row that is an outlier."""
    x, y = sample(loss, rows=ROWS, columns=7)
    x = x * [1, 10, 0.3, 1, 0, 3, 1] + [0, 0, 0, 5, 0, 0, 0]
    x[0] *= 4
    return x, y


def agree(ours, x, y, coef, intercept, weights=None):
    """With the model of the penalty, that of its radius, and that of the radius's penalty."""
    ours.set_params(tol=1e-12).fit(x, y, weights)
    assert np.any(coef)
    change = {"penalty": None} if ours.penalty else {"constraint": "l2", "ridge": 0}
    bounded = clone(ours).set_params(radius=ours.radius_, **change).fit(x, y, weights)
    # On the sphere, a ridge pulls as hard as a penalty of ridge × radius on the norm.
    back = (
        {"penalty": bounded.penalty_}
        if ours.penalty
        else {"ridge": bounded.penalty_ / ours.radius_}
    )
    for model in (ours, bounded, clone(ours).set_params(**back).fit(x, y, weights)):
        assert model.status_ == "converged"
        assert model.coef_ == pytest.approx(np.reshape(coef, model.coef_.shape), abs=1e-5)
        assert model.intercept_ == pytest.approx(intercept, abs=1e-4)


@pytest.mark.parametrize(
    ("theirs", "keywords"),
    [
        (linear.Lasso(0.1, **TIGHT), {"constraint": "l1", "penalty": 0.1}),
        (
            linear.Lasso(0.1, positive=True, **TIGHT),
            {"constraint": "l1", "penalty": 0.1, "nonnegative": True},
        ),
        (
            linear.ElasticNet(0.2, l1_ratio=0.3, **TIGHT),
            {"constraint": "l1", "penalty": 0.2 * 0.3, "ridge": 0.2 * 0.7},
        ),
        (linear.Ridge(6), {"ridge": 6 / ROWS}),
        (linear.PoissonRegressor(alpha=0.1, **NEWTON), {"loss": "poisson", "ridge": 0.1}),
        (linear.GammaRegressor(alpha=0.1, **NEWTON), {"loss": "gamma", "ridge": 0.1}),
        (
            linear.TweedieRegressor(power=1.3, alpha=0.1, **NEWTON),
            {"loss": "tweedie", "power": 1.3, "ridge": 0.1},
        ),
    ],
    ids=["lasso", "positive", "elastic-net", "ridge", "poisson", "gamma", "tweedie"],
)
@pytest.mark.parametrize("weights", [None, np.arange(ROWS) % 3.0], ids=["plain", "weighted"])
def test_scikit_learns_regressors(theirs, keywords, weights):
    x, y = untidy("poisson" if "loss" in keywords else "squared")
    y += 0.25 * (keywords.get("loss") == "gamma")
    theirs = clone(theirs).fit(x, y, weights)
    ours = ConstrainedRegressor(**{"constraint": "none"} | keywords)
    agree(ours, x, y, theirs.coef_, theirs.intercept_, weights)


def test_the_multi_task_lasso():
    x, y = untidy("squared")
    y = np.c_[y, x[:, 0] - y, np.sin(y)]
    theirs = linear.MultiTaskLasso(0.2, **TIGHT).fit(x, y)
    ours = ConstrainedRegressor(constraint="group", penalty=0.2)
    agree(ours, x, y, theirs.coef_, theirs.intercept_)
    assert ours.predict(x) == pytest.approx(theirs.predict(x), abs=1e-4)


@pytest.mark.parametrize("labels", ["logistic", "multinomial"])
def test_logistic_regression(labels):
    x, y = untidy(labels)
    theirs = linear.LogisticRegression(C=0.5, **NEWTON).fit(x, y)
    ours = ConstrainedClassifier(constraint="none", ridge=1 / (0.5 * ROWS), tol=1e-12).fit(x, y)
    assert ours.coef_ == pytest.approx(theirs.coef_, abs=1e-5)
    assert ours.predict_proba(x) == pytest.approx(theirs.predict_proba(x), abs=1e-5)


# LinearSVC and LIBLINEAR penalise their intercept, so these have none.
@pytest.mark.parametrize("loss", ["hinge", "squared-hinge"])
def test_the_support_vector_machine(loss):
    x, y = untidy(loss)
    theirs = LinearSVC(C=0.1, loss=loss.replace("-", "_"), dual=True, fit_intercept=False)
    theirs.set_params(tol=1e-8, max_iter=1_000_000, random_state=0)
    ours = ConstrainedClassifier(
        loss=loss, constraint="none", ridge=1 / (0.1 * ROWS), fit_intercept=False
    )
    agree(ours, x, y, theirs.fit(x, y).coef_, 0)


@pytest.mark.parametrize(
    ("solver", "loss", "constraint"),
    [
        (0, "logistic", "none"),
        (2, "squared-hinge", "none"),
        (5, "squared-hinge", "l1"),
        (6, "logistic", "l1"),
    ],
)
def test_liblinear(tmp_path, solver, loss, constraint):
    x, y = untidy(loss)
    data, file = write(str(tmp_path / "data"), x, y), tmp_path / "model"
    command = f"liblinear-train -q -s {solver} -c 0.2 -e 1e-9".split()
    subprocess.run([*command, data, file], check=True)
    head, numbers = file.read_text().split("\nw\n")
    assert "label 1 -1" in head
    strength = {"penalty" if constraint == "l1" else "ridge": 1 / (0.2 * ROWS)}
    ours = ConstrainedClassifier(loss=loss, constraint=constraint, fit_intercept=False, **strength)
    agree(ours, x, y, np.array(numbers.split(), dtype=float), 0)


@pytest.mark.parametrize("loss", ["squared", "logistic"])
@pytest.mark.parametrize("alpha", [1, 0.4])
@pytest.mark.parametrize("standardize", [False, True])
def test_glmnet(loss, alpha, standardize):
    glmnet = pytest.importorskip("glmnet", reason="it has no wheel for this platform")
    x, y = untidy(loss)
    kind = glmnet.ElasticNet if loss == "squared" else glmnet.LogitNet
    theirs = kind(
        alpha=alpha, lambda_path=np.array([0.03]), standardize=standardize, n_splits=0, tol=1e-18
    )
    # The Fortran core, without the wrapper's cross-validation.
    theirs.lower_limits, theirs.upper_limits = np.full(7, -np.inf), np.full(7, np.inf)
    theirs._fit(x, y, np.ones(ROWS), None)
    # For the squared loss glmnet scales the labels first, which changes only the ridge.
    ridge = 0.03 * (1 - alpha) / (y.std() if loss == "squared" else 1)
    ours = (ConstrainedRegressor if loss == "squared" else ConstrainedClassifier)(
        constraint="l1", penalty=0.03 * alpha, ridge=ridge, standardize=standardize
    )
    agree(ours, x, y, theirs.coef_path_, np.ravel(theirs.intercept_path_)[0])


def test_cross_validated_penalties_are_those_of_lasso_cv():
    x, y = untidy("squared")
    penalties, folds = np.geomspace(3, 1e-3, 12), KFold(4)
    theirs = linear.LassoCV(alphas=penalties, cv=folds, **TIGHT).fit(x, y)
    ours = ConstrainedRegressorCV(constraint="l1", penalties=penalties[::-1], cv=folds, tol=1e-12)
    ours.set_params(metric="loss").fit(x, y)
    assert ours.penalties_ == pytest.approx(theirs.alphas_)
    assert 2 * ours.cv_scores_ == pytest.approx(theirs.mse_path_, rel=1e-5)
    assert ours.penalty_ == theirs.alpha_
    assert ours.coef_ == pytest.approx(theirs.coef_, abs=1e-5)
    assert ours.radius_ == pytest.approx(np.abs(theirs.coef_).sum(), rel=1e-5)
    assert len(ours.set_params(penalties=7).fit(x, y).penalties_) == 7
    with pytest.raises(ValueError, match="not both"):
        ours.set_params(radii=[1, 2]).fit(x, y)
