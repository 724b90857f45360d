"""The problems of objectives.py. Each set has its oracle and its projection too."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import clarabel
import numpy as np
import pfsolve
import scipy.sparse
from scipy.optimize import isotonic_regression, linear_sum_assignment
from scipy.special import expit

Map = Callable[[Any], Any]


@dataclass
class Task:
    """`evaluate` gives the value and the gradient. Every method calls the oracle of `over`."""

    evaluate: Map
    over: pfsolve.FeasibleSet
    start: Any
    project: Map | None = None


def onto_simplex(x: Any, total: float = 1) -> Any:
    """Michelot's (1986) method."""
    kept = x.ravel()
    while (kept <= (level := (kept.sum() - total) / kept.size)).any():
        kept = kept[kept > level]
    return np.maximum(x - level, 0)


def onto_l1_ball(x: Any, radius: float) -> Any:
    return x if np.abs(x).sum() <= radius else np.sign(x) * onto_simplex(np.abs(x), radius)


def features(random: Any, rows: int, columns: int) -> Any:
    """Neighbouring columns are correlated, and their scales differ tenfold."""
    noise = random.normal(size=(rows, columns + 1))
    return (noise[:, 1:] + 0.7 * noise[:, :-1]) * 10 ** random.uniform(-0.5, 0.5, columns)


def regression(random: Any, rows: int, truth: Any) -> Map:
    x = features(random, rows, len(truth))
    clean = x @ truth
    y = clean + 0.3 * clean.std() * random.normal(size=rows)

    def evaluate(w: Any) -> Any:
        errors = x @ w - y
        return errors @ errors / (2 * rows), errors @ x / rows

    return evaluate


def classification(random: Any, rows: int, columns: int) -> Map:
    x = features(random, rows, columns)
    x *= np.where(random.random(rows) < expit(x[:, ::20].sum(axis=1) / 3), 1, -1)[:, None]

    def evaluate(w: Any) -> Any:
        margins = x @ w
        return np.logaddexp(0, -margins).mean(), -expit(-margins) @ x / rows

    return evaluate


def seen_entries(random: Any, truth: Any, share: float) -> Map:
    seen = random.random(truth.shape) < share
    noisy = truth + 0.1 * truth.std() * random.normal(size=truth.shape)

    def evaluate(x: Any) -> Any:
        errors = np.where(seen, x - noisy, 0)
        return np.vdot(errors, errors) / 2, errors

    return evaluate


def simplex(random: Any) -> Task:
    evaluate = regression(random, 800, random.dirichlet(np.full(2000, 0.05)))
    over = pfsolve.make_set("simplex", 2000, radius=1)
    return Task(evaluate, over, np.full(2000, 1 / 2000), onto_simplex)


def box(random: Any) -> Task:
    over = pfsolve.make_set("box", 500, lower=-1, upper=1)
    evaluate = regression(random, 1000, random.normal(size=500))
    return Task(evaluate, over, np.zeros(500), lambda w: w.clip(-1, 1))


def l1_ball(random: Any) -> Task:
    over = pfsolve.make_set("l1", 1000, radius=8)
    evaluate = classification(random, 2000, 1000)
    return Task(evaluate, over, np.zeros(1000), lambda w: onto_l1_ball(w, 8))


def l2_ball(random: Any) -> Task:
    over = pfsolve.make_set("l2", 200, radius=1)
    evaluate = classification(random, 1000, 200)
    return Task(evaluate, over, np.zeros(200), lambda w: w / max(np.linalg.norm(w), 1))


def monotone(random: Any) -> Task:
    over = pfsolve.make_set("monotone", 1000, lower=0, upper=1)
    evaluate = regression(random, 600, np.sort(random.beta(0.3, 0.3, 1000)))
    return Task(evaluate, over, np.full(1000, 0.5), lambda w: isotonic_regression(w).x.clip(0, 1))


def smoothing(random: Any) -> Task:
    """The gradient costs next to nothing, so a solver's own work is what counts."""
    y = np.cumsum(random.normal(size=20000)) / 50

    def evaluate(w: Any) -> Any:
        rises = np.diff(w)
        value = (w - y) @ (w - y) / 2 + 10 * rises @ rises
        return value, w - y - 20 * np.diff(rises, prepend=0, append=0)

    over = pfsolve.make_set("box", 20000, lower=-1, upper=1)
    return Task(evaluate, over, np.zeros(20000), lambda w: w.clip(-1, 1))


def spectraplex(random: Any, side: int = 80) -> Task:
    def project(x: Any) -> Any:
        values, vectors = np.linalg.eigh((x + x.T) / 2)
        return (vectors * onto_simplex(values)) @ vectors.T

    root = random.normal(size=(side, 4))
    evaluate = seen_entries(random, root @ root.T / (root**2).sum(), 0.4)
    return Task(
        evaluate, pfsolve.make_set("spectraplex", (side, side)), np.eye(side) / side, project
    )


