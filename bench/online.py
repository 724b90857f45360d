"""The online solver on ℓ2 balls: what an intercept costs, two cores, and its memory."""

from __future__ import annotations

import argparse
import json
import os
import statistics
import subprocess
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any

from datasets import BUILD, CACHE, libsvm_path
from reporting import MPI, milliseconds, peak_megabytes, print_machine, print_table, run_parts

from problems import Problem

TOLERANCE = 1e-4
ONLINE = f"--solver online --tol {TOLERANCE} --time-limit 30"
# The radii are about those of the penalties that LIBLINEAR's users choose.
PROBLEMS = [
    Problem(data, loss, "l2", radius)
    for data, loss, radius in [
        ("a9a", "hinge", 4.52),
        ("w8a", "hinge", 22.2),
        ("reuters_acq.train", "hinge", 19.7),
        ("news20-binary", "hinge", 48.5),
        ("fashion-06", "hinge", 2.19),
        ("clicks-1000", "hinge", 23.7),
        ("w8a", "squared-hinge", 15.2),
        ("news20-binary", "squared-hinge", 41.7),
        ("news20-binary", "absolute", 53.1),
        ("news20-binary", "logistic", 230),
        ("fashion-06", "logistic", 12.7),
        ("clicks-1000", "logistic", 267),
        ("dna.scale", "multinomial", 11.8),
        ("news20-unit", "multinomial", 262),
        ("fashion-01234", "multinomial", 10.6),
    ]
]
SHARED = [p for p in PROBLEMS if p.data in ("clicks-1000", "fashion-01234")]
# With their outputs. Two lengths tell what grows with the rows from what does not.
MEASURED = [("generated-2000000x1000", 1), ("generated-6000000x1000", 1), ("news20-unit", 20)]


def train(
    folder: Path, problem: Problem, threads: int = 1, intercept: bool = False, ranks: int = 0
) -> Any:
    """The summary of a run of the program."""
    words = f"--loss {problem.loss} --set l2 --radius {problem.radius} --json --quiet {ONLINE}"
    words += f" --threads {threads}" + " --no-intercept" * (not intercept)
    launch = ["mpirun", "-n", str(ranks)] if ranks else []
    program = BUILD / ("pfsolve-mpi" if ranks else "pfsolve")
    command = [*launch, str(program), "train", str(libsvm_path(folder, problem.data))]
    return json.loads(subprocess.check_output(command + words.split(), env=os.environ | MPI))


def best_runs(rounds: int, *ways: Callable[[], Any]) -> list[Any]:
    """The ways take turns, so that a slow spell of the machine hits them alike."""
    runs = [[way() for way in ways] for _ in range(rounds)]
    return [min(own, key=lambda run: run["solve_seconds"]) for own in zip(*runs, strict=True)]


def slower_of_two(fit: Callable[[], Any]) -> Any:
    """Two fits share nothing but the machine, so they show what its second core is worth."""
    with ThreadPoolExecutor(2) as pool:
        runs = [pool.submit(fit) for _ in range(2)]
    return max((run.result() for run in runs), key=lambda run: run["solve_seconds"])


def cell(run: Any) -> str:
    late = "> " * (run["status"] != "converged")
    return f"{late}{milliseconds(run['solve_seconds'])} ({run['epochs']:.0f})"


def print_intercepts(folder: Path) -> None:
    rows, costs = [], []
    for problem in PROBLEMS:
        plain = partial(train, folder, problem)
        without, with_one = best_runs(3, plain, partial(plain, intercept=True))
        costs.append(with_one["solve_seconds"] / without["solve_seconds"])
        rows.append([str(problem), cell(without), cell(with_one)])
    print_table(["ms (passes)", "no intercept", "an intercept"], rows)
    mean, median = statistics.geometric_mean(costs), statistics.median(costs)
    print(f"\nAn intercept takes {mean:.2f}× the time, median {median:.2f}×.")


def print_cores(folder: Path) -> None:
    rows = []
    for problem in SHARED:
        one, two = (partial(train, folder, problem, threads) for threads in (1, 2))
        ways = (one, two, partial(one, ranks=2), partial(slower_of_two, one))
        alone, threads, ranks, pair = best_runs(8, *ways)
        assert alone["objective"] == threads["objective"]
        assert -alone["gap"] <= ranks["objective"] - alone["objective"] <= ranks["gap"]
        gains = (alone["solve_seconds"] / run["solve_seconds"] for run in (threads, ranks))
        limit = 2 * alone["solve_seconds"] / pair["solve_seconds"]
        sent = ranks["bytes_sent"] / ranks["epochs"] / 1e6
        cells = [*(f"**{gain:.2f}×**" for gain in gains), f"{limit:.2f}×", f"{sent:.1f}"]
        rows.append([str(problem), cell(alone), *cells])
    columns = ["one core: ms (passes)", "2 threads", "2 ranks", "2 fits at once", "MB sent a pass"]
    print_table(["", *columns], rows)


def print_memory(folder: Path) -> None:
    """Converted data needs no reader's buffers, and `inspect` shows what the data itself takes."""
    rows = []
    for name, outputs in MEASURED:
        mapped = CACHE / f"{name}.pfd"
        subprocess.run(
            [BUILD / "pfsolve", "convert", libsvm_path(folder, name), mapped],
            check=True,
            capture_output=True,
        )
        _, data = peak_megabytes(mapped, "", "inspect")
        run, peak = peak_megabytes(mapped, f"{ONLINE} --set l2 --radius 10 --threads 2")
        numbers = (peak - data) * 1e6 / 8 / outputs
        per_row = run["rows"] > run["features"]
        share = numbers / (run["rows"] if per_row else run["features"])
        unit = "for each row" if per_row else "for each weight"
        rows.append([name, f"{data:.0f}", f"{peak:.0f}", f"{share:.1f} {unit}"])
    print_table(["MB", "data", "peak", "numbers beyond the data"], rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="a folder of LIBSVM files")
    parser.add_argument("--only", default="", help="a regex on intercept, cores and memory")
    args = parser.parse_args()
    print_machine()
    parts = {"intercept": print_intercepts, "cores": print_cores, "memory": print_memory}
    run_parts(parts, args.only, args.data)


if __name__ == "__main__":
    main()
