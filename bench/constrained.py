"""pfsolve beside the solvers that keep to a set: copt, SPGL1 and CVXPY."""

from __future__ import annotations

import argparse
from pathlib import Path

from ladder import climb, fastest
from reporting import milliseconds, print_machine, print_table
from solvers import passes_for

from problems import Case, Problem

PROBLEMS = {
    "copt": [
        Problem("a9a", "logistic", "l1", 10),
        Problem("w8a", "logistic", "l1", 50),
        Problem("mushrooms", "logistic", "l1", 30),
        Problem("reuters_acq.train", "logistic", "l1", 300),
    ],
    "SPGL1": [
        Problem("news20-binary", "squared", "l1", 300),
        Problem("fashion-06", "squared", "l1", 20, True),
        Problem("cpusmall", "squared", "l1", 0.5, True),
    ],
    "CVXPY": [
        Problem("housing_scale", "squared", "simplex", 10, True),
        Problem("heart_scale", "hinge", "l1", 2),
        Problem("a9a", "hinge", "l1", 5),
        Problem("a9a", "logistic", "lp", 5),
        Problem("fashion-06", "logistic", "lp", 5),
        Problem("dna.scale", "multinomial", "nuclear", 8),
    ],
}


def online_seconds(case: Case, target: float) -> float:
    """As for copt, the least number of passes on a ladder that reaches the target."""
    for epochs in sorted({passes_for(10 ** (-k / 2)) for k in range(29)}):
        seconds, w, b = case.run_pfsolve(tol=0, solver="online", epochs=epochs, repeats=2)
        if case.excess(w, b) <= target:
            return seconds
    raise AssertionError(f"{case.problem}: the online solver missed {target}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="a folder of LIBSVM files")
    parser.add_argument("--cap", type=float, default=20, help="seconds for one run of CVXPY")
    args = parser.parse_args()
    print_machine("copt", "spgl1", "cvxpy", "clarabel")
    rows = []
    for name, problems in PROBLEMS.items():
        target = 1e-3 if name == "copt" else 1e-6
        for problem in problems:
            case = Case(args.data, problem)
            case.penalty = 0.0  # these solvers keep to the set
            ours = online_seconds(case, target) if name == "copt" else case.certified_seconds()
            cap = args.cap / (2 if name == "CVXPY" else 10)  # a run is ended at twice the cap
            cells = ["–", "–"]
            if run := fastest(climb(name, case, {target: cap}), target):
                cells = [milliseconds(run.seconds), f"**{run.seconds / ours:,.1f}×**"]
            rows.append([str(problem), name, milliseconds(ours), *cells])
    print_table(["ms", "peer", "pfsolve", "peer's", "speed-up"], rows)


if __name__ == "__main__":
    main()
