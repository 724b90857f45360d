"""The peers. Each takes a case, prepares its input off the clock, and returns a fit by tolerance.

A fit returns the weights and the intercept. A peer that cannot solve the case returns None.
"""

from __future__ import annotations

import ctypes
import logging
import sys
from collections.abc import Callable
from typing import Any

import numpy as np
import scipy.sparse
from datasets import BUILD

from problems import Case

Fit = Callable[[float], tuple[Any, Any]]
# LIBLINEAR's primal and dual solvers of each loss and penalty.
LIBLINEAR_KINDS = {
    ("logistic", "l2"): (0, 7),
    ("logistic", "l1"): (6, None),
    ("squared-hinge", "l2"): (2, 1),
    ("squared-hinge", "l1"): (5, None),
    ("hinge", "l2"): (None, 3),
    ("squared", "l2"): (11, 12),
    ("absolute", "l2"): (None, 13),
}

WITH_L1 = (("logistic", "l1"), ("squared", "l1"))


def by_columns(case: Case) -> Any:
    return case.x.tocsc() if scipy.sparse.issparse(case.x) else np.asfortranarray(case.x)


def estimator_fit(make: Callable[[float], Any], x: Any, y: Any) -> Fit:
    def fit(tol: float) -> tuple[Any, Any]:
        model = make(tol).fit(x, y)
        classes = np.max(y) + 1 if np.size(model.coef_) > x.shape[1] else 1
        # Some peers put the classes first, and some last.
        w = model.coef_.T if np.shape(model.coef_)[0] == classes else model.coef_
        return np.squeeze(w), np.ravel(getattr(model, "intercept_", 0.0))

    return fit


def liblinear(case: Case, build: str, dual: bool = False) -> Fit | None:
    loss, intercept = case.problem.loss, case.problem.intercept
    kind = LIBLINEAR_KINDS.get((loss, case.problem.set), (None, None))[dual]
    if kind is None or (dual and intercept):
        return None
    if build == "multicore":
        for name in [name for name in sys.modules if name.startswith("liblinear")]:
            del sys.modules[name]
    sys.path.insert(0, str(BUILD / f"peers/liblinear-{build}"))
    from liblinear import liblinear as api

    problem = api.problem(case.y, scipy.sparse.csr_matrix(case.x), bias=1 if intercept else -1)
    cost = (0.5 if loss == "squared" else 1) / (case.penalty * len(case.y))
    flags = f"-q -s {kind} -p 0 -c {cost}"
    flags += " -B 1 -R" * intercept + f" -m {case.threads}" * (build == "multicore")
    api.liblinear.set_print_string_function(api.parameter(flags).print_func)

    def fit(tol: float) -> tuple[Any, Any]:
        options = api.parameter(f"{flags} -e {tol}")
        model = api.toPyModel(api.liblinear.train(ctypes.byref(problem), ctypes.byref(options)))
        sign = 1 if loss in ("squared", "absolute") else model.label[0]
        w = sign * np.ctypeslib.as_array(model.w, (model.nr_feature + intercept,))
        weights = np.pad(w[: model.nr_feature], (0, case.x.shape[1] - model.nr_feature))
        return weights, w[-1] * intercept

    return fit


def skglm(case: Case) -> Fit | None:
    import skglm as api

    if (case.problem.loss, case.problem.set) not in (*WITH_L1, ("logistic", "l2")):
        return None
    common: dict[str, Any] = {"alpha": case.penalty, "fit_intercept": case.problem.intercept}
    if case.problem.set == "l2":
        common["l1_ratio"] = 0.0
    kind = api.Lasso if case.problem.loss == "squared" else api.SparseLogisticRegression
    if case.problem.set == "l2" and case.x.shape[1] > 10000:
        return None  # its coordinate descent is meant for sparse solutions
    return estimator_fit(lambda tol: kind(tol=tol, **common), by_columns(case), case.y)


def celer(case: Case) -> Fit | None:
    import celer as api

    if (case.problem.loss, case.problem.set) not in WITH_L1:
        return None
    intercept, x = case.problem.intercept, by_columns(case)
    if case.problem.loss == "squared":
        return estimator_fit(
            lambda tol: api.Lasso(case.penalty, tol=tol, fit_intercept=intercept), x, case.y
        )
    if intercept:
        return None

    def fit(tol: float) -> tuple[Any, Any]:
        path = api.celer_path(
            x, case.y, "logreg", alphas=[case.penalty * len(case.y)], tol=tol, use_PN=True
        )
        return path[1][:, 0], 0.0

    return fit


