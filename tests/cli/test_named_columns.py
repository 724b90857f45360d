"""Columns by name: constraints, weights and folds, and names in what is written."""

import csv
import html
import io
import json
from pathlib import Path

import cvxpy as cp
import numpy as np
import pandas as pd
import pytest
from dialects import design, shop, text
from reference import coefficients
from sklearn.linear_model import LinearRegression, PoissonRegressor

FRAME = shop().replace({"region": {'the "old", town;\nwest': "west"}}).dropna()
X = design(FRAME.drop(columns="revenue"))
FIT = "t.csv --target revenue --tol 1e-12"


@pytest.fixture(autouse=True)
def table(pfsolve):
    Path("t.csv").write_text(text(FRAME), "utf-8")


def optimum(constraints):
    w = cp.Variable(X.shape[1])
    named = {name: w[j] for j, name in enumerate(X)}
    errors = (X - X.mean()).to_numpy() @ w - (FRAME.revenue - FRAME.revenue.mean()).to_numpy()
    goal = cp.Minimize(cp.sum_squares(errors) / 2 / len(X))
    return cp.Problem(goal, constraints(w, named)).solve(cp.CLARABEL)


@pytest.mark.parametrize(
    ("words", "constraints"),
    [
        (
            [
                "--set none",
                Path("--subject-to=region[São Paulo] >= 1e4 * `ad spend` + 3"),
                "--subject-to=sum(region)=0",
            ],
            lambda w, n: [n["region[São Paulo]"] >= 1e4 * n["ad spend"] + 3, cp.sum(w[:4]) == 0],
        ),
        (
            ["--set none --lower price=-1,region=0 --upper region=1"],
            lambda w, n: [n["price"] >= -1, w[:4] >= 0, w[:4] <= 1],
        ),
        (["--set none --signs *=1,promo=-1"], lambda w, n: [w[:-1] >= 0, n["promo"] <= 0]),
        (
            ["--set l1 --radius 2 --free price..year"],
            lambda w, n: [cp.norm1(w[[0, 1, 2, 3, 7]]) <= 2],
        ),
        (["--set group --radius 5"], lambda w, n: [cp.norm(w[:4]) + cp.norm1(w[4:]) <= 5]),
        (
            ["--set group --radius 5 --group-weights region=2,price=0.5"],
            lambda w, n: [2 * cp.norm(w[:4]) + cp.abs(w[4]) / 2 + cp.norm1(w[5:]) <= 5],
        ),
        (
            ["--set group --radius 5 --groups groups --upper @upper"],
            lambda w, n: [cp.norm(w[:5]) + cp.norm(w[5:7]) + cp.abs(w[7]) <= 5, n["year"] <= 0.1],
        ),
    ],
)
def test_constraints_by_name_agree_with_cvxpy(pfsolve, words, constraints):
    Path("groups").write_text("region, price\n# the rest\nad spend, year\n")
    Path("upper").write_text("year = 0.1  # a year\n")
    assert pfsolve.train(FIT, *words)[0]["objective"] == pytest.approx(
        optimum(constraints), rel=1e-6
    )


def test_levels_in_a_stated_order(pfsolve):
    order = Path("--order=region:north,west,São Paulo,€ zone")
    summary, model = pfsolve.train(FIT, "--set none", order)
    best = optimum(lambda w, n: [w[1] <= w[2], w[2] <= w[0], w[0] <= w[3]])
    assert summary["objective"] == pytest.approx(best, rel=1e-6)
    assert model["feature_names"][:2] == ["region[north]", "region[west]"]


def test_bounds_stay_in_the_datas_units_when_a_table_is_standardised_unasked(pfsolve):
    _, model = pfsolve.train(FIT, "--lower price=-1 --upper promo=0")
    w = dict(zip(model["feature_names"], coefficients(model)[:, 0], strict=True))
    assert model["problem"]["standardize"] and w["promo"] == 0 and -1 <= w["price"] < -1 + 1e-12
    refused = pfsolve("train", FIT, "--signs price=1 --upper price=-2", code=2).stderr
    assert "the weight of 'price' must be at least 0 and at most -2" in refused


