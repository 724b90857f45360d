"""The table of parameters, as each front end shows it."""

from dataclasses import fields

import numpy as np
import pfsolve as package
import pytest
from pfsolve import _core
from pfsolve._requests import SetParameters

SETS, LOSSES = _core.set_parameters(), _core.loss_parameters()


def test_the_keywords_are_the_tables_parameters():
    keywords = {field.name for field in fields(SetParameters)}
    assert keywords ^ {*SETS} == {"nonnegative", "radius", "subject_to"}
    regressor, classifier = package.ConstrainedRegressor(), package.ConstrainedClassifier()
    assert {*SETS} <= {*regressor.get_params()} & {*classifier.get_params()}
    assert {*regressor.get_params()} ^ {*classifier.get_params()} == {*LOSSES, "class_weight"}


def test_the_help_and_the_manual_name_every_parameter(pfsolve):
    options = pfsolve.options("train")
    command_line = (pfsolve.root / "docs/command-line.md").read_text()
    python = (pfsolve.root / "docs/python.md").read_text()
    for name in SETS | LOSSES:
        option = "--" + name.replace("_", "-")
        assert option in options and f"`{option}" in command_line and f"`{name}`" in python


@pytest.mark.parametrize(
    ("keywords", "described"),
    [
        (
            {"loss": "huber", "delta": 2, "constraint": "k-sparse", "k": 2, "signs": [1, 0, -1]},
            "huber loss, delta 2, set k-sparse, k 2, radius 1, with signs",
        ),
        (
            {"loss": "quantile", "quantile": 0.25, "constraint": "group", "p": 3, "q": 2},
            "quantile loss, quantile 0.25, set group, p 3, q 2, radius 1,",
        ),
        ({"constraint": "group", "groups": [[0, 1, 2]]}, "set group, radius 1, with groups"),
        ({"constraint": "l1", "feature_weights": [1, 2, 3]}, "radius 1, with feature weights"),
        ({"constraint": "box", "lower": [-1, 0, -2], "upper": [2]}, "with lower and upper"),
    ],
)
def test_parameters_reach_the_file_and_its_description_whole(pfsolve, keywords, described):
    x = np.random.default_rng(0).normal(size=(20, 3))
    package.ConstrainedRegressor(**keywords, free=[1]).fit(x, x.sum(1)).save("model.json")
    assert package.load_model("model.json").get_params().items() >= keywords.items()
    assert described in pfsolve("inspect", "model.json").stdout
    problem = pfsolve.json("inspect", "model.json")["problem"]
    stored = problem["loss"] | problem["set"]
    assert all(stored[key] == value for key, value in keywords.items() if key in SETS | LOSSES)


def test_a_subclass_may_make_a_parameter_a_property():
    class Upper(package.ConstrainedRegressor):
        quantile = property(lambda self: 0.9, lambda self, value: None)

    model = Upper(loss="quantile", radius=1.0).fit(np.zeros((11, 1)), np.arange(11.0))
    assert model.intercept_ == pytest.approx(9)
