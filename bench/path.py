"""The cost of a 30-radius path, against its hardest single fit and against glmnet's path."""

from __future__ import annotations

import argparse
import re
from pathlib import Path

from ladder import climb, fastest, rerun
from reporting import milliseconds, print_machine, print_table

from problems import PathCase, Problem

PROBLEMS = [
    Problem("a9a", "logistic", "l1", 1, True),
    Problem("a9a", "logistic", "l2", 1, True),
    Problem("w8a", "logistic", "l1", 1, True),
    Problem("reuters_acq.train", "logistic", "l1", 1, True),
    Problem("news20-binary", "logistic", "l1", 1, True),
    Problem("news20-binary", "logistic", "l2", 1, True),
    Problem("fashion-06", "logistic", "l2", 1, True),
]
TOLERANCE = 1e-4


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="a folder of LIBSVM files")
    parser.add_argument("--cap", type=float, default=4, help="seconds for one run of glmnet")
    parser.add_argument("--only", default="", help="a regex on the data's names")
    args = parser.parse_args()
    print_machine("python-glmnet")
    rows = []
    for problem in (problem for problem in PROBLEMS if re.search(args.only, problem.data)):
        case = PathCase(args.data, problem)
        found, _ = case.time_pfsolve(radius=None, tol=TOLERANCE)
        given, curve = case.time_pfsolve(radius=None, radii=case.radii, tol=TOLERANCE)
        assert all(point["status"] == "converged" for point in curve["points"])
        hardest = max(case.time_pfsolve(3, radius=r, tol=TOLERANCE)[0] for r in case.radii[-8:])
        cells = ["–", "–"]
        if theirs := fastest(climb("glmnet", case, {TOLERANCE: args.cap}), TOLERANCE):
            # They take turns, so that a slow spell of the machine hits them alike.
            for _ in range(3 if theirs.seconds < 1 else 0):
                given = min(
                    given, case.time_pfsolve(radius=None, radii=case.radii, tol=TOLERANCE)[0]
                )
                theirs = min([theirs, *rerun("glmnet", case, theirs)])
            cells = [milliseconds(theirs.seconds), f"**{theirs.seconds / given:.2f}×**"]
        rows.append(
            [
                f"{problem.data}, {problem.set}",
                milliseconds(hardest),
                f"{milliseconds(given)} (**{given / hardest:.1f}×**)",
                f"{milliseconds(found)} (**{found / hardest:.1f}×**)",
                *cells,
            ]
        )
    print_table(["ms", "hardest fit", "path", "path and its grid", "glmnet", "speed-up"], rows)


if __name__ == "__main__":
    main()
