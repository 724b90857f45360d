import bz2
import gzip
import json
import lzma
import re
import resource
import signal
import subprocess
from pathlib import Path

import numpy as np
import pytest
from reference import LOSSES
from scipy.optimize import minimize
from sklearn.datasets import load_svmlight_file


@pytest.mark.parametrize("loss", ["logistic", "squared", "squared-hinge"])
@pytest.mark.parametrize("p", [1.5, 2])
@pytest.mark.parametrize(("solver", "tol"), [("online", 1e-4), ("auto", 1e-8)])
def test_the_model_is_within_its_gap_of_scipys_optimum(pfsolve, loss, p, solver, tol):
    x, y = load_svmlight_file(pfsolve.example)

    def risk(point):
        return LOSSES[loss](x @ point[:-1, None] + point[-1], y).mean()

    ball = {"type": "ineq", "fun": lambda point: 0.4**p - np.sum(np.abs(point[:-1]) ** p)}
    reference = minimize(risk, np.zeros(31), constraints=ball, options={"ftol": 1e-13}).x
    reference[:-1] *= min(1, 0.4 / np.linalg.norm(reference[:-1], p))  # it may end just outside
    flags = f"--loss {loss} --set lp --p {p} --radius 0.4 --solver {solver} --tol {tol}"
    summary, model = pfsolve.train(pfsolve.example, flags)
    point = np.array(model["coef"][0]["value"] + model["intercept"])
    assert summary["status"] == "converged"
    assert np.linalg.norm(point[:-1], p) <= 0.4 * (1 + 1e-12)
    assert summary["objective"] == pytest.approx(risk(point), abs=1e-13)
    assert -1e-8 <= risk(point) - risk(reference) <= summary["gap"]
    assert summary["gap"] <= tol * summary["null_objective"]


def test_results_go_to_stdout_and_progress_to_stderr(pfsolve):
    done = pfsolve("train", pfsolve.example)
    assert re.search(r"^status +converged$", done.stdout, re.M) and "certified gap" in done.stdout
    assert all(column in done.stderr for column in ["objective", "gap", "seconds"])
    assert pfsolve("train", pfsolve.example, "--quiet").stderr == ""


def test_the_summary_shows_stages_and_the_constraint(pfsolve):
    tight = pfsolve("train", pfsolve.example, "--set l1 --radius 1").stdout
    assert "corrective" in tight and re.search(r"^constraint +active; .* penalty", tight, re.M)
    slack = pfsolve("train", pfsolve.example, "--loss squared --radius 1000").stdout
    assert re.search(r"^constraint +not active", slack, re.M)
    summary, _ = pfsolve.train(pfsolve.example, "--loss squared --radius 1000")
    assert (summary["constraint_active"], summary["penalty"]) == (False, 0)
    assert sum(stage["epochs"] for stage in summary["stages"]) == pytest.approx(summary["epochs"])


def test_a_limit_gives_a_model_and_a_warning(pfsolve):
    done = pfsolve("train", pfsolve.example, "--epochs 2 --model m.json")
    assert "warning: not converged" in done.stderr
    assert json.loads(Path("m.json").read_text())["status"] == "epoch_limit"