def cyanure(case: Case) -> Fit | None:
    from cyanure.estimators import Classifier, Regression

    names = {
        "logistic": "logistic",
        "squared-hinge": "sqhinge",
        "multinomial": "multiclass-logistic",
    }
    loss = names.get(case.problem.loss)
    if loss is None and case.problem.loss != "squared":
        return None
    kind = Classifier if loss else Regression
    common: dict[str, Any] = {"loss": loss} if loss else {}
    penalty = {"group": "l1l2"}.get(case.problem.set, case.problem.set)
    common |= {"penalty": penalty, "lambda_1": case.penalty, "verbose": False}
    common |= {"fit_intercept": case.problem.intercept, "n_threads": case.threads}
    # Its stopping test is rare and strict, so the number of passes is the better dial.
    return estimator_fit(
        lambda tol: kind(tol=1e-12, max_iter=passes_for(tol), **common), case.x, case.y
    )


def passes_for(tol: float) -> int:
    """Turns the ladder of tolerances into one of passes, each about 1.3 times the last."""
    return int(2 + tol**-0.23)


def scikit_learn(case: Case, solver: str) -> Fit | None:
    from sklearn.linear_model import Lasso, LogisticRegression

    intercept, second_order = case.problem.intercept, solver == "newton-cholesky"
    outputs = case.y.max() + 1 if case.problem.loss == "multinomial" else 1
    if second_order and case.x.shape[1] * outputs > 2000:
        return None
    if (case.problem.loss, case.problem.set) == ("squared", "l1"):
        if solver == "newton-cg" or (second_order and scipy.sparse.issparse(case.x)):
            return None
        common: dict[str, Any] = {
            "fit_intercept": intercept,
            "precompute": second_order,
            "max_iter": 100000,
        }
        return estimator_fit(
            lambda tol: Lasso(case.penalty, tol=tol, **common), by_columns(case), case.y
        )
    if case.problem.set != "l2" or case.problem.loss not in ("logistic", "multinomial"):
        return None  # there it calls LIBLINEAR
    strength = 1 / (case.penalty * len(case.y))
    common = {"C": strength, "fit_intercept": intercept, "solver": solver, "max_iter": 10000}
    return estimator_fit(lambda tol: LogisticRegression(tol=tol, **common), case.x, case.y)


def glmnet(case: Case) -> Fit | None:
    """The Fortran core through python-glmnet, without the wrapper's cross-validation."""
    import glmnet as api

    if (case.problem.loss, case.problem.set) not in (*WITH_L1, ("logistic", "l2")):
        return None
    kind = api.LogitNet if case.problem.loss == "logistic" else api.ElasticNet
    x, weights = by_columns(case), np.ones(len(case.y))
    common: dict[str, Any] = {
        "alpha": float(case.problem.set == "l1"),
        "standardize": False,
        "n_splits": 0,
    }
    common |= {"lambda_path": np.atleast_1d(case.penalty), "fit_intercept": case.problem.intercept}

    def fit(tol: float) -> tuple[Any, Any]:
        model = kind(tol=tol, **common)
        model.lower_limits = np.full(x.shape[1], -np.inf)
        model.upper_limits = -model.lower_limits
        model._fit(x, case.y, weights, None)
        return np.ravel(model.coef_path_), np.ravel(model.intercept_path_)

    return fit


def adelie(case: Case) -> Fit | None:
    sys.path.append(str(BUILD / "peers/adelie"))
    import adelie as api

    loss, x, y = case.problem.loss, case.x, case.y
    if (loss, case.problem.set) not in (*WITH_L1, ("multinomial", "group")):
        return None
    outputs = y.max() + 1 if loss == "multinomial" else 1
    wrap = api.matrix.sparse if scipy.sparse.issparse(x) else api.matrix.dense
    columns = wrap(by_columns(case), n_threads=case.threads)
    family = (
        api.glm.multinomial(np.eye(outputs)[y])
        if loss == "multinomial"
        else api.glm.gaussian(y)
        if loss == "squared"
        else api.glm.binomial((y + 1) / 2)
    )
    # It is made for paths, and divides the multinomial loss by the number of classes.
    common: dict[str, Any] = {"lmda_path": case.penalty / outputs * np.geomspace(16, 1, 5)}
    common |= {"penalty": np.ones(x.shape[1]), "intercept": case.problem.intercept}
    common |= {"early_exit": False, "progress_bar": False, "n_threads": case.threads}

    def fit(tol: float) -> tuple[Any, Any]:
        state = api.grpnet(columns, family, tol=tol, irls_tol=tol, **common)
        w = state.betas[-1].toarray().reshape(x.shape[1], outputs)
        return np.squeeze(w), state.intercepts[-1]

    return fit


