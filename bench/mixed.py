"""Bounds, linear constraints and penalties, beside CVXPY, SciPy's nnls, ReHLine and glum."""

from __future__ import annotations

import argparse
import re
import time
import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import geometric_mean
from typing import Any

import numpy as np
import pfsolve
from mixed_problems import PROBLEMS, Answer, Task, by_cvxpy
from reporting import milliseconds, print_machine, print_table
from threadpoolctl import threadpool_limits

ACCURACY = 1e-6
PEERS_TOLERANCES = [1e-3, 1e-4, 1e-5, 1e-6, 1e-7, 1e-8, 1e-9]
PATIENCE = 10  # seconds of one try, after which a peer gets no tighter one


def timed(work: Callable[[], Any]) -> tuple[float, Any]:
    """The best of up to seven runs, within about two seconds."""
    seconds: list[float] = []
    while len(seconds) < 7 and sum(seconds) < 2:
        start = time.perf_counter()
        result = work()
        seconds.append(time.perf_counter() - start)
    return min(seconds), result


def fit(task: Task, *, constrained: bool = True) -> Any:
    kind = pfsolve.ConstrainedClassifier if task.classifies else pfsolve.ConstrainedRegressor
    rows = task.rows if constrained else None
    model = kind(**task.keywords, subject_to=rows, tol=ACCURACY, n_jobs=1).fit(task.x, task.y)
    assert model.status_ == "converged", f"{task.keywords}: {model.status_}"
    return model


def race_peer(task: Task, solve: Callable[[float], Answer], ours: Any) -> tuple[float, bool]:
    """Its seconds at the loosest tolerance that is as accurate as ours, and nearly feasible.

    If there is none within our patience, they are those of its last try, and the flag is false.
    """
    target = ours.objective_ + ACCURACY * ours.null_objective_
    for tolerance in PEERS_TOLERANCES:
        start = time.perf_counter()
        w, b = solve(tolerance)
        seconds = time.perf_counter() - start
        if (
            task.violation(w) <= ACCURACY * max(np.abs(w).max(), 1)
            and task.objective(w, b) <= target
        ):
            bound = ours.objective_ - ours.gap_ - 10 * ACCURACY * ours.null_objective_
            assert task.objective(w, b) >= bound, "a peer's answer is below pfsolve's bound"
            if seconds <= 1:
                seconds = min(seconds, timed(partial(solve, tolerance))[0])
            return seconds, True
        if seconds > PATIENCE:
            break
    return seconds, False


def ratio_cell(ratio: float, reached: bool) -> str:
    return f"{'' if reached else '> '}**{ratio:,.{0 if ratio >= 10 else 1}f}×**"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="a folder of LIBSVM files")
    parser.add_argument("--only", default="", help="a regex for the problems' names")
    parser.add_argument("--no-cvxpy", action="store_true", help="leave out the slowest peer")
    args = parser.parse_args()
    print_machine("cvxpy", "clarabel", "scipy", "rehline", "glum")
    warnings.simplefilter("ignore")
    rows, ratios = [], []
    for name, make in PROBLEMS.items():
        if not re.search(args.only, name):
            continue
        task = make(args.data)
        ours, model = timed(partial(fit, task))
        cells = [name, " × ".join(f"{size:,}" for size in task.x.shape), milliseconds(ours)]
        uncut = timed(partial(fit, task, constrained=False))[0] if task.rows else None
        cells.append(f"{ours / uncut:.1f}×" if uncut else "")
        if args.no_cvxpy:
            cells.append("")
        else:
            seconds, reached = race_peer(task, partial(by_cvxpy, task), model)
            ratios.append(seconds / ours)
            cells.append(ratio_cell(seconds / ours, reached))
        for peer, solve in task.peers.items():
            seconds, reached = race_peer(task, solve, model)
            cells.append(f"{ratio_cell(seconds / ours, reached)} {peer}")
        rows.append(cells + [""] * (6 - len(cells)))
    print_table(["", "size", "ms", "cost of the constraints", "CVXPY", "specialist"], rows)
    if ratios:
        print(f"\n{geometric_mean(ratios):.0f}× CVXPY in the geometric mean of {len(ratios)}")


if __name__ == "__main__":
    with threadpool_limits(1):
        main()
