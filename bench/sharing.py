"""Times two runs at once with the default threads against two one-thread runs, and each alone."""

from __future__ import annotations

import argparse
import statistics
import subprocess
import sys
import time
from pathlib import Path

from datasets import BUILD, libsvm_path
from reporting import print_machine, print_table

REPEATS = 5

# Many short fits, as a search under joblib makes them. It prints the time of those alone.
LIBRARY_JOB = """
import sys, time, pfsolve
from sklearn.datasets import load_svmlight_file
x, y = load_svmlight_file(sys.argv[1])
start = time.perf_counter()
for _ in range(300):
    pfsolve.ConstrainedClassifier(radius=3, n_jobs=int(sys.argv[2])).fit(x, y)
print(time.perf_counter() - start)
"""


def seconds_at_once(command: list[str], copies: int) -> float:
    """Until the last copy ends, or the longest time that a copy states for itself."""
    start = time.perf_counter()
    jobs = [subprocess.Popen(command, stdout=subprocess.PIPE, text=True) for _ in range(copies)]
    outputs = [job.communicate()[0] for job in jobs]
    if any(job.returncode for job in jobs):
        raise SystemExit(f"{command[0]} failed")
    return max(map(float, outputs)) if command[0] == sys.executable else time.perf_counter() - start


def measure(name: str, command: list[str]) -> list[str]:
    """The command's last word is still to come: the number of threads, with 0 for the default."""
    settings = [(threads, copies) for copies in (1, 2) for threads in ("1", "0")]
    rounds = [
        [seconds_at_once([*command, threads], copies) for threads, copies in settings]
        for _ in range(REPEATS)
    ]
    medians = [statistics.median(column) for column in zip(*rounds, strict=True)]
    ratios = [times[3] / times[2] for times in rounds]
    spread = f"**{statistics.median(ratios):.2f}×** ({max(ratios):.2f}×)"
    return [name, *(f"{value:.2f}" for value in medians), spread]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder of data sets")
    folder = parser.parse_args().data
    rows = []
    for job in ("w8a", "a9a --set l1", "dna.scale"):
        name, *flags = job.split()
        train = [str(BUILD / "pfsolve"), "train", str(libsvm_path(folder, name)), *flags]
        rows.append(measure(f"`train {job}`", [*train, "--quiet", "--threads"]))
    library = [sys.executable, "-c", LIBRARY_JOB, str(libsvm_path(folder, "a9a"))]
    rows.append(measure("300 fits of a9a in Python", library))
    print_machine("pfsolve")
    header = ["alone, 1 thread", "alone, default", "two, 1 thread each", "two, default"]
    print_table(["seconds", *header, "ratio"], rows)


if __name__ == "__main__":
    main()
