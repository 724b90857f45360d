"""Linear constraints on the command line, alone and with its other features."""

import json
import re
from pathlib import Path

import cvxpy as cp
import numpy as np
import pytest
from reference import coefficients, sample, write

X, Y = sample("squared")
FLAGS = "data --set l1 --tol 1e-10 --subject-to @rules"


@pytest.fixture(autouse=True)
def files(pfsolve):
    write("data", X, Y)
    Path("rules").write_text("x1 + x2 = 1\nx3 <= x4 <= x5\n")


def optimum(radius, weights=None):
    w = cp.Variable(6)
    shares = np.full(len(Y), 1 / len(Y)) if weights is None else weights / weights.sum()
    objective = shares @ cp.square(X @ w + cp.Variable() - Y) / 2
    rules = [w[0] + w[1] == 1, w[2] <= w[3], w[3] <= w[4], cp.norm1(w) <= radius]
    return pytest.approx(cp.Problem(cp.Minimize(objective), rules).solve(cp.CLARABEL), abs=1e-7)


def meets_the_rules(model):
    w = coefficients(model)[:, 0]
    return abs(w[0] + w[1] - 1) < 1e-14 and np.diff(w[2:5]).min() > -1e-14


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_file_may_have_comments_repeats_and_rows_that_follow_from_others(pfsolve, encoding):
    text = "# shares\r\n2(x1 + x2) == 2  # twice\r\n\r\nx5 ≥ x4\r\nx3 <= x5\r\nsum(x1..x2) = 1"
    Path("more").write_bytes(text.encode(encoding))
    summary, model = pfsolve.train(FLAGS, "--radius 2 --subject-to @more --subject-to x3<=x4")
    assert summary["objective"] == optimum(2) and meets_the_rules(model)
    assert [c["text"] for c in summary["constraints"]] == [
        *("x1 + x2 = 1", "x3 <= x4", "x4 <= x5"),
        *("2(x1 + x2) == 2", "x5 ≥ x4", "x3 <= x5", "sum(x1..x2) = 1", "x3<=x4"),
    ]


def test_features_are_numbered_as_in_the_file(pfsolve):
    Path("zero").write_text("3 0:1\n1 1:1\n")
    summary, model = pfsolve.train(
        "zero --loss squared --no-intercept --set none --tol 1e-12",
        "--subject-to x0<=2 --subject-to x1>=-4",
    )
    assert coefficients(model)[:, 0] == pytest.approx([2, 1])
    told = [(c["slack"], c["multiplier"]) for c in summary["constraints"]]
    assert np.array(told) == pytest.approx(np.array([(0, 0.5), (5, 0)]), abs=1e-6)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("x1 + x7 = 1", "character 6: no feature is called 'x7'.*nearest name is 'x6'"),
        ("x0 = 1", "they are x1 to x6"),
        ("x1 + = 2", "character 6: expected a number"),
        ("x1 < 2", "character 4: .*write <="),
        ("x1*x2 <= 1", "character 3: a constraint must be linear"),
        ("summ(*) = 1", "the only one is 'sum'"),
        ("x1 + x2", "at its end: expected"),
    ],
)
def test_a_typing_error_has_its_place(pfsolve, text, cause):
    assert re.search(cause, pfsolve("train data --subject-to", Path(text), code=2).stderr)
    Path("rules").write_text(f"# first\nx1 >= 0\n{text}\n")
    assert re.search(f"rules:3: .*{cause}", pfsolve("train", FLAGS, code=1).stderr)


@pytest.mark.parametrize(
    ("flags", "named", "other"),
    [
        ("--subject-to x3>=1 --subject-to x5<=0", {"x3>=1", "x5<=0", "x3 <= x4", "x4 <= x5"}, ""),
        ("--subject-to x6=0 --upper 0.4", {"x1 + x2 = 1"}, "the bounds"),
        ("--radius 0.9", {"x1 + x2 = 1"}, "the set"),
    ],
)
def test_a_conflict_names_only_what_is_in_it(pfsolve, flags, named, other):
    message = pfsolve("train", FLAGS, flags, "--model model.json", code=2).stderr
    (line,) = (line for line in message.splitlines() if "conflict" in line)
    assert set(line.split("'")[1::2]) == named and other in line
    assert not Path("model.json").exists()


