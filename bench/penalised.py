"""Problems as the users of penalised solvers state them, with a peer's answer as the reference."""

from __future__ import annotations

import json
from dataclasses import dataclass, replace
from pathlib import Path

from datasets import CACHE
from ladder import tight_answer

from problems import Case, Problem


@dataclass(frozen=True)
class Penalised:
    """`cost` times the summed loss, plus the norm, or half the square of an ℓ2 norm."""

    data: str
    loss: str
    set: str
    cost: float
    intercept: bool = False

    def __str__(self) -> str:
        return f"{self.data}, {self.loss}, {self.set}, C {self.cost:g}" + ", b" * self.intercept

    def reference_peer(self) -> str:
        """One that gets many digits of such a problem."""
        if self.loss in ("hinge", "absolute"):
            return "LIBLINEAR dual"
        if self.loss == "multinomial":
            return "Cyanure" if self.set == "group" else "scikit-learn Newton-CG"
        if self.set == "l1" and self.loss == "squared":
            return "celer"
        return "adelie" if self.set == "l1" and self.data == "clicks-1000" else "LIBLINEAR"


EASY = [
    Penalised("a9a", "logistic", "l2", 0.007),
    Penalised("a9a", "logistic", "l1", 0.007),
    Penalised("a9a", "logistic", "l1", 0.04, True),
    Penalised("w8a", "logistic", "l1", 0.022),
    Penalised("w8a", "logistic", "l2", 0.055),
    Penalised("mushrooms", "logistic", "l1", 0.07),
    Penalised("reuters_acq.train", "logistic", "l1", 1.05),
    Penalised("news20-binary", "logistic", "l1", 0.55),
    Penalised("news20-binary", "logistic", "l2", 1.5),
    Penalised("news20-binary", "squared", "l1", 0.28),
    Penalised("fashion-06", "logistic", "l2", 0.008),
    Penalised("fashion-06", "logistic", "l1", 0.037),
    Penalised("fashion-06", "squared", "l1", 0.0074, True),
    Penalised("cpusmall", "squared", "l1", 1.9e-5, True),
]
HARD = [
    Penalised("a9a", "hinge", "l2", 1),
    Penalised("w8a", "hinge", "l2", 1),
    Penalised("w8a", "squared-hinge", "l2", 1),
    Penalised("w8a", "logistic", "l1", 1),
    Penalised("dna.scale", "multinomial", "group", 1),
    Penalised("dna.scale", "multinomial", "l2", 1),
    Penalised("reuters_acq.train", "hinge", "l2", 1),
    Penalised("reuters_acq.train", "squared-hinge", "l1", 10),
    Penalised("news20-binary", "squared-hinge", "l1", 1),
    Penalised("news20-binary", "logistic", "l1", 30),
    Penalised("news20-binary", "squared", "l1", 1),
    Penalised("news20-binary", "hinge", "l2", 1),
    Penalised("news20-binary", "squared-hinge", "l2", 1),
    Penalised("news20-binary", "logistic", "l2", 100),
    Penalised("news20-binary", "absolute", "l2", 1),
    Penalised("news20-unit", "multinomial", "l2", 10),
    Penalised("fashion-06", "logistic", "l1", 1),
    Penalised("fashion-06", "hinge", "l2", 0.01),
    Penalised("fashion-06", "logistic", "l2", 1),
    Penalised("fashion-01234", "multinomial", "l2", 0.1),
    Penalised("clicks-1000", "logistic", "l1", 0.1),
    Penalised("clicks-1000", "logistic", "l2", 1),
    Penalised("clicks-1000", "hinge", "l2", 0.01),
]
# No setting of the solver was chosen with these in view.
UNSEEN = [
    *(Penalised("topics-20000", "logistic", "l1", cost, True) for cost in (1, 10, 100)),
    *(Penalised("topics-20000", "squared-hinge", "l1", cost, True) for cost in (0.3, 3)),
    Penalised("topics-20000", "squared", "l1", 1, True),
    *(Penalised("topics-20000", "squared-hinge", "l2", cost, True) for cost in (1, 100)),
    *(Penalised("clicks-100", "logistic", "l1", cost, True) for cost in (0.1, 1)),
    *(Penalised("fashion-57", "logistic", norm, 0.1, True) for norm in ("l1", "l2")),
    Penalised("a1a", "squared-hinge", "l1", 1, True),
    Penalised("german.numer", "logistic", "l1", 1, True),
]
GENERATED = [
    Penalised(f"generated-{rows}x{columns}", "logistic", "l1", 1000 / rows)
    for rows, columns in [(10**4, 1000), (10**5, 1000), (10**6, 1000), (10**4, 10**4)]
]


class PenalisedCase(Case):
    """pfsolve gets the norm of the reference as its radius, which makes the same problem."""

    threads = 1

    def __init__(self, folder: Path, stated: Penalised) -> None:
        self.stated = stated
        super().__init__(folder, Problem(stated.data, stated.loss, stated.set, 0, stated.intercept))

    def _find_reference(self) -> None:
        self.penalty = 1 / (self.stated.cost * len(self.y))
        saved = CACHE / f"{self.stated}, {self.path.stat().st_size} bytes.json"
        if not saved.exists():
            answer = tight_answer(self.stated.reference_peer(), self)
            assert answer is not None, f"{self.stated}: no reference"
            CACHE.mkdir(parents=True, exist_ok=True)
            saved.write_text(json.dumps([self.norm(answer[0]), self.objective(*answer)]))
        radius, self.optimum = json.loads(saved.read_text())
        self.problem = replace(self.problem, radius=radius)