def test_columns_of_weights_offsets_and_targets(pfsolve):
    random = np.random.default_rng(0)
    frame = pd.DataFrame({"x": random.normal(size=80), "years": random.uniform(1, 3, 80)})
    frame = frame.assign(
        claims=random.poisson(frame.years * np.exp(frame.x)), log=np.log(frame.years)
    )
    Path("t.csv").write_text(text(frame))
    flags = "t.csv --set none --tol 1e-14"
    pfsolve.train(flags, "--target claims --offset-column log --ignore years --loss poisson")
    x = frame[["x"]]
    judge = PoissonRegressor(alpha=0, tol=1e-12).fit(x, frame.claims / frame.years, frame.years)
    told = pfsolve.json("predict t.csv --model model.json")
    assert told["predictions"] == pytest.approx(judge.predict(x) * frame.years, rel=1e-5)
    _, model = pfsolve.train(flags, "--target claims,log --weight-column years")
    judge = LinearRegression().fit(x, frame[["claims", "log"]], frame.years)
    assert pytest.approx(judge.coef_, abs=1e-5) == coefficients(model).T
    assert "x, target log" in pfsolve("inspect model.json").stdout


def fold_scores(pfsolve, flags):
    command = "cv t.csv --target y --loss squared --radii 1000 --tol 1e-14 --json"
    return json.loads(pfsolve(command, flags).stdout)["points"][0]["scores"]


def test_folds_by_group_and_by_time(pfsolve):
    random = np.random.default_rng(0)
    frame = pd.DataFrame(random.normal(size=(60, 2)), columns=["x", "y"])
    frame = frame.assign(shop=list("abc") * 20, day=pd.date_range("2023-12-01", periods=60))

    def error(train, test):
        judge = LinearRegression().fit(train[["x"]], train.y)
        return np.sqrt(np.mean((judge.predict(test[["x"]]) - test.y) ** 2))

    by_time = [error(frame[:k], frame[k : k + 15]) for k in (45, 30, 15)]
    Path("t.csv").write_text(text(frame))
    assert fold_scores(pfsolve, "--time-folds --folds 3 --ignore shop") == pytest.approx(by_time)
    by_shop = [error(frame[frame.shop != s], frame[frame.shop == s]) for s in "abc"]
    assert sorted(fold_scores(pfsolve, "--fold-groups shop")) == pytest.approx(sorted(by_shop))
    flags = "--time-column day --folds 3 --ignore shop"
    for form in ["%Y-%m-%d %H:%M:%S", "%d.%m.%Y", "%Y%m%d"]:
        Path("t.csv").write_text(text(frame.sample(frac=1, random_state=0), date_format=form))
        assert fold_scores(pfsolve, flags) == pytest.approx(by_time)
    Path("t.csv").write_text(text(frame, date_format="%m/%d/%Y"))
    assert "t.csv:2: column 'day'" in pfsolve("cv t.csv --target y", flags, code=1).stderr


def test_a_warm_start_is_matched_by_name(pfsolve):
    pfsolve(f"train {FIT} --set l1 --radius 8 --model start.json")
    Path("t.csv").write_text(text(FRAME.iloc[:, ::-1]), "utf-8")
    summary, _ = pfsolve.train(FIT, "--set l1 --radius 8 --warm-start start.json --epochs 1")
    assert summary["objective"] == pytest.approx(
        json.loads(Path("start.json").read_text())["objective"]
    )


def test_names_are_shown_and_stay_text(pfsolve):
    names = ["=1+1", "<script>alert(1)</script>", 'a "b", c']
    frame = pd.DataFrame(np.random.default_rng(0).normal(size=(30, 3)), columns=names)
    frame["y"] = np.where(frame.sum(axis=1) > 0, "@SUM(A1)", "no, never")
    Path("t.csv").write_text(text(frame))
    pfsolve("train t.csv --target y --model model.json --report page.html")
    page = Path("page.html").read_text()
    assert "<script>" not in page and names[1] in html.unescape(page)
    assert all(name in pfsolve("inspect model.json").stdout for name in names)
    rows = list(csv.reader(io.StringIO(pfsolve("inspect model.json --csv").stdout)))
    assert [row[0] for row in rows[2:]] == ["'=1+1", *names[1:]] and float(rows[2][2]) < 0
    pfsolve("predict t.csv --model model.json --output labels.csv")
    assert set(pd.read_csv("labels.csv", header=None)[0]) == {"'@SUM(A1)", "no, never"}
