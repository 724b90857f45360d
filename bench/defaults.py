"""The run with no flags beside `liblinear-train`, and the peak memory of large fits."""

from __future__ import annotations

import argparse
import json
import subprocess
import time
from pathlib import Path

from datasets import BUILD, CACHE, libsvm_path
from reporting import peak_megabytes, print_machine, print_table, run_parts

MODEL = CACHE / "model.json"
# Each with its test file.
SEARCHED = {"news20-unit": "news20-unit.t", "news20.bz2": "news20.t"}
MEASURED = [
    ("clicks-1000", "--set l1 --radius 1842"),
    ("clicks-1000", "--set l2 --radius 267"),
    ("fashion-06", "--set l1 --radius 175"),
    ("fashion-01234", "--set l2 --radius 10"),
    ("news20-binary", "--set l1 --radius 13668"),
    ("news20-unit", "--set l2 --radius 262"),
    ("news20-unit", "--set group --radius 3000"),
]


def timed(*command: object) -> tuple[float, str]:
    start = time.perf_counter()
    done = subprocess.run([*map(str, command)], capture_output=True, text=True, check=True)
    return time.perf_counter() - start, done.stdout


def print_times(folder: Path) -> None:
    """From the start of the process to its end, reading included."""
    rows, unit = [], libsvm_path(folder, "news20-unit")
    for name in SEARCHED:
        theirs = min(timed("liblinear-train", "-q", unit, MODEL)[0] for _ in range(2))
        train = (BUILD / "pfsolve", "train", libsvm_path(folder, name), "--model", MODEL)
        ours = [timed(*train, "--threads", threads)[0] for threads in (1, 2)]
        rows.append([name, f"{theirs:.1f}", *(f"{t:.1f} (**{t / theirs:.1f}×**)" for t in ours)])
    print_table(["seconds", "`liblinear-train`", "1 thread", "2 threads"], rows)


def choice(data: Path, test: Path, *flags: object) -> str:
    summary = timed(BUILD / "pfsolve", "train", data, "--json", "--model", MODEL, *flags)[1]
    scores = timed(BUILD / "pfsolve", "predict", test, "--json", "--model", MODEL)[1]
    return f"{json.loads(scores)['accuracy']:.2%} at {json.loads(summary)['radius']:g}"


def print_choices(folder: Path) -> None:
    rows = []
    for names in SEARCHED.items():
        data, test = (libsvm_path(folder, name) for name in names)
        rows.append([names[0], choice(data, test), choice(data, test, "--grid", 30)])
    print_table(["test accuracy at the radius", "no flags", "`--grid 30`"], rows)


def print_memory(folder: Path) -> None:
    rows = []
    for name, flags in MEASURED:
        run, peak = peak_megabytes(libsvm_path(folder, name), f"{flags} --tol 1e-4")
        stored = run["data_bytes"] / 1e6
        rows.append([f"{name}, `{flags}`", f"{stored:.0f}", f"{peak:.0f}", f"{peak / stored:.1f}×"])
    print_table(["MB", "stored matrix", "peak", "ratio"], rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="a folder of LIBSVM files")
    parser.add_argument("--only", default="", help="a regex on time, choice and memory")
    args = parser.parse_args()
    print_machine()
    CACHE.mkdir(parents=True, exist_ok=True)
    parts = {"time": print_times, "choice": print_choices, "memory": print_memory}
    run_parts(parts, args.only, args.data)


if __name__ == "__main__":
    main()
