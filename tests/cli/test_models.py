"""Fits without a radius, with offsets, and with several targets."""

import json
from pathlib import Path

import numpy as np
import pytest
from reference import coefficients, sample, scores, write
from sklearn.linear_model import LinearRegression, PoissonRegressor


def predict(pfsolve, flags):
    return pfsolve.json("predict data --model model.json", flags)


# In the second, only the last row is separated from the rest, and the infimum is 2/3 ln 2.
@pytest.mark.parametrize(
    ("rows", "infimum"),
    [("1 1:1\n1 1:2\n-1 1:-1\n-1 1:-3\n", 0), ("1 1:1\n-1 1:1\n1 1:1 2:1\n", 2 / 3 * np.log(2))],
)
def test_separable_data_is_told_of_and_gets_a_radius_that_works(pfsolve, rows, infimum):
    Path("data").write_text(rows)
    done = pfsolve("train data --set none --json")
    summary = json.loads(done.stdout)
    assert not summary["attained"] and 0 < summary["objective"] - infimum <= summary["gap"]
    advice = f"--set l2 --radius {summary['suggested_radius']:g}"
    assert "not attained" in done.stderr and advice in done.stderr
    for flags in (advice, "--set none --ridge 0.1"):
        summary, _ = pfsolve.train("data", flags)
        assert summary["attained"] and summary["objective"] < summary["null_objective"]
    assert pfsolve.train("data --set none --loss hinge")[0]["attained"]


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("train --set l1 --penalty 1 --radius 1", "not both"),
        ("train --set l1 --penalty=-1", "must be positive"),
        ("train --set simplex --penalty 1", "no norm"),
        ("path --set l1 --penalty 1 --radii 1,2", "no radii to try"),
        ("path --set l1 --penalty 1 --grid 4", "--penalties auto"),
        ("cv --set l1 --penalties 1,2 --radii 1,2", "not both"),
        ("cv --set l1 --penalties 1,2 --penalty 1", "not both"),
        ("cv --set l1 --penalties 1,2 --grid 4", "not with a list"),
        ("cv --set l1 --penalties 1,0", "must be positive"),
        ("cv --set simplex --penalties auto", "no norm"),
        ("train --set l1 --penalties auto --radius 1", "--radius gives one"),
        ("cv --set none", "no radius to vary"),
        ("train --offsets numbers --validation data", "--validation-offsets"),
        ("train --targets numbers --validation data", "--validation-targets"),
        ("train --offsets numbers --loss multinomial", "all classes alike"),
    ],
)
def test_options_that_do_not_go_together_are_refused(pfsolve, words, cause):
    command, flags = words.split(maxsplit=1)
    Path("data").write_text("1 1:1\n2 2:1\n3 1:2\n")
    Path("numbers").write_text("1\n2\n3\n")
    assert cause in pfsolve(command, "data", flags, code=2).stderr


def test_an_offset_is_a_logarithm_of_exposure(pfsolve):
    x, y = sample("poisson")
    exposure = 1.0 + np.arange(len(y)) % 4
    np.savetxt("offsets", np.log(exposure))
    pfsolve.train(write("data", x, y), "--loss poisson --set none --offsets offsets --tol 1e-12")
    theirs = PoissonRegressor(alpha=0, solver="newton-cholesky", tol=1e-12)
    means = exposure * theirs.fit(x, y / exposure, exposure).predict(x)
    assert predict(pfsolve, "--offsets offsets")["predictions"] == pytest.approx(means, rel=1e-5)
    assert "give --offsets" in pfsolve("predict data --model model.json").stderr


@pytest.mark.parametrize("held_out", ["", "--validation data"])
def test_offsets_follow_their_rows_through_a_search(pfsolve, held_out):
    x, y = sample("squared")
    np.savetxt("offsets", offsets := np.arange(len(y)) % 7 * 10.0)
    flags = "--set l1 --radii 0.5,2,8 --tol 1e-12"
    plain, _ = pfsolve.train(write("data", x, y), flags, held_out)
    flags += " --validation-offsets offsets" * bool(held_out)
    moved, _ = pfsolve.train(write("data", x, y + offsets), flags, "--offsets offsets", held_out)
    for ours, theirs in zip(*(run["search"]["points"] for run in (moved, plain)), strict=True):
        assert ours["scores"] == pytest.approx(theirs["scores"], rel=1e-5)


@pytest.mark.parametrize("separator", [" ", "\t", ", ", ","])
def test_several_targets_get_one_output_each(pfsolve, separator):
    x, y = sample("squared")
    np.savetxt("targets", targets := np.c_[y, x[:, 0] - y, np.sin(y)], delimiter=separator)
    _, model = pfsolve.train(write("data", x, 0 * y), "--targets targets --set none --tol 1e-12")
    theirs = LinearRegression().fit(x, targets)
    assert coefficients(model) == pytest.approx(theirs.coef_.T, abs=1e-5)
    told = predict(pfsolve, "--targets targets")
    assert np.array(told["predictions"]) == pytest.approx(scores(model, x))
    assert told["rmse"] == pytest.approx(np.sqrt(np.mean((theirs.predict(x) - targets) ** 2)))


@pytest.mark.parametrize(
    ("option", "text", "cause"),
    [
        ("--offsets", "1\n2\n", "2 offsets, but the data has 3 rows"),
        ("--offsets", "1\ninf\n2\n", "file:2: 'inf'"),
        ("--targets", "1 2\n3 4\n", "2 lines of targets, but the data has 3 rows"),
        ("--targets", "1 2\n3\n5 6\n", "file:2: '3': this line has 1 target"),
        ("--targets", "1 2\n3 n/a\n5 6\n", "file:2: 'n/a'"),
    ],
)
def test_a_bad_file_of_rows_is_refused(pfsolve, option, text, cause):
    Path("data").write_text("0.5 1:1\n2 2:1\n3 1:2\n")
    Path("file").write_text(text)
    assert cause in pfsolve("train data", option, "file", code=1).stderr