@pytest.mark.parametrize("radius", ["", "--radius 1e18"])
def test_no_radius_hides_a_conflict(pfsolve, radius):
    Path("rules").write_text("x1 >= 1\nx1 + x2 <= 0\nx2 >= 0\n")
    message = pfsolve("train data --set l2 --subject-to @rules", radius, code=2).stderr
    assert "meet 'x1 >= 1', 'x1 + x2 <= 0' and 'x2 >= 0' at once" in message


def test_a_path_begins_at_a_radius_that_meets_the_constraints(pfsolve):
    points = pfsolve.json("path", FLAGS, "--grid 4")["points"]
    assert len(points) == 4 and 1 <= points[0]["radius"] < 1.1
    for point in points:
        assert point["objective"] == optimum(point["radius"])
    assert points[-1]["objective"] == optimum(1000)


def test_the_radius_is_chosen_under_the_constraints_and_the_weights(pfsolve):
    np.savetxt("weights", weights := np.arange(len(Y)) % 3)
    summary, model = pfsolve.train(FLAGS, "--grid 5 --weights weights")
    assert summary["objective"] == optimum(summary["radius"], weights) and meets_the_rules(model)
    points = pfsolve.json("cv", FLAGS, "--grid 5 --weights weights")["points"]
    assert summary["radius"] == min(points, key=lambda p: np.mean(p["scores"]))["radius"]


@pytest.mark.parametrize("flags", ["--solver online", "--learner ftal"])
def test_online_methods_give_the_model_and_its_matching_penalty(pfsolve, flags):
    summary, model = pfsolve.train("data --set l1 --subject-to @rules --radius 3 --tol 1e-5", flags)
    assert summary["status"] == "converged" and meets_the_rules(model)
    assert -1e-7 <= summary["objective"] - optimum(3).expected <= summary["gap"] + 1e-7
    slope = (optimum(2.99).expected - optimum(3.01).expected) / 0.02
    assert summary["penalty"] == pytest.approx(slope, rel=0.05)


def test_a_run_that_was_stopped_is_feasible_and_resumes(pfsolve):
    flags = f"{FLAGS} --radius 2 --checkpoint state"
    early, model = pfsolve.train(flags, "--epochs 2")
    assert early["status"] == "epoch_limit" and meets_the_rules(model)
    for change in ["--subject-to x6=0", "--ridge 1", "--lower -9"]:
        assert "another problem" in pfsolve("train", flags, change, "--resume", code=1).stderr
    late, model = pfsolve.train(flags, "--resume")
    assert late["objective"] == optimum(2) and meets_the_rules(model)
    # With no pass to spare, the answer is the checkpoint's model.
    assert pfsolve.train(flags, "--resume --epochs 1")[0]["objective"] == optimum(2)


def test_a_warm_start_need_not_meet_the_constraints(pfsolve):
    pfsolve("train data --radius 5 --model start.json")
    assert meets_the_rules(pfsolve.train(FLAGS, "--radius 2 --warm-start start.json --epochs 1")[1])


def test_the_model_file_keeps_the_constraints_and_infinite_bounds(pfsolve):
    pfsolve.train(FLAGS, "--radius 2 --lower=-inf,0,0,0,0,-1")
    stored = json.loads(Path("model.json").read_text(), parse_constant=pytest.fail)["problem"][
        "set"
    ]
    assert stored["lower"] == ["-inf", 0, 0, 0, 0, -1]
    row = {"text": "x3 <= x4", "index": [2, 3], "value": [1, -1], "lower": "-inf", "upper": 0}
    assert stored["subject_to"][1] == row
    assert "x1 + x2 = 1" in pfsolve("inspect model.json").stdout


def test_the_summary_abridges_a_long_constraint(pfsolve):
    text = " + ".join(f"0.125*x{j}" for j in range(1, 31)) + " <= 7.5"
    Path("limits").write_text(text)
    done = pfsolve("train", pfsolve.example, "--radius 1 --subject-to @limits")
    (line,) = (line for line in done.stdout.splitlines() if line.startswith("subject to"))
    assert "0.125*x1 + " in line and " ... " in line and "x30 <= 7.5: slack" in line
    assert len(line) < len(text)
