"""What `train` and `complete` do without a radius or a grid, and fits that run side by side."""

import json
from pathlib import Path

import numpy as np
import pytest
from reference import sample, write

ENDLESS = "--solver online --learner ofw --tol 1e-300 --epochs 1e12"


def without_times(curve):
    return [point | {"seconds": 0} for point in curve["points"]]


@pytest.mark.parametrize(
    ("loss", "constraint"),
    [("logistic", "l1"), ("squared", "l1"), ("hinge", "l2"), ("multinomial", "l2")],
)
def test_a_few_radii_choose_as_well_as_the_whole_grid(pfsolve, loss, constraint):
    x, y = sample(loss, rows=1500, columns=500)
    data, flags = write("data", x, y), f"--loss {loss} --set {constraint}"
    summary, _ = pfsolve.train(data, flags)
    assert summary["status"] == "converged" and len(summary["search"]["points"]) < 20
    assert all(len(point["scores"]) == 5 for point in summary["search"]["points"])
    radii = summary["radius"] * np.geomspace(1 / 8, 8, 13)
    grid = pfsolve.json("cv", data, flags, "--radii", ",".join(map(str, radii)))
    best = next(point for point in grid["points"] if point["radius"] == grid["best_radius"])
    assert abs(grid["points"][6]["score"] - best["score"]) < best["standard_error"]


def test_a_feature_of_a_far_smaller_scale_is_still_found(pfsolve):
    random = np.random.default_rng(0)
    x = random.normal(size=(3000, 2))
    y = x @ [1, 2] + 0.01 * random.normal(size=3000)
    _, model = pfsolve.train(write("data", x * [1, 1e-5], y))
    assert model["coef"][0]["value"] == pytest.approx([1, 2e5], rel=0.01)


def test_a_grid_that_is_asked_for_is_tried(pfsolve):
    data = write("data", *sample("logistic", rows=3000, columns=200))
    short, asked = (pfsolve.train(data, flags)[0]["search"] for flags in ("", "--grid 30"))
    assert asked["points"][0]["radius"] < short["points"][0]["radius"] / 4
    assert len(pfsolve.json("cv", data)["points"]) == 30


@pytest.mark.parametrize("loss", ["multinomial", "logistic"])
def test_fits_side_by_side_give_the_bits_of_fits_in_turn(pfsolve, loss):
    data = write("data", *sample("multinomial", rows=1500, columns=20))
    runs = [
        pfsolve.train(data, f"--loss {loss}", flags)
        for flags in ("--threads 1", "--threads 2", "--threads 2 --checkpoint state")
    ]
    for summary, model in runs[1:]:
        assert model == runs[0][1]
        assert without_times(summary["search"]) == without_times(runs[0][0]["search"])


def test_a_label_of_every_row_is_always_predicted_on_any_threads(pfsolve):
    Path("data").write_text("1,2,3 1:1\n1,2 1:2\n1,2,4 1:3\n")
    one, two = (pfsolve.train(f"data --radius 1 --threads {n}")[1] for n in (1, 2))
    lines = pfsolve("predict data --model model.json").stdout.split()
    assert one == two and [line[:3] for line in lines] == ["1,2"] * 3


@pytest.mark.parametrize("limit", [1e-9, 0.5])
@pytest.mark.parametrize("more", ["--loss multinomial", "--loss logistic", "--validation data"])
def test_the_time_limit_ends_a_search_and_says_so(pfsolve, limit, more):
    # The folds' fits can reach no tolerance that is asked of them, so only the limit ends them.
    x, y = sample("multinomial", rows=1500, columns=300)
    flags = f"--set l1 --time-limit {limit} {ENDLESS} --json --model model.json"
    done = pfsolve("train", write("data", x, y), flags, more)
    summary = json.loads(done.stdout)
    assert summary["search"]["timed_out"] and "ended the search for a radius" in done.stderr
    assert summary["radius"] > 0 and summary["gap"] >= 0 and Path("model.json").exists()


def test_a_search_that_timed_out_goes_on_from_its_checkpoint(pfsolve):
    data = write("data", *sample("multinomial", rows=1500, columns=300))
    flags = "--set l1 --checkpoint state --resume"
    assert pfsolve.train(data, flags, ENDLESS, "--time-limit 1")[0]["search"]["timed_out"]
    resumed, whole = pfsolve.train(data, flags)[0], pfsolve.train(data, "--set l1")[0]
    assert not resumed["search"]["timed_out"] and resumed["radius"] == whole["radius"]


def test_the_time_limit_ends_the_search_of_a_completion(pfsolve):
    random = np.random.default_rng(0)
    np.savetxt("ratings", random.integers(50, size=(1000, 3)), "%d")
    done = pfsolve("complete ratings --time-limit 1e-9 --json")
    assert json.loads(done.stdout)["search"]["timed_out"]
    assert "ended the search for a radius" in done.stderr
