import json
from pathlib import Path

import pytest


@pytest.fixture
def model(pfsolve):
    """The model y = x0/2 + x1, from a file that counts features from 0."""
    Path("train").write_text("2 0:2\n4 1:2\n")
    radius = 5**0.5 / 2  # half the norm of the exact fit
    return pfsolve.train(f"train --loss squared --no-intercept --radius {radius} --tol 1e-9")[1]


def test_classes_are_predicted_in_the_users_labels(pfsolve):
    Path("train").write_text("7 1:1\n2.5 1:-1\n")
    Path("test").write_text("7 1:3\n7 1:-3\n2.5 1:-1\n2.5 1:-2\n")
    pfsolve.train("train --radius 1")
    assert "accuracy 75.00%" in pfsolve("predict test --model model.json --output out").stdout
    assert Path("out").read_text() == pfsolve("predict test --model model.json").stdout
    assert Path("out").read_text() == "7\n2.5\n2.5\n2.5\n"


def test_the_index_base_comes_from_the_model(pfsolve, model):
    assert model["index_base"] == 0
    Path("test").write_text("0 1:3 9:7\n")
    done = pfsolve("predict test --model model.json --json")
    result = json.loads(done.stdout)
    assert result["predictions"] == pytest.approx([3], abs=1e-3)
    assert result["rmse"] == pytest.approx(3, abs=1e-3)
    assert done.stderr.count("not in the training file") == 1


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"format_version": 99}, "newer"),
        ({"intercept": []}, "differ in length"),
        ({"coef": [{"index": [5], "value": [1]}]}, "an index"),
        ({"coef": [{"index": [1, 0], "value": [1, 1]}]}, "ascend"),
        ({"classes": [1]}, "classes"),
        ({"coef": "none"}, "damaged"),
    ],
)
def test_a_damaged_model_is_refused_by_name(pfsolve, model, change, cause):
    Path("bad.json").write_text(json.dumps(model | change))
    message = pfsolve("predict train --model bad.json", code=1).stderr
    assert "bad.json" in message and cause in message


@pytest.mark.parametrize(
    "text", ['{"format_version": 1, "co', "1 1:1\n", '{"a":' + "[" * 100000], ids=len
)
def test_a_cut_or_foreign_model_is_refused(pfsolve, model, text):
    Path("bad.json").write_text(text)
    assert (
        "bad.json: not a pfsolve model" in pfsolve("predict train --model bad.json", code=1).stderr
    )
