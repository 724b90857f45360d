"""The problems of mixed.py, each with the specialised solver that can take it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

import cvxpy as cp
import numpy as np
import scipy.linalg
import scipy.sparse
from datasets import fashion_mnist, libsvm_path, load
from glum import GeneralizedLinearRegressor
from rehline import ReHLine
from scipy.optimize import LinearConstraint, nnls
from scipy.special import xlogy

Answer = tuple[Any, float]


@dataclass
class Task:
    x: Any
    y: Any
    keywords: dict[str, Any]
    rows: LinearConstraint | None = None
    peers: dict[str, Callable[[float], Answer]] = field(default_factory=dict)

    @property
    def classifies(self) -> bool:
        return self.keywords["loss"] in ("logistic", "hinge")

    def model(self, w: Any, b: Any) -> tuple[Any, list[Any]]:
        """The objective and the constraints, for CVXPY."""
        words, y, z = self.keywords, self.y, self.x @ w + b
        losses: dict[str, Callable[[], Any]] = {
            "squared": lambda: cp.sum_squares(z - y) / 2,
            "logistic": lambda: cp.sum(cp.logistic(-cp.multiply(y, z))),
            "hinge": lambda: cp.sum(cp.pos(1 - cp.multiply(y, z))),
            "absolute": lambda: cp.norm1(z - y),
            "poisson": lambda: cp.sum(cp.exp(z)) - y @ z + (xlogy(y, y) - y).sum(),
        }
        objective = losses[words["loss"]]() / len(y)
        objective += words["ridge"] / 2 * cp.sum_squares(w) if "ridge" in words else 0
        objective += words["penalty"] * cp.norm1(w) if "penalty" in words else 0
        constraints = [w >= 0] if words.get("nonnegative") else []
        if words["constraint"] == "simplex":
            constraints += [w >= 0, w <= words["upper"], cp.sum(w) == words["radius"]]
        elif "radius" in words:
            constraints.append(cp.norm(w, int(words["constraint"][1])) <= words["radius"])
        if rows := self.rows:
            equal = np.array_equal(rows.lb, rows.ub)
            constraints.append(rows.A @ w == rows.ub if equal else rows.A @ w <= rows.ub)
        return objective, constraints

    def objective(self, w: Any, b: float) -> float:
        return float(self.model(cp.Constant(w), b)[0].value)

    def violation(self, w: Any) -> float:
        return float(max(np.max(own.violation()) for own in self.model(cp.Constant(w), 0)[1]))


def by_cvxpy(task: Task, tolerance: float) -> Answer:
    """Interior points gain digits quickly, so it starts its ladder three digits further on."""
    w, b = cp.Variable(task.x.shape[1]), cp.Variable()
    fitted = task.keywords.get("fit_intercept", True)
    objective, constraints = task.model(w, b if fitted else 0)
    tolerances = dict.fromkeys(["tol_gap_abs", "tol_gap_rel", "tol_feas"], tolerance / 1e3)
    cp.Problem(cp.Minimize(objective), constraints).solve(cp.CLARABEL, max_threads=1, **tolerances)
    return w.value, float(b.value) if fitted else 0.0


def signed(folder: Path, name: str) -> tuple[Any, Any]:
    """The last class against the rest."""
    x, y = load(libsvm_path(folder, name))
    return x, np.where(y == y.max(), 1.0, -1.0)


def one_image_from_others(count: int) -> tuple[Any, Any]:
    images = fashion_mnist()[0]
    return np.ascontiguousarray(images[1 : count + 1].T), images[0]


def least_squares(x: Any, y: Any) -> Task:
    dense = x.toarray() if scipy.sparse.issparse(x) else x
    words = {"loss": "squared", "constraint": "none", "nonnegative": True, "fit_intercept": False}
    return Task(x, y, words, peers={"nnls": lambda _: (nnls(dense, y)[0], 0.0)})


def capped_simplex(_: Path) -> Task:
    words = {"constraint": "simplex", "radius": 1, "upper": 0.02, "fit_intercept": False}
    return Task(*one_image_from_others(1000), words | {"loss": "squared"})


def zero_sum_lasso(name: str, share: float, folder: Path) -> Task:
    """The penalty is this share of the least that leaves no weight."""
    x, y = signed(folder, name)
    penalty = share * np.abs(x.T @ (y - y.mean())).max() / len(y)
    words = {"loss": "squared", "constraint": "l1", "penalty": penalty}
    return Task(x, y, words, LinearConstraint(np.ones((1, x.shape[1])), 0, 0))


def zero_sum_medians(name: str, folder: Path) -> Task:
    x, y = load(libsvm_path(folder, name))
    words = {"loss": "absolute", "constraint": "none"}
    return Task(x, y, words, LinearConstraint(np.ones((1, x.shape[1])), 0, 0))


def fair_svm(name: str, sensitive: int, folder: Path) -> Task:
    """The scores' covariance with one feature is held to 0.01 (Zafar et al., 2017), at C = 1."""
    x, y = signed(folder, name)
    group = (x[:, [sensitive]] != 0).toarray().ravel().astype(float)
    covariance = x.T @ (group - group.mean()) / len(y)
    limits = np.stack([covariance, -covariance])
    words = {"loss": "hinge", "constraint": "none", "ridge": 1 / len(y), "fit_intercept": False}
    dense = x.toarray()

    def by_rehline(tolerance: float) -> Answer:
        pieces = {"U": -y[None], "V": np.ones((1, len(y)))}
        # Its own test is seldom met here, so the passes rise as the tolerance falls.
        effort = {"tol": tolerance * 100, "max_iter": round(1 / tolerance)}
        model = ReHLine(C=1, A=-limits, b=np.full(2, 0.01), **effort, **pieces)
        model.fit(X=dense)
        return model.coef_, 0.0

    return Task(x, y, words, LinearConstraint(limits, ub=0.01), {"ReHLine": by_rehline})


