"""Time to an excess of 1e-4 and 1e-6 × the null objective, beside the solvers that people use."""

from __future__ import annotations

import argparse
import copy
import re
import statistics
import sys
from dataclasses import dataclass
from pathlib import Path

from ladder import Run, climb, fastest, rerun
from penalised import EASY, GENERATED, HARD, UNSEEN, PenalisedCase
from reporting import milliseconds, print_machine, print_table
from solvers import SOLVERS

TARGETS = (1e-4, 1e-6)
TABLES = {"main": EASY + HARD, "unseen": UNSEEN, "generated": GENERATED}
# LIBLINEAR's multicore build runs only in the column for two threads.
PEERS = [name for name in SOLVERS if name not in ("copt", "SPGL1", "CVXPY", "LIBLINEAR multicore")]
# Below this, runs are short enough for the winner and pfsolve to take further turns.
TURN_SECONDS = 1.0


@dataclass
class Contest:
    """One problem at one target. Without a peer that gets there, it has no ratio."""

    ours: float
    ours_on_two: float
    peer: str = ""
    theirs: Run | None = None
    theirs_on_two: float = 0.0

    def ratio(self) -> float | None:
        return self.theirs.seconds / self.ours if self.theirs else None

    def ratio_on_two(self) -> float | None:
        return self.theirs_on_two / self.ours_on_two if self.theirs else None

    def cells(self) -> list[str]:
        if not self.theirs:
            return [milliseconds(self.ours), "–", "–", "–"]
        theirs = f"{milliseconds(self.theirs.seconds)}, {self.peer}"
        ratios = [f"**{self.ratio():.2f}×**", f"{self.ratio_on_two():.2f}×"]
        return [milliseconds(self.ours), theirs, *ratios]


def our_run(case: PenalisedCase, target: float, threads: int) -> tuple[float, float]:
    seconds, w, b = case.run_pfsolve(tol=target, threads=threads)
    assert case.excess(w, b) <= target, f"{case.stated}: pfsolve missed its tolerance"
    return seconds, case.excess(w, b)


def take_turns(case: PenalisedCase, target: float, contest: Contest) -> None:
    """So that a slow spell of the machine hits both alike. Then the winner gets two threads."""
    assert contest.theirs
    for _ in range(2 if contest.theirs.seconds < TURN_SECONDS else 0):
        again = [contest.theirs, *rerun(contest.peer, case, contest.theirs)]
        contest.theirs = fastest(again, target) or contest.theirs
        contest.ours = min(contest.ours, our_run(case, target, 1)[0])
        contest.ours_on_two = min(contest.ours_on_two, our_run(case, target, 2)[0])
    shared = copy.copy(case)
    shared.threads = 2
    threaded = {"LIBLINEAR": "LIBLINEAR multicore"}.get(contest.peer, contest.peer)
    serial = contest.peer in ("LIBLINEAR dual", "glmnet", "skglm", "celer")
    runs = [contest.theirs, *([] if serial else rerun(threaded, shared, contest.theirs))]
    contest.theirs_on_two = (fastest(runs, target) or contest.theirs).seconds


def race(case: PenalisedCase, cap: float) -> dict[float, Contest]:
    contests, caps, least_excess = {}, {}, 0.0
    for target in TARGETS:
        seconds, excess = our_run(case, target, 1)
        contests[target] = Contest(seconds, our_run(case, target, 2)[0])
        caps[target] = min(cap, 1 + 30 * seconds)
        least_excess = min(least_excess, excess)
    # A reference that pfsolve beats by more than a target cannot show who has reached it.
    caps = {target: seconds for target, seconds in caps.items() if least_excess > -target}
    # The order only saves time, since the fastest so far is the others' cap.
    order = sorted(PEERS, key=lambda name: not name == case.stated.reference_peer() == "adelie")
    for name in order if caps else []:
        runs = climb(name, case, caps)
        for target in caps:
            contest, run = contests[target], fastest(runs, target)
            if run and (not contest.theirs or run < contest.theirs):
                contest.peer, contest.theirs, caps[target] = name, run, run.seconds
    for target, contest in contests.items():
        if contest.theirs:
            take_turns(case, target, contest)
    return contests


def print_means(contests: list[Contest], label: str) -> None:
    ratios = [ratio for contest in contests if (ratio := contest.ratio())]
    on_two = [ratio for contest in contests if (ratio := contest.ratio_on_two())]
    if ratios:
        print(
            f"{label}: {statistics.geometric_mean(ratios):.2f}× on {len(ratios)} problems, "
            f"least {min(ratios):.2f}×, slower on {sum(ratio < 1 for ratio in ratios)}; "
            f"{statistics.geometric_mean(on_two):.2f}× on two threads."
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="a folder of LIBSVM files")
    parser.add_argument("--table", choices=TABLES, default="main")
    parser.add_argument("--only", default="", help="a regex on the problems' names")
    parser.add_argument("--cap", type=float, default=30, help="seconds that a peer's run may take")
    args = parser.parse_args()
    print_machine("skglm", "celer", "cyanure", "scikit-learn", "python-glmnet")
    rows, results = [], []
    for stated in TABLES[args.table]:
        if re.search(args.only, str(stated)):
            results.append(contests := race(PenalisedCase(args.data, stated), args.cap))
            rows.append([str(stated), *(cell for own in contests.values() for cell in own.cells())])
            print(*rows[-1], sep=" | ", file=sys.stderr, flush=True)
    columns = ["fastest peer", "speed-up", "2 threads"]
    print_table(["ms", "to 1e-4", *columns, "to 1e-6", *columns], rows)
    print()
    for target in TARGETS:
        print_means([contests[target] for contests in results], f"To {target:.0e}")


if __name__ == "__main__":
    main()
