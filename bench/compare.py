"""Compares two builds on a fixed set of cases: the models' bytes, the passes and the time."""

from __future__ import annotations

import argparse
import json
import math
import subprocess
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from completion import planted, write
from datasets import BUILD, libsvm_path
from reporting import milliseconds, print_table

SETS = [
    "l1 --radius 5",
    "l2 --radius 2",
    "l2 --radius 1000",
    "l2 --radius 2 --nonnegative",
    "lp --p 1.5 --radius 3",
    "lp --p 4 --radius 1",
    "linf --radius 0.2",
    "simplex --radius 3",
    "box --lower -0.1 --upper 0.5",
    "k-sparse --k 5 --radius 0.5",
    "group --radius 5",
]
# These take the oracle alone, which suits few features.
ORACLE_SETS = ["monotone --lower -1 --upper 1", "group --p 3 --q 1.5 --radius 2"]
LOSSES = {
    "a1a": ["logistic", "hinge"],
    "german.numer": ["logistic", "squared-hinge --free 1,2"],
    "heart_scale": ["hinge --no-intercept"],
    "housing_scale": ["squared", "huber --free 3", "quantile --quantile 0.8", "poisson"],
    "cpusmall": ["squared", "absolute --standardize"],
    "dna.scale": ["multinomial"],
}
FEW_FEATURES = ("german.numer", "heart_scale", "housing_scale")
SINGLE_CASES = [
    "train a9a --set l1 --radius 20",
    "train a9a --set l1 --radius 5 --batch 4",
    "train a9a --loss hinge --set l1 --radius 5",
    "train a9a --set lp --p 1.5 --radius 5",
    "train w8a --set l1 --radius 50",
    "train w8a --radius 10",
    "train w8a --loss squared-hinge --set l1 --radius 200",
    "train mushrooms --set l1 --radius 30",
    "train mushrooms --radius 100",
    "train reuters_acq.train --set l1 --radius 300",
    "train reuters_acq.train --set simplex --radius 100",
    "train reuters_acq.train --loss hinge --radius 10",
    "train reuters_acq.train --set lp --p 1.3 --radius 100 --nonnegative",
    "train news20-binary --set l1 --radius 1000",
    "train news20-binary --loss squared --set l1 --radius 300",
    "train news20-binary --radius 60",
    "train fashion-06 --radius 2",
    "train fashion-06 --set l1 --radius 20",
    "train fashion-06 --set lp --p 1.5 --radius 5",
    "train dna.scale --set nuclear --radius 8",
    "train dna.scale --set schatten --p 1.5 --radius 2 --epochs 100",
    "train dna.scale --loss hinge --set l1 --radius 10",
    "train yeast_test.svm --multilabel --radius 2",
    "train a1a --solver online --radius 2 --epochs 30",
    "train a1a --solver online --set l1 --radius 5 --epochs 30",
    "train a1a --solver online --learner ftal --set linf --radius 1 --epochs 30",
    "train housing_scale --solver online --set simplex --radius 9 --free 2 --epochs 30",
]
SEARCHES = [
    "train a1a",
    "train a1a --set l1 --class-weights balanced",
    "train heart_scale --loss hinge --set simplex",
    "train cpusmall --set l1",
    "train dna.scale --set nuclear --grid 5",
    "train dna.scale --loss logistic --grid 5",
    "train reuters_acq.train --set l1 --grid 10",
]


@dataclass
class Outcome:
    model: bytes
    status: str
    epochs: float
    oracle_calls: int
    seconds: float


def cases() -> Iterator[str]:
    for name, losses in LOSSES.items():
        for loss in losses:
            for constraint in SETS + (ORACLE_SETS if name in FEW_FEATURES else []):
                yield f"train {name} --loss {loss} --set {constraint} --tol 1e-7"
    yield from (f"{case} --tol 1e-6" for case in SINGLE_CASES)
    yield from SEARCHES
    yield from ("complete planted", "complete planted --radius 300 --no-biases --tol 1e-6")


def run(program: Path, case: str, folder: Path) -> Outcome:
    verb, name, *flags = case.split()
    is_ratings = verb == "complete"
    data = write("few", planted(300, 200, 12000, 4)) if is_ratings else libsvm_path(folder, name)
    with tempfile.NamedTemporaryFile() as model:
        command = [
            str(program),
            verb,
            str(data),
            *flags,
            "--json",
            "--threads",
            "1",
            "--model",
            model.name,
        ]
        result = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
        stored = Path(model.name).read_bytes()
    searched = sum(point["epochs"] for point in (result["search"] or {"points": []})["points"])
    epochs = result["epochs"] + searched
    return Outcome(
        stored, result["status"], epochs, result["oracle_calls"], result["solve_seconds"]
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder of data sets")
    parser.add_argument("other", type=Path, help="the pfsolve program to compare this build with")
    arguments = parser.parse_args()
    rows, logarithms = [], []
    for case in cases():
        old, new = (run(p, case, arguments.data) for p in (arguments.other, BUILD / "pfsolve"))
        logarithms.append((math.log(new.epochs / old.epochs), math.log(new.seconds / old.seconds)))
        if (old.model, old.epochs, old.oracle_calls) != (new.model, new.epochs, new.oracle_calls):
            cells = (f"{o.status}, {o.epochs:.1f}, {milliseconds(o.seconds)}" for o in (old, new))
            rows.append([case, *cells])
    if rows:
        print_table(["status, passes, ms", "other", "this build"], rows)
    passes, time = (math.exp(sum(logs) / len(logs)) for logs in zip(*logarithms, strict=True))
    print(f"\n{len(rows)} of {len(logarithms)} cases differ in bits, passes or oracle calls.")
    print(
        f"In the geometric mean this build takes {passes:.3f}× the passes and {time:.3f}× the time."
    )


if __name__ == "__main__":
    main()