def copt(case: Case) -> Fit:
    import copt as api

    loss = api.loss.LogLoss(case.x, (case.y + 1) / 2)
    ball = api.constraint.L1Ball(case.problem.radius)
    start = np.zeros(case.x.shape[1])

    def fit(tol: float) -> tuple[Any, Any]:
        options: dict[str, Any] = {
            "batch_size": len(case.y) // 100,
            "max_iter": passes_for(tol),
            "tol": 0,
        }
        options["variant"] = "SAG"  # its default scales mini-batches wrongly, and does far worse
        return api.minimize_sfw(loss.partial_deriv, case.x, loss.b, start, ball.lmo, **options).x, 0

    return fit


def spgl1(case: Case) -> Fit:
    import spgl1 as api

    logging.disable()

    x, y, mean = case.x, case.y, np.zeros(case.x.shape[1])
    if case.problem.intercept:
        mean = x.mean(axis=0)
        x, y = x - mean, y - y.mean()

    def fit(tol: float) -> tuple[Any, Any]:
        options = {"opt_tol": 1e-14, "ls_tol": 1e-14, "iter_lim": 10 * passes_for(tol)}
        w = api.spg_lasso(x, y, case.problem.radius, **options)[0]
        return w, (case.y.mean() - mean @ w) * case.problem.intercept

    return fit


def cvxpy(case: Case) -> Fit:
    import cvxpy as cp

    problem, y = case.problem, case.y
    several = problem.loss == "multinomial"
    w = cp.Variable((case.x.shape[1], y.max() + 1) if several else case.x.shape[1])
    b = cp.Variable() if problem.intercept else cp.Constant(0)
    z = case.x @ w + b
    losses: dict[str, Callable[[], Any]] = {
        "squared": lambda: cp.sum_squares(z - y) / 2,
        "hinge": lambda: cp.sum(cp.pos(1 - cp.multiply(y, z))),
        "logistic": lambda: cp.sum(cp.logistic(-cp.multiply(y, z))),
        "multinomial": lambda: cp.sum(cp.log_sum_exp(z, axis=1) - z[np.arange(len(y)), y]),
    }
    sets: dict[str, Callable[[], list[Any]]] = {
        "simplex": lambda: [w >= 0, cp.sum(w) == problem.radius],
        "l1": lambda: [cp.norm1(w) <= problem.radius],
        "lp": lambda: [cp.pnorm(w, problem.p) <= problem.radius],
        "nuclear": lambda: [cp.normNuc(w) <= problem.radius],
    }
    program = cp.Problem(cp.Minimize(losses[problem.loss]() / len(y)), sets[problem.set]())

    def fit(tol: float) -> tuple[Any, Any]:
        tol = min(tol, 1e-6)  # an interior-point method gains little from stopping sooner
        program.solve(cp.CLARABEL, tol_gap_abs=tol, tol_gap_rel=tol, warm_start=False)
        return w.value, b.value

    return fit


SOLVERS: dict[str, Callable[[Case], Fit | None]] = {
    "LIBLINEAR dual": lambda case: liblinear(case, "official", dual=True),
    "LIBLINEAR": lambda case: liblinear(case, "official"),
    "LIBLINEAR multicore": lambda case: liblinear(case, "multicore"),
    "glmnet": glmnet,
    "adelie": adelie,
    "Cyanure": cyanure,
    "skglm": skglm,
    "celer": celer,
    "scikit-learn": lambda case: scikit_learn(case, "lbfgs"),
    "scikit-learn Newton-CG": lambda case: scikit_learn(case, "newton-cg"),
    "scikit-learn Gram": lambda case: scikit_learn(case, "newton-cholesky"),
    "copt": copt,
    "SPGL1": spgl1,
    "CVXPY": cvxpy,
}