@pytest.mark.parametrize("codec", [gzip, bz2, lzma])
def test_archives_read_as_the_plain_file_unless_cut(pfsolve, codec):
    text = pfsolve.example.read_bytes()
    _, plain = pfsolve.train(pfsolve.example, "--radius 1")
    packed = codec.compress(text[:5000]) + codec.compress(text[5000:])  # as parallel packers write
    assert pfsolve.train("- --radius 1", input=packed)[1] == plain
    for length in [8, len(packed) // 2, len(packed) - 3]:
        Path("cut").write_bytes(packed[:length])
        assert "cut short" in pfsolve("train cut", code=1).stderr


def test_zeros_may_pad_a_gzip_file_but_nothing_else(pfsolve):
    text = pfsolve.example.read_bytes()
    padded = gzip.compress(text[:5000]) + bytes(3) + gzip.compress(text[5000:]) + bytes(100000)
    assert (
        pfsolve.train("- --radius 1", input=padded)[1]
        == pfsolve.train("- --radius 1", input=text)[1]
    )
    assert "damaged" in pfsolve("train -", input=padded + b"1 1:1\n", code=1).stderr


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
def test_encodings_read_as_the_plain_file(pfsolve, encoding):
    Path("données 1.svm").write_text("# é😀\n" + pfsolve.example.read_text(), encoding=encoding)
    _, model = pfsolve.train(Path("données 1.svm"), "--radius 1")
    assert model == pfsolve.train(pfsolve.example, "--radius 1")[1]


def test_malformed_input_leaves_no_model(pfsolve):
    Path("bad.svm").write_text("1 1:1\n-1 2:oops\n")
    done = pfsolve("train bad.svm --model m.json", code=1)
    assert "bad.svm:2: '2:oops': this is not a number" in done.stderr
    assert not Path("m.json").exists()
    assert "No such file" in pfsolve("train absent.svm", code=1).stderr


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--radius -1", "radius must be positive"),
        ("--radius 1,5", "decimal comma"),
        ("--set lp", "needs 'p'"),
        ("--set l2 --p 1.5", "does not take 'p'"),
        ("--set cube", "choose from"),
        ("--loss huge", "logistic"),
        ("--batch 0", "--batch"),
        ("--epochs 0", "epochs"),
        ("--rad 1", "--rad"),
        ("--model --json", "--model needs a value"),
        ("--model - --json", "both need standard output"),
        ("--model - --trace -", "also another output"),
        ("--checkpoint -", "needs a file"),
        ("--weights - --validation -", "only once"),
        ("second.svm", "one DATA file"),
    ],
)
def test_bad_usage_is_refused_before_reading(pfsolve, flags, cause):
    assert cause in pfsolve("train absent.svm", flags, code=2).stderr


def test_help_and_version(pfsolve):
    assert pfsolve("--version").stdout.startswith("pfsolve 0.")
    for words in ["--help", "train --help", "predict -h"]:
        assert "Examples:" in pfsolve(words).stdout


def test_bad_output_paths_are_refused_before_training(pfsolve):
    done = pfsolve("train", pfsolve.example, "--model absent/m.json", code=1)
    assert "cannot write" in done.stderr and "epochs" not in done.stderr
    Path("data").write_text("1 1:1\n-1 1:2\n")
    assert "also an input" in pfsolve("train data --model ./data", code=2).stderr


def test_a_failed_write_leaves_the_old_model_whole(pfsolve):
    def limit_file_size():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (200, 200))

    Path("m.json").write_text("old")
    done = pfsolve("train", pfsolve.example, "--model m.json", code=1, preexec_fn=limit_file_size)
    assert "m.json: cannot write" in done.stderr
    assert {path.name: path.read_text() for path in Path().iterdir()} == {"m.json": "old"}


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupt_saves_the_best_model(pfsolve, number):
    flags = "--solver online --radius 1 --tol 0 --epochs 1e9 --time-limit 60 --model m.json"
    command = pfsolve.command(["train", pfsolve.example, flags])
    with subprocess.Popen(command, stderr=subprocess.PIPE, stdout=subprocess.DEVNULL) as process:
        next(line for line in process.stderr if b"epochs" in line)
        process.send_signal(number)
        process.send_signal(number)  # as the timeout command does
        process.stderr.read()
    assert process.returncode == 130
    assert json.loads(Path("m.json").read_text())["status"] == "interrupted"


@pytest.mark.parametrize(
    ("flags", "learner"),
    [
        ("--batch 8", "latest-slope"),
        ("--conversion uniform", "regularised"),
        ("--learner ftl", "ftl"),
    ],
)
def test_naming_a_method_runs_the_online_stage_and_the_summary_names_it(pfsolve, flags, learner):
    words = pfsolve.example, "--radius 1 --standardize"
    summary, _ = pfsolve.train(*words, flags)
    assert (summary["status"], summary["stages"][0]["learner"]) == ("converged", learner)
    assert f"learner {learner}" in pfsolve("train", *words, flags).stdout
    assert "learner" not in pfsolve.train(*words)[0]["stages"][0]
