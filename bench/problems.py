"""The benchmark problems, the one evaluator that judges every solver, and pfsolve's runs."""

from __future__ import annotations

import json
import subprocess
import tempfile
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import numpy as np
from datasets import BUILD, libsvm_path, load
from scipy.special import expit, logsumexp

# A time is the best of this many runs, or of as many as begin within this long.
REPEATS = 15
REPEAT_SECONDS = 0.3


@dataclass(frozen=True)
class Problem:
    data: str
    loss: str
    set: str
    radius: float
    intercept: bool = False
    p: float = 1.5

    def __str__(self) -> str:
        return f"{self.data}, {self.loss}, {self.set} {self.radius:g}" + ", b" * self.intercept


def null_intercept(loss: str, y: Any) -> Any:
    if loss == "multinomial":
        return np.log(np.bincount(y))
    return 2 * np.arctanh(y.mean()) if loss == "logistic" else y.mean()


class Case:
    """A problem with its data, and pfsolve's answer to a tight tolerance as the reference."""

    threads = 2

    def __init__(self, folder: Path, problem: Problem) -> None:
        self.problem = problem
        self.path = libsvm_path(folder, problem.data)
        self.x, self.y = load(self.path)
        outputs: tuple[int, ...] = ()
        if problem.loss == "multinomial":
            classes, self.y = np.unique(self.y, return_inverse=True)
            outputs = (len(classes),)
        elif problem.loss != "squared":
            self.y = np.where(self.y == self.y.max(), 1.0, -1.0)
        shift = null_intercept(problem.loss, self.y) * problem.intercept
        self.null = self.objective(np.zeros((self.x.shape[1], *outputs)), shift)
        self.optimum = 0.0
        self.penalty: Any = 0.0  # on the norm, or on half the square of an ℓ2 norm
        self._find_reference()

    def _find_reference(self) -> None:
        problem = self.problem
        _, w, b = self.run_pfsolve(tol=1e-10, repeats=1)
        self.optimum = self.objective(w, b)
        if problem.loss in ("logistic", "squared") and problem.set in ("l1", "l2"):
            self._confirm_reference(w, b)

    def _confirm_reference(self, w: Any, b: Any) -> None:
        """Checks the reference by its Frank-Wolfe gap, and finds the matching penalty."""
        z = self.x @ w + b
        slopes = z - self.y if self.problem.loss == "squared" else -self.y * expit(-self.y * z)
        gradient = self.x.T @ (slopes - slopes.mean() * self.problem.intercept) / len(z)
        radius, l1 = self.problem.radius, self.problem.set == "l1"
        dual_norm = float(np.linalg.norm(gradient, np.inf if l1 else 2))
        assert gradient @ w + radius * dual_norm <= 1e-7 * self.null, f"{self.problem}: not optimal"
        self.penalty = dual_norm if l1 else dual_norm / radius

    def objective(self, w: Any, b: Any) -> float:
        z, y = self.x @ w + b, self.y
        if self.problem.loss == "multinomial":
            return float(np.mean(logsumexp(z, axis=1) - z[np.arange(len(y)), y]))
        if self.problem.loss == "squared":
            return float(np.mean((z - y) ** 2) / 2)
        if self.problem.loss == "absolute":
            return float(np.mean(np.abs(z - y)))
        if self.problem.loss == "logistic":
            return float(np.mean(np.logaddexp(0, -y * z)))
        return float(
            np.mean(np.maximum(0, 1 - y * z) ** (1 if self.problem.loss == "hinge" else 2))
        )

    def excess(self, w: Any, b: Any) -> float:
        """Relative to the null objective, and in the penalised form where there is one.

        That is the penalised solvers' own objective; on the constraint's boundary the two agree.
        """
        over = self.overshoot(w, self.problem.radius)
        return float(self.objective(w, b) + self.penalty * over - self.optimum) / self.null

    def norm(self, w: Any) -> float:
        if self.problem.set == "group":
            return float(np.linalg.norm(w, axis=1).sum())
        return float(np.abs(w).sum() if self.problem.set == "l1" else np.linalg.norm(w))

    def overshoot(self, w: Any, radius: float) -> float:
        """What the penalty multiplies, less its value on the boundary."""
        norm = self.norm(w)
        return (norm**2 - radius**2) / 2 if self.problem.set == "l2" else norm - radius

    def time_pfsolve(self, repeats: int = REPEATS, **options: object) -> tuple[float, Any]:
        """The seconds, and the JSON of the model or the path."""
        job = asdict(self.problem) | {"threads": self.threads} | options
        job |= {"repeats": repeats, "seconds": REPEAT_SECONDS}
        with tempfile.TemporaryDirectory() as scratch:
            file = Path(scratch, "out.json")
            command = [str(BUILD / "bench/pfsolve-fit-timer"), str(self.path), str(file)]
            seconds = float(subprocess.check_output([*command, json.dumps(job)]))
            return seconds, json.loads(file.read_text())

    def run_pfsolve(self, repeats: int = REPEATS, **options: object) -> tuple[float, Any, Any]:
        seconds, model = self.time_pfsolve(repeats, **options)
        assert model["status"] == "converged" or "epochs" in options, f"{self.problem}: no proof"
        w = np.zeros((self.x.shape[1], len(model["coef"])))
        for output, coef in enumerate(model["coef"]):
            w[np.array(coef["index"], dtype=int) - model["index_base"], output] = coef["value"]
        return seconds, w[:, 0] if w.shape[1] == 1 else w, np.array(model["intercept"])

    def certified_seconds(self) -> float:
        seconds, w, b = self.run_pfsolve(tol=1e-6)
        assert self.excess(w, b) <= 1e-6, f"{self.problem}: pfsolve missed its tolerance"
        return seconds


class PathCase(Case):
    """The problem at each radius of pfsolve's grid. An answer has one column for each penalty."""

    threads = 1

    def __init__(self, folder: Path, problem: Problem) -> None:
        super().__init__(folder, problem)
        _, curve = self.time_pfsolve(1, radius=None, tol=1e-7)
        self.radii = [point["radius"] for point in curve["points"]]
        # Once the constraint is slack, the later radii repeat one model.
        self.points = [point for point in curve["points"] if point["penalty"] > 0]
        l1 = problem.set == "l1"
        self.penalty = np.array([p["penalty"] / (1 if l1 else p["radius"]) for p in self.points])

    def excess(self, w: Any, b: Any) -> float:
        if np.size(b) < len(self.points):
            return np.inf
        columns = np.reshape(w, (self.x.shape[1], -1)).T
        return (
            max(
                self.objective(column, shift)
                + float(penalty) * self.overshoot(column, point["radius"])
                - float(point["objective"])
                for column, shift, penalty, point in zip(
                    columns, b, self.penalty, self.points, strict=True
                )
            )
            / self.null
        )
