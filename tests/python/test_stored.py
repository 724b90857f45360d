"""What users have stored with each format version. These files are never rewritten."""

import json
import os
import pickle
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

VERSION1 = Path(__file__).parents[1] / "fixtures/version1"
VERSION2 = VERSION1.with_name("version2")
# The least squares fit of data.svm, whose rows are these labels exactly.
LABELS = [3, -1, 1, 6.5]


def predictions(pfsolve, data, model):
    return pfsolve.json("predict", VERSION1 / data, "--model", VERSION1 / model)["predictions"]


def test_version_1_models_and_data(pfsolve):
    for data in ["data.svm", "data.pfd"]:
        assert predictions(pfsolve, data, "linear.json") == pytest.approx(LABELS)
    for data in ["lists.svm", "lists.pfd"]:
        assert predictions(pfsolve, data, "multilabel.json") == [[1, 2, 3], [], [2]]
    # Both singular values, 5 and 2, shrink by 1.
    assert predictions(pfsolve, "ratings.csv", "completion.json") == pytest.approx(
        [2.5, 1.5, 1.5, 2.5], abs=1e-4
    )


def test_version_1_checkpoints(pfsolve):
    shutil.copy(VERSION1 / "checkpoint.json", "state")
    stored = json.loads(Path("state").read_text())["state"]["curve"]["points"]
    summary, _ = pfsolve.train(
        VERSION1 / "data.svm", "--radii 1,9 --folds 2 --checkpoint state --resume"
    )
    assert [p["seconds"] for p in summary["search"]["points"]] == [p["seconds"] for p in stored]
    shutil.copy(VERSION1 / "completion-checkpoint.json", "state")
    done = pfsolve(
        "complete",
        VERSION1 / "ratings.csv",
        "--radius 5 --no-biases --checkpoint state --resume --json",
    )
    assert json.loads(done.stdout)["epochs"] == 0


def test_version_1_pickles():
    classifier, completion = pickle.loads((VERSION1 / "estimators.pickle").read_bytes())
    assert (
        list(classifier.predict([[-5], [5]])) == ["no", "yes"]
        and classifier.get_params()["radius"] == 2
    )
    assert completion.predict_pairs([0], [0]) == pytest.approx(2.5, abs=1e-4)


def test_version_2_data_and_models_with_names(pfsolve):
    # y = 2x, and 3 more where the size is big. The gap in x is its weighted mean, 2.5.
    for data in ["table.csv", "table.pfd"]:
        told = predictions(pfsolve, VERSION2 / data, VERSION2 / "table.json")
        assert told == pytest.approx([5, 4, 8, 8, 9])
    summary, model = pfsolve.train(VERSION2 / "table.pfd", "--loss squared --set none")
    assert model["table"]["weights"] == "w" and summary["objective"] < 1e-3
    assert pfsolve.train(VERSION2 / "words.pfd", "--radius 1")[1]["class_names"] == ["ham", "spam"]
    # The matrix has rank 1 in standard units, and the radius holds it.
    told = predictions(pfsolve, VERSION2 / "ratings.csv", VERSION2 / "completion.json")
    assert told == pytest.approx([2000, 0.1, 2010, 0.3], rel=1e-4)


def test_ids_that_version_1_read_as_latin_1(pfsolve):
    model = json.loads((VERSION1 / "completion.json").read_text())
    model["users"]["ids"][0] = b"\x80 5".decode("latin-1")
    Path("model.json").write_text(json.dumps(model))
    Path("pairs").write_bytes(b"\x80 5," + model["items"]["ids"][0].encode())
    assert float(pfsolve("predict pairs --model model.json").stdout) == pytest.approx(2.5, abs=1e-4)


def test_the_host_programs_locale_changes_nothing(tmp_path):
    subprocess.run(
        ["localedef", "-i", "de_DE", "-f", "UTF-8", tmp_path / "de_DE.UTF-8"], check=True
    )
    script = """
import locale, sys, pfsolve
locale.setlocale(locale.LC_ALL, "de_DE.UTF-8")
assert locale.localeconv()["decimal_point"] == ","
pfsolve.load_model(sys.argv[1]).save(sys.argv[2])
"""
    command = [sys.executable, "-c", script, VERSION1 / "linear.json", tmp_path / "again"]
    subprocess.run(command, check=True, env=os.environ | {"LOCPATH": str(tmp_path)})
    assert (
        json.loads((tmp_path / "again").read_text())["coef"]
        == json.loads((VERSION1 / "linear.json").read_text())["coef"]
    )
