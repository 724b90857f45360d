from pathlib import Path

import numpy as np
import pytest
from reference import coefficients, write
from scipy.optimize import linprog
from sklearn.datasets import load_iris


# With one unit vector a row, least squares projects the labels (3, -4, 1) onto the set.
@pytest.mark.parametrize(
    ("flags", "expected"),
    [
        ("--set l1 --radius 3", [1, -2, 0]),
        ("--set l1 --radius 2 --nonnegative", [2, 0, 0]),
        ("--set l1 --radius 2 --feature-weights 1,10,10", [2, 0, 0]),
        ("--set l2 --radius 2.5 --signs 1,-1,-1", [1.5, -2, 0]),
        ("--set lp --p 3 --radius 2 --signs=-1,0,-1", [0, -2, 0]),
        ("--set linf --radius 2", [2, -2, 1]),
        ("--set simplex --radius 6", [4, 0, 2]),
        ("--set subsimplex --radius 6", [3, 0, 1]),
        ("--set box --lower -1 --upper @upper", [0.5, -1, 1]),
        ("--set box --lower 0,-inf,2 --upper inf", [3, -4, 2]),
        ("--set box --upper 2", [2, -4, 1]),
        ("--set none --nonnegative", [3, 0, 1]),
        ("--set l1 --radius 2 --feature-weights 1,0,1", [2, -4, 0]),
        ("--set l1 --radius 3 --lower -1", [2, -1, 0]),
        ("--set l2 --radius 2.5 --lower -2 --upper 9,9,0", [1.5, -2, 0]),
        ("--set simplex --radius 6 --upper 3.5", [3.5, 0, 2.5]),
        ("--set total-variation --radius 8", [7 / 3, -8 / 3, 1 / 3]),
        ("--set monotone", [-0.5, -0.5, 1]),
        ("--set monotone --lower -2 --upper 0.5", [-0.5, -0.5, 0.5]),
        ("--set k-sparse --k 2 --radius 1", [1, -1, 0]),
        ("--set group --groups groups --radius 2.5", [1.5, -2, 0]),
        ("--set group --p 1.5 --q 2 --radius 2.549509757", [1.5, -2, 0.5]),
        ("--set nuclear --radius 2.549509757", [1.5, -2, 0.5]),
        ("--set schatten --p 1.5 --radius 2.549509757", [1.5, -2, 0.5]),
    ],
)
@pytest.mark.parametrize("solver", ["online", "auto"])
def test_each_set_is_on_the_command_line(pfsolve, flags, expected, solver):
    Path("data").write_text("3 1:1\n-4 2:1\n1 3:1\n")
    Path("upper").write_text("\ufeff# bounds\r\n0.5, 2\r\n2")
    Path("groups").write_text("1-2\n")
    common = f"--loss squared --no-intercept --solver {solver} --epochs 30000"
    summary, model = pfsolve.train("data", flags, common)
    assert summary["status"] == "converged"
    # The objective is strongly convex, with modulus 1/3.
    assert np.sum((coefficients(model)[:, 0] - expected) ** 2) / 6 <= summary["gap"] + 1e-12
    pfsolve("predict data --model model.json")


@pytest.mark.parametrize("loss", ["hinge", "absolute", "quantile --quantile 0.8"])
@pytest.mark.parametrize(("solver", "tol"), [("online", 1e-2), ("corrective", 1e-8)])
def test_losses_with_kinks_are_within_their_gap_of_a_linear_program(pfsolve, loss, solver, tol):
    random = np.random.default_rng(0)
    x = random.normal(size=(150, 6)) + 1
    y = x @ [1, -2, 0, 0, 0.5, 0] + random.normal(size=150)
    over, under = (0.2, 0.8) if "quantile" in loss else (1, 1)
    if loss == "hinge":
        y = np.sign(y)
        over, under = y < 0, y > 0
    write("data", x, y)
    # w = w⁺ − w⁻, b = b⁺ − b⁻, and z − y = over − under.
    ones, eye = np.ones((150, 1)), np.eye(150)
    cost = np.r_[np.zeros(14), over * np.ones(150), under * np.ones(150)] / 150
    ball = [np.r_[np.ones(12), np.zeros(302)]]
    optimum = linprog(cost, ball, [2], np.c_[x, -x, ones, -ones, -eye, eye], y).fun
    summary, _ = pfsolve.train(
        f"data --loss {loss} --set l1 --radius 2 --solver {solver} --tol {tol}"
    )
    assert summary["status"] == "converged"
    assert -1e-9 <= summary["objective"] - optimum <= summary["gap"] + 1e-12


def test_several_classes_get_one_output_each(pfsolve):
    x, y = load_iris(return_X_y=True)
    write("iris", x, y + 1)
    summary, model = pfsolve.train("iris --set nuclear --radius 8 --tol 1e-2")
    assert (summary["loss"], model["classes"]) == ("multinomial", [1, 2, 3])
    scores = x @ coefficients(model) + model["intercept"]
    predicted = np.array(pfsolve("predict iris --model model.json").stdout.split(), dtype=int)
    assert (predicted == scores.argmax(axis=1) + 1).all()
    assert (predicted == y + 1).mean() > 0.9


@pytest.mark.parametrize(
    ("flags", "code", "cause"),
    [
        ("--set box", 2, "needs"),
        ("--set box --lower 0 --upper inf --learner ftal", 2, "unbounded"),
        ("--set box --lower 2 --upper 1", 2, "empty"),
        ("--set box --lower 0,0 --upper 1", 2, "each of the 3 features"),
        ("--set box --lower 0 --upper @commas", 1, "commas:1: '0,5'"),
        ("--set l1 --feature-weights 1,-1,1", 2, "weight"),
        ("--set simplex --nonnegative", 2, "does not take"),
        ("--set group --groups overlap", 1, "overlap:2: '2'"),
        ("--set l2 --groups groups", 2, "does not take"),
        ("--loss quantile --quantile 1", 2, "between 0 and 1"),
    ],
)
def test_a_bad_set_is_refused(pfsolve, flags, code, cause):
    Path("data").write_text("3 1:1\n-4 2:1\n1 3:1\n")
    Path("commas").write_text("0,5\n1\n1\n")
    Path("overlap").write_text("1 2\n2 3\n")
    Path("groups").write_text("1 2\n")
    assert cause in pfsolve("train data", flags, code=code).stderr


def test_columns_of_unlike_scale_get_a_hint(pfsolve):
    Path("data").write_text("3 1:1e6 2:1\n-4 1:2e6 2:-1\n1 1:5e5\n")
    done = pfsolve("train data --loss squared --set l1 --radius 1 --solver online --epochs 50")
    assert "not converged" in done.stderr and "differ in scale" in done.stderr
