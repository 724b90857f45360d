import subprocess
from pathlib import Path

import numpy as np
import pytest
from reference import coefficients, sample, scores, write
from scipy.special import expit, softmax
from sklearn import metrics


def predicted(pfsolve, flags=""):
    return pfsolve.json("predict data --model model.json", flags)


def test_one_vs_rest_is_one_fit_for_each_class(pfsolve):
    x, y = sample("multinomial")
    flags = "--loss logistic --radius 1 --tol 1e-10"
    parts = [pfsolve.train(write("two", x, y == label), flags) for label in range(3)]
    summary, model = pfsolve.train(write("data", x, y), flags)
    assert coefficients(model) == pytest.approx(np.hstack([coefficients(m) for _, m in parts]))
    assert summary["gap"] == pytest.approx(sum(part["gap"] for part, _ in parts))
    probabilities = expit(scores(model, x))
    expected = probabilities / probabilities.sum(1, keepdims=True)
    assert np.array(predicted(pfsolve, "--probabilities")["probabilities"]) == pytest.approx(
        expected
    )


def test_lists_of_labels(pfsolve):
    x, _ = sample("squared")
    y = x[:, :3] >= 0
    summary, model = pfsolve.train(write("data", x, y, multilabel=True), "--radius 3")
    assert (summary["status"], model["multilabel"], model["classes"]) == (
        "converged",
        True,
        [0, 1, 2],
    )
    chosen = scores(model, x) > 0
    result = predicted(pfsolve)
    assert result["predictions"] == [list(np.flatnonzero(row)) for row in chosen]
    assert result["accuracy"] == pytest.approx(1 - metrics.hamming_loss(y, chosen))
    assert result["auc"] == pytest.approx(metrics.roc_auc_score(y, scores(model, x)))


def test_two_labels_in_a_row_could_be_a_decimal_comma(pfsolve):
    Path("data").write_text("1 1:1\n1,5 2:1\n 1:3\n")
    assert "data:2: '1,5': the label has a decimal comma" in pfsolve("train data", code=1).stderr
    assert pfsolve.train("data --multilabel --radius 1")[1]["classes"] == [1, 5]


@pytest.mark.parametrize("loss", ["logistic", "multinomial"])
def test_probabilities_scores_and_metrics_are_scikit_learns(pfsolve, loss):
    x, y = sample(loss, columns=2)  # so that scores tie
    _, model = pfsolve.train(write("data", x, y), "--radius 1")
    z = scores(model, x)
    probabilities = softmax(z if loss == "multinomial" else np.c_[0 * z, z], axis=1)
    assert np.array(predicted(pfsolve, "--scores")["scores"]) == pytest.approx(z)
    pfsolve("predict data --model model.json --probabilities --output out")
    assert np.loadtxt("out") == pytest.approx(probabilities)
    result = predicted(pfsolve)
    ranks = probabilities if loss == "multinomial" else z[:, 0]
    assert result["auc"] == pytest.approx(metrics.roc_auc_score(y, ranks, multi_class="ovr"))
    assert result["log_loss"] == pytest.approx(metrics.log_loss(y, probabilities))
    assert result["accuracy"] == pytest.approx(metrics.accuracy_score(y, result["predictions"]))


def test_regression_metrics_are_scikit_learns(pfsolve):
    x, y = sample("squared")
    z = scores(pfsolve.train(write("data", x, y), "--radius 1")[1], x)
    result = predicted(pfsolve)
    assert result["r2"] == pytest.approx(metrics.r2_score(y, z))
    assert result["mae"] == pytest.approx(metrics.mean_absolute_error(y, z))
    done = pfsolve("predict data --model model.json --probabilities", code=2)
    assert "no probabilities" in done.stderr


@pytest.mark.parametrize(
    ("labels", "flags"),
    [
        ("logistic", "--standardize"),
        ("logistic", "--loss hinge --no-intercept"),
        ("logistic", "--loss multinomial"),
        ("multinomial", "--set l1"),
        ("multinomial", "--loss squared-hinge"),
        ("squared", ""),
    ],
)
def test_liblinear_predicts_the_same_from_an_exported_model(pfsolve, labels, flags):
    x, y = sample(labels)
    pfsolve.train(write("train", x[:, :5], y), "--radius 2 --export-liblinear exported", flags)
    write("data", x, y)
    subprocess.run(["liblinear-predict", "-q", "data", "exported", "out"], check=True)
    assert np.loadtxt("out") == pytest.approx(predicted(pfsolve)["predictions"], rel=1e-5)


def test_what_liblinear_cannot_hold_is_refused_before_training(pfsolve):
    Path("data").write_text("0.5 1:1\n1 1:-1\n")
    done = pfsolve("train data --export-liblinear exported", code=1)
    assert "0.5 is not one" in done.stderr and "epochs" not in done.stderr
