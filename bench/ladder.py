"""Times a peer at its loosest sufficient tolerance, in a process of its own that a cap can end."""

from __future__ import annotations

import copy
import multiprocessing
import os
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from solvers import SOLVERS, Fit
from threadpoolctl import threadpool_limits

from problems import REPEAT_SECONDS, REPEATS, Case

TOLERANCES = [10 ** (-k / 2) for k in range(29)]
# Preparing a peer's input is off the clock, and may take this long.
SETUP_SECONDS = 120
# glmnet can cycle at a loose tolerance and yet converge at a tight one, so it starts there.
FIRST_RUNGS = {"glmnet": 10}
Send = Callable[[Any], None]


@dataclass(frozen=True, order=True)
class Run:
    seconds: float
    excess: float
    rung: int  # of the ladder of tolerances


def fastest(runs: list[Run], target: float) -> Run | None:
    return min((run for run in runs if run.excess <= target), default=None)


def _load(name: str, case: Case) -> None:
    """Imports the peer and compiles its code, once for all the processes that are forked."""
    few = copy.copy(case)
    rows = np.unique(np.r_[:50, np.unique(case.y, return_index=True)[1][:50]])
    few.x, few.y, few.threads = case.x[rows], case.y[rows], 1
    # adelie turns on OpenMP's binding, which would leave every later process one core.
    environment, cores = dict(os.environ), os.sched_getaffinity(0)
    if name != "LIBLINEAR multicore" and (fit := SOLVERS[name](few)) and name == "skglm":
        fit(0.1)
    os.environ.clear()
    os.environ.update(environment)
    os.sched_setaffinity(0, cores)


def _messages(
    name: str, case: Case, work: Callable[[Fit, Send], None], cap: float
) -> Iterator[Any]:
    """What `work` sends, until it ends or falls silent for `cap` seconds."""
    warnings.simplefilter("ignore")
    with threadpool_limits(1):
        _load(name, case)
    ours, theirs = multiprocessing.Pipe()

    def serve() -> None:
        if fit := SOLVERS[name](case):
            threadpool_limits(case.threads)
            if name == "copt":
                fit(1)  # it compiles its code for the data in hand
            theirs.send("ready")
            work(fit, theirs.send)

    process = multiprocessing.get_context("fork").Process(target=serve)
    process.start()
    theirs.close()
    with suppress(EOFError):
        if ours.poll(SETUP_SECONDS) and ours.recv():
            while ours.poll(cap):
                yield ours.recv()
    process.kill()
    process.join()


def _timed(case: Case, fit: Fit, rung: int, send: Send) -> Run:
    start = time.perf_counter()
    w, b = fit(TOLERANCES[rung])
    send(run := Run(time.perf_counter() - start, case.excess(w, b), rung))
    return run


def _repeat(case: Case, fit: Fit, first: Run, send: Send) -> None:
    for _ in range(min(REPEATS, int(REPEAT_SECONDS / first.seconds))):
        _timed(case, fit, first.rung, send)


def climb(name: str, case: Case, caps: dict[float, float]) -> list[Run]:
    """The peer's runs on its way to each target excess, which it gives up once a run takes longer
    than the target's cap. Far from a target it skips rungs, and then comes back down."""

    def work(fit: Fit, send: Send) -> None:
        at = cache(lambda rung: _timed(case, fit, rung, send))
        rung = FIRST_RUNGS.get(name, 0)
        for target in sorted(caps, reverse=True):
            spent = 0.0
            while not (run := at(rung)).excess <= target and rung + 1 < len(TOLERANCES):
                spent += run.seconds
                if run.seconds > caps[target] or spent > 4 * caps[target]:
                    break
                rung = min(rung + (1 if run.excess < 5 * target else 2), len(TOLERANCES) - 1)
            while run.excess <= target and run.rung > 0 and at(run.rung - 1).excess <= target:
                run = at(run.rung - 1)
            if run.excess <= target and run.seconds < 2 * caps[target]:
                _repeat(case, fit, run, send)

    return list(_messages(name, case, work, 2 * max(caps.values()) + 0.3))


def rerun(name: str, case: Case, run: Run) -> list[Run]:
    """More runs at the same tolerance."""

    def work(fit: Fit, send: Send) -> None:
        _repeat(case, fit, _timed(case, fit, run.rung, send), send)

    return list(_messages(name, case, work, 3 * run.seconds + 0.3))


def tight_answer(name: str, case: Case) -> tuple[Any, Any] | None:
    """The best of the peer's answers at ever tighter tolerances, until they take too long."""

    def work(fit: Fit, send: Send) -> None:
        for tol in TOLERANCES[8::3]:
            start = time.perf_counter()
            send(fit(tol))
            if time.perf_counter() - start > (15 if tol > 1e-8 else 1):
                return

    answers = _messages(name, case, work, 150)
    return min(answers, key=lambda answer: case.excess(*answer), default=None)
