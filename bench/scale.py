"""A generated problem of 100 million non-zeros: converting it, a memory cap, and two MPI ranks."""

from __future__ import annotations

import json
import os
import subprocess
import time
from pathlib import Path
from typing import Any

import numpy as np
from datasets import BUILD, CACHE
from reporting import MPI, print_machine, print_table

ROWS, COLUMNS, PER_ROW = 1_000_000, 100_000, 100
PROBLEMS = {
    "ℓ2": "--set l2 --radius 20 --solver corrective --tol 1e-4",
    "ℓ1": "--set l1 --radius 100 --tol 1e-4",
}
CAP_MEGABYTES = 200


def generate(path: Path) -> None:
    """A row has one column from each of 100 bands, more often an early one; labels are noisy."""
    random = np.random.default_rng(0)
    band = COLUMNS // PER_ROW
    w = random.normal(size=COLUMNS) / (1 + np.arange(COLUMNS) % band) ** 0.5
    with path.with_suffix(".partial").open("wb") as file:
        for _ in range(ROWS // 10_000):
            places = (band * random.random((10_000, PER_ROW)) ** 3).astype(int)
            columns = places + band * np.arange(PER_ROW)
            tenths = random.integers(1, 10, columns.shape)
            labels = (
                np.sum(w[columns] * tenths / 10, axis=1) + random.logistic(size=len(columns)) > 0
            )
            # Fixed-width text such as " 000123:.4", since formatting one by one takes minutes.
            text = np.tile(np.frombuffer(b" 000000:.0", "u1"), (*columns.shape, 1))
            for place in range(6):
                text[..., 6 - place] += ((columns + 1) // 10**place % 10).astype("u1")
            text[..., 9] += tenths.astype("u1")
            parts = [
                labels[:, None] + ord("0"),
                text.reshape(len(text), -1),
                np.full((len(text), 1), 10),
            ]
            file.write(np.hstack([part.astype("u1") for part in parts]).tobytes())
    path.with_suffix(".partial").rename(path)


def measured(before: list[str], program: str, words: str) -> tuple[Any, float, float]:
    """The JSON that it prints, if any; the largest peak memory of a process; and the seconds."""
    peaks = CACHE / "peaks"
    peaks.write_text("")
    timed = ["/usr/bin/time", "-f", "%M", "-a", "-o", str(peaks), str(BUILD / program)]
    start = time.perf_counter()
    done = subprocess.run(
        [*before, *timed, *words.split()],
        capture_output=True,
        text=True,
        check=True,
        env=os.environ | MPI,
    )
    peak = max(map(int, peaks.read_text().split())) * 1024 / 1e6
    return json.loads(done.stdout or "null"), peak, time.perf_counter() - start


def ranks_row(words: str) -> list[str]:
    runs = [
        [measured(["mpirun", "-n", n], "pfsolve-mpi", f"{words} --threads 1") for n in "12"]
        for _ in range(3)
    ]
    (one, one_peak, _), (two, two_peak, _) = (
        min(side, key=lambda run: run[0]["solve_seconds"]) for side in zip(*runs, strict=True)
    )
    assert one["status"] == two["status"] == "converged"
    assert -one["gap"] <= two["objective"] - one["objective"] <= two["gap"]
    return [
        *(f"{run['solve_seconds']:.2f} ({run['epochs']:.0f})" for run in (one, two)),
        f"**{one['solve_seconds'] / two['solve_seconds']:.2f}×**",
        f"{one_peak:,.0f}, {two_peak:,.0f}",
        f"{two['bytes_sent'] / two['epochs'] / 1e6:.2f}",
        f"{two['messages'] / two['epochs']:,.0f}",
    ]


def capped_row(words: str) -> list[str]:
    free = measured([], "pfsolve", words)[0]
    capped = measured(["prlimit", f"--data={CAP_MEGABYTES * 10**6}"], "pfsolve", words)[0]
    assert capped["status"] == "converged"
    times = [free["load_seconds"], free["solve_seconds"], capped["solve_seconds"]]
    return [f"{seconds:.2f}" for seconds in times]


def main() -> None:
    print_machine("numpy")
    CACHE.mkdir(parents=True, exist_ok=True)
    text, mapped = CACHE / "scale.svm", CACHE / "scale.pfd"
    if not text.exists():
        generate(text)
    _, peak, seconds = measured([], "pfsolve", f"convert {text} {mapped}")
    sizes = [f"{path.stat().st_size / 1e6:,.0f} MB" for path in (text, mapped)]
    print(f"\nConverting {sizes[0]} to {sizes[1]}: {seconds:.1f} s, peak {peak:.0f} MB")

    jobs = {name: f"train {mapped} {flags} --json --quiet" for name, flags in PROBLEMS.items()}
    header = ["", "1 rank: s (passes)", "2 ranks", "speed-up", "peak MB a rank"]
    header += ["MB sent a pass", "messages a pass"]
    print_table(header, [[name, *ranks_row(words)] for name, words in jobs.items()])
    header = ["seconds", "open and check", "solve", f"solve within {CAP_MEGABYTES} MB"]
    print_table(header, [[name, *capped_row(words)] for name, words in jobs.items()])


if __name__ == "__main__":
    main()
