"""The memory of a solve over a set's oracle, beside that of its atoms as dense arrays."""

from __future__ import annotations

import multiprocessing
import re
from pathlib import Path

import numpy as np
import pfsolve
from objective_problems import MANY_ATOMS
from reporting import print_table


def megabytes(field: str) -> float:
    found = re.search(rf"{field}:\s*(\d+) kB", Path("/proc/self/status").read_text())
    assert found
    return int(found[1]) * 1024 / 1e6


def measure(name: str, seed: int) -> list[str]:
    task = MANY_ATOMS[name](np.random.default_rng(seed))
    entries = []

    def oracle(costs: np.ndarray) -> np.ndarray:
        atom = task.over.minimize(costs)
        entries.append(np.count_nonzero(atom))
        return atom

    over = pfsolve.oracle_set(oracle, task.over.shape)
    Path("/proc/self/clear_refs").write_text("5")  # forgets the peak so far
    before = megabytes("VmRSS")
    result = pfsolve.solve(task.evaluate, over, value=True, tol=1e-6, max_epochs=1e6)
    assert result.status == "converged"
    counts = [f"{count:,}" for count in (task.start.size, len(entries), round(np.mean(entries)))]
    dense = 8 * len(entries) * task.start.size / 1e6
    return [name, *counts, f"{dense:,.0f}", f"**{megabytes('VmHWM') - before:.0f}**"]


def memory_table(seed: int) -> None:
    """Each solve has a fresh process, whose heap holds no room from earlier work."""
    with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
        rows = [pool.apply(measure, (name, seed)) for name in MANY_ATOMS]
    columns = ["variables", "atoms", "entries of an atom", "MB as dense arrays", "MB taken"]
    print_table(["", *columns], rows)