def ordered_poisson(folder: Path) -> Task:
    """Each feature is cut at 16 quantiles, and its bins' effects may only fall or only rise."""
    table, y = load(libsvm_path(folder, "cpusmall"))
    blocks, steps = [], []
    for column in table.T:
        edges = np.unique(np.quantile(column, np.arange(1, 16) / 16))
        bins = np.searchsorted(edges[edges < column.max()], column)
        side = np.sign(np.corrcoef(bins, y)[0, 1])
        blocks.append(np.eye(bins.max() + 1)[bins][:, 1:])
        steps.append(side * (np.eye(bins.max()) - np.eye(bins.max(), k=-1)))
    x, rises = np.hstack(blocks), scipy.linalg.block_diag(*steps)
    # glum's fast solver takes only bounds, so it is given the rises themselves as variables.
    weights_of_rises = np.linalg.inv(rises)
    stairs = x @ weights_of_rises

    def by_glum(tolerance: float) -> Answer:
        model = GeneralizedLinearRegressor(
            family="poisson", alpha=0, lower_bounds=0.0, gradient_tol=tolerance * 100
        ).fit(stairs, y)
        return weights_of_rises @ model.coef_, model.intercept_

    rows = LinearConstraint(scipy.sparse.csr_array(-rises), ub=0)
    words = {"loss": "poisson", "constraint": "none"}
    return Task(scipy.sparse.csr_matrix(x), y, words, rows, {"glum": by_glum})


def random_inequalities(name: str, radius: float, folder: Path) -> Task:
    x, y = signed(folder, name)
    matrix = np.random.default_rng(0).normal(size=(500, x.shape[1]))
    words = {"loss": "logistic", "constraint": "l2", "radius": radius}
    return Task(x, y, words, LinearConstraint(matrix, ub=radius / 2))


PROBLEMS: dict[str, Callable[[Path], Task]] = {
    "non-negative least squares, a9a": lambda folder: least_squares(*signed(folder, "a9a")),
    "non-negative least squares, images": lambda _: least_squares(*one_image_from_others(1000)),
    "capped simplex, images": capped_simplex,
    "zero-sum lasso, dna": partial(zero_sum_lasso, "dna.scale", 0.01),
    "zero-sum lasso, reuters": partial(zero_sum_lasso, "reuters_acq.train", 0.02),
    "zero-sum median regression, dna": partial(zero_sum_medians, "dna.scale"),
    "fair SVM, a9a": partial(fair_svm, "a9a", 71),
    "ordered Poisson, cpusmall": ordered_poisson,
    "500 inequalities, dna": partial(random_inequalities, "dna.scale", 5),
}
