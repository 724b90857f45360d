"""Users' own objectives, beside accelerated projected gradient and blended pairwise Frank-Wolfe."""

from __future__ import annotations

import argparse
import itertools
import time
from collections.abc import Callable, Iterator
from statistics import geometric_mean
from typing import Any

import numpy as np
import pfsolve
from objective_memory import memory_table
from objective_problems import BY_ORACLE, DEAR_PROJECTION, NAMED, Makers, Task
from reporting import milliseconds, print_machine, print_table, run_parts
from threadpoolctl import threadpool_limits

ACCURACY = 1e-6  # of the gain over the start
PATIENCE = 20  # seconds for a baseline
# A baseline yields a value and a lower bound, or None after a step that has none.
Baseline = Callable[[Task], Iterator[tuple[float, float] | None]]


def accelerated_gradient(task: Task) -> Iterator[tuple[float, float] | None]:
    """Beck and Teboulle (2009), with O'Donoghue and Candès's (2015) restarts. Its gradient changes
    set its step, so that a step takes one gradient unless it is too long."""
    assert task.project
    point = ahead = task.start
    slope = task.evaluate(ahead)[1]
    length = np.linalg.norm(task.over.minimize(slope) - point) / np.linalg.norm(slope)
    streak = 0
    for turn in itertools.count(1):
        moved = task.project(ahead - length * slope)
        onward = np.vdot(ahead - moved, moved - point) <= 0
        further = moved + (streak / (streak + 3) if onward else 0) * (moved - point)
        new_slope, way = task.evaluate(further)[1], further - ahead
        if length * np.vdot(new_slope - slope, way) > np.vdot(way, way):
            length /= 2
            continue
        point, ahead, slope, length = moved, further, new_slope, 1.05 * length
        streak = streak + 1 if onward else 0
        if turn % 5:
            yield None
            continue
        value, gradient = task.evaluate(point)
        yield value, value - np.vdot(gradient, point - task.over.minimize(gradient))


def blended_pairwise(task: Task) -> Iterator[tuple[float, float] | None]:
    """Tsuji, Tanaka and Pokutta (2022), lazy, with a secant for its line search."""
    shape = task.over.shape
    point = task.over.minimize(task.evaluate(task.start)[1])
    atoms, weights, bar = point.reshape(1, -1), np.ones(1), np.inf
    while True:
        value, gradient = task.evaluate(point)
        scores = atoms @ gradient.ravel()
        best, worst = scores.argmin(), scores.argmax()
        change = np.zeros(len(weights))
        if scores[worst] - scores[best] >= bar:
            change[[best, worst]] = weights[worst], -weights[worst]
            way = (weights[worst] * (atoms[best] - atoms[worst])).reshape(shape)
            yield None
        else:
            atom = task.over.minimize(gradient)
            gap = np.vdot(gradient, point - atom)
            yield value, value - gap
            if gap < bar / 2:
                bar = gap / 2
                continue
            atoms, way = np.vstack([atoms, atom.ravel()]), atom - point
            change, weights = np.append(-weights, 1), np.append(weights, 0)
        fall, rise = -np.vdot(gradient, way), np.vdot(task.evaluate(point + way)[1], way)
        share = 1 if rise <= 0 else fall / (fall + rise)
        point, weights = point + share * way, weights + share * change
        if not (kept := weights > 0).all():
            atoms, weights = atoms[kept], weights[kept]


def race(task: Task, baseline: Baseline) -> tuple[pfsolve.Result, float, bool]:
    """Our best of up to five, the baseline's seconds, and whether it got there."""
    rough = pfsolve.solve(task.evaluate, task.over, value=True)
    assert rough.objective is not None
    target = ACCURACY * (task.evaluate(task.start)[0] - rough.objective)
    results: list[pfsolve.Result] = []
    while len(results) < 5 and sum(own.seconds for own in results) < 2:
        results.append(
            pfsolve.solve(task.evaluate, task.over, value=True, tol=0, absolute_tol=target)
        )
    ours = min(results, key=lambda own: own.seconds)
    assert ours.status == "converged" and ours.objective is not None and ours.gap is not None
    times: list[float] = []
    while len(times) < 5 and sum(times) < 2:
        began, upper, lower = time.perf_counter(), np.inf, -np.inf
        for bounds in baseline(task):
            if bounds:
                upper, lower = min(upper, bounds[0]), max(lower, bounds[1])
            if upper - lower <= target or time.perf_counter() - began > PATIENCE:
                break
        times.append(time.perf_counter() - began)
    assert (
        lower <= ours.objective + target / 10 and ours.objective - ours.gap <= upper + target / 10
    )
    return ours, min(times), upper - lower <= target


def table(makers: Makers, baseline: Baseline, seed: int) -> None:
    rows, ratios = [], []
    for name, make in makers.items():
        task = make(np.random.default_rng(seed))
        ours, seconds, reached = race(task, baseline)
        ratios.append(seconds / ours.seconds)
        counts = [f"{count:,.0f}" for count in (task.start.size, ours.epochs, ours.oracle_calls)]
        speed = f"{'' if reached else '> '}**{ratios[-1]:.{2 if ratios[-1] < 1 else 1}f}×**"
        rows.append([name, *counts, milliseconds(ours.seconds), speed])
    print_table(["", "variables", "gradients", "oracle calls", "ms", "speed-up"], rows)
    print(f"\n{geometric_mean(ratios):.1f}× {baseline.__name__} in the geometric mean", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", default="", help="a regex for named, oracle, dear or memory")
    parser.add_argument("--seed", type=int, default=0)
    args = parser.parse_args()
    print_machine("numpy", "scipy", "clarabel")
    parts: dict[str, Any] = {
        "named": lambda: table(NAMED, accelerated_gradient, args.seed),
        "oracle": lambda: table(BY_ORACLE, blended_pairwise, args.seed),
        "dear": lambda: table(DEAR_PROJECTION, accelerated_gradient, args.seed),
        "memory": lambda: memory_table(args.seed),
    }
    run_parts(parts, args.only)


if __name__ == "__main__":
    with threadpool_limits(1):
        main()
