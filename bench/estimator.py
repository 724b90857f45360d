"""What the Python estimator adds to the C++ time, and how soon Ctrl-C stops it."""

from __future__ import annotations

import argparse
import signal
import time
from contextlib import suppress
from pathlib import Path

import pfsolve
from reporting import milliseconds, print_machine, print_table

from problems import Case, Problem

PROBLEMS = [
    Problem("news20-binary", "logistic", "l1", 1000),
    Problem("news20-binary", "logistic", "l2", 60),
]


def fit_seconds(case: Case, tol: float, radius: float) -> float:
    model = pfsolve.ConstrainedClassifier(
        constraint=case.problem.set, radius=radius, fit_intercept=False, tol=tol
    )
    start = time.perf_counter()
    model.fit(case.x, case.y)
    return time.perf_counter() - start


def interrupt_delay(case: Case) -> float:
    """From a signal in the middle of a long fit to its exception."""
    signal.signal(signal.SIGALRM, signal.default_int_handler)
    signal.setitimer(signal.ITIMER_REAL, 0.2)
    start = time.perf_counter()
    with suppress(KeyboardInterrupt):
        while True:
            fit_seconds(case, 1e-12, 20 * case.problem.radius)
    return time.perf_counter() - start - 0.2


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="a folder of LIBSVM files")
    folder = parser.parse_args().data
    print_machine("scikit-learn")
    rows = []
    for problem in PROBLEMS:
        case, core, python = Case(folder, problem), [], []
        for _ in range(10):
            core.append(case.certified_seconds())
            python += [fit_seconds(case, 1e-6, problem.radius) for _ in range(6)]
        times = [milliseconds(min(core)), milliseconds(min(python))]
        rows.append(
            [
                str(problem),
                *times,
                f"**{min(python) / min(core) - 1:+.0%}**",
                milliseconds(interrupt_delay(case)),
            ]
        )
    print_table(["ms", "C++", "estimator", "added", "Ctrl-C"], rows)


if __name__ == "__main__":
    main()