def nuclear_ball(random: Any) -> Task:
    truth = random.normal(size=(1000, 8)) @ random.normal(size=(8, 800))
    radius = 0.8 * float(np.linalg.norm(truth, "nuc"))

    def project(x: Any) -> Any:
        left, values, right = np.linalg.svd(x, full_matrices=False)
        return (left * onto_l1_ball(values, radius)) @ right

    over = pfsolve.make_set("nuclear", truth.shape, radius=radius)
    return Task(seen_entries(random, truth, 0.3), over, np.zeros(truth.shape), project)


def paths(random: Any, side: int = 100) -> Task:
    """Congested traffic from one corner of a grid to the other."""
    nodes = np.arange(side * side).reshape(side, side)
    tails = np.concatenate([nodes[:-1].ravel(), nodes[:, :-1].ravel()])
    heads = np.concatenate([nodes[1:].ravel(), nodes[:, 1:].ravel()])
    count = len(tails)
    ends = (np.concatenate([tails, heads]), np.tile(np.arange(count), 2))
    balance = scipy.sparse.csr_array((np.repeat([1.0, -1.0], count), ends))
    # The last node's balance follows from the others'.
    identity = scipy.sparse.eye_array(count, format="csc")
    rows = scipy.sparse.vstack([balance[:-1], -identity], format="csc")
    limits = np.zeros(rows.shape[0])
    limits[0] = 1
    cones = [clarabel.ZeroConeT(nodes.size - 1), clarabel.NonnegativeConeT(count)]
    settings = clarabel.DefaultSettings()
    settings.verbose, settings.max_threads = False, 1

    def project(x: Any) -> Any:
        """Newton's method in the nodes' potentials is slower here, even from a warm start."""
        solver = clarabel.DefaultSolver(identity, -x, rows, limits, cones, settings)
        return np.array(solver.solve().x)

    times, slopes = random.uniform(1, 2, count), random.uniform(0.1, 1, count)
    edges = np.column_stack([tails, heads])
    over = pfsolve.make_set("flow", count, edges=edges, source=0, sink=side * side - 1)
    start = over.minimize(times)
    return Task(lambda x: (x @ (times + slopes * x / 2), times + slopes * x), over, start, project)


def by_oracle(task: Task) -> Task:
    return Task(task.evaluate, pfsolve.oracle_set(task.over.minimize, task.over.shape), task.start)


def nearest_in_simplex(random: Any) -> Task:
    """About a quarter of its vertices are in use."""
    target = random.random(20000) * (random.random(20000) < 0.25) / 2000
    over = pfsolve.make_set("simplex", 20000, radius=1)
    return Task(lambda x: ((x - target) @ (x - target) / 2, x - target), over, np.full(20000, 5e-5))


def assignments(random: Any, side: int = 40) -> Task:
    shape = (side, side)

    def oracle(costs: Any) -> Any:
        chosen = np.zeros(shape)
        chosen[linear_sum_assignment(costs)] = 1
        return chosen

    evaluate = seen_entries(random, random.exponential(0.2, shape), 1)
    return Task(evaluate, pfsolve.oracle_set(oracle, shape), np.full(shape, 1 / side))


def k_sparse(random: Any) -> Task:
    truth = random.normal(size=400) * (random.random(400) < 0.2)
    over = pfsolve.make_set("k-sparse", 400, k=40, radius=1)
    return by_oracle(Task(regression(random, 600, truth), over, np.zeros(400)))


Makers = dict[str, Callable[[Any], Task]]
NAMED: Makers = {
    "least squares, simplex": simplex,
    "least squares, box": box,
    "least squares, monotone": monotone,
    "logistic, ℓ1 ball": l1_ball,
    "logistic, ℓ2 ball": l2_ball,
    "smoothing, box": smoothing,
    "completion, spectraplex": spectraplex,
    "completion, large spectraplex": lambda random: spectraplex(random, 400),
}
BY_ORACLE: Makers = {
    "least squares, simplex": lambda random: by_oracle(simplex(random)),
    "logistic, ℓ1 ball": lambda random: by_oracle(l1_ball(random)),
    "least squares, k-sparse": k_sparse,
    "nearest point, Birkhoff": assignments,
    "traffic, paths": lambda random: by_oracle(paths(random, 40)),
}
DEAR_PROJECTION: Makers = {"completion, nuclear ball": nuclear_ball, "traffic, paths": paths}
MANY_ATOMS: Makers = {
    "nearest point, simplex": nearest_in_simplex,
    "nearest point, Birkhoff": lambda random: assignments(random, 150),
    "traffic, paths": paths,
}
