"""The cost of a 30-radius path, against its hardest single fit and against glmnet's path."""

from __future__ import annotations

import argparse
from pathlib import Path

from ladder import Peer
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
    parser.add_argument("--cap", type=float, default=8, help="seconds for one run of glmnet")
    args = parser.parse_args()
    print_machine("python-glmnet")
    rows, peer = [], Peer("glmnet")
    for problem in PROBLEMS:
        case = PathCase(args.data, problem)
        found, _ = case.time_pfsolve(radius=None, tol=TOLERANCE)
        given, curve = case.time_pfsolve(radius=None, radii=case.radii, tol=TOLERANCE)
        assert all(point["status"] == "converged" for point in curve["points"])
        hardest = max(case.time_pfsolve(3, radius=r, tol=TOLERANCE)[0] for r in case.radii[-8:])
        theirs = peer.measure(case.save(), TOLERANCE, args.cap)
        assert theirs is not None
        over = "> " * (not theirs.reached)
        rows.append(
            [
                f"{problem.data}, {problem.set}",
                milliseconds(hardest),
                f"{milliseconds(given)} (**{given / hardest:.1f}×**)",
                f"{milliseconds(found)} (**{found / hardest:.1f}×**)",
                over + milliseconds(theirs.seconds),
                f"**{over}{theirs.seconds / given:.1f}×**",
            ]
        )
    peer.close()
    print_table(["ms", "hardest fit", "path", "path and its grid", "glmnet", "speed-up"], rows)


if __name__ == "__main__":
    main()
