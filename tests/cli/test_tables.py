"""Reading tables: dialects, kinds of columns, and what is refused."""

from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from dialects import DIALECTS, design, shop, text, zstd
from reference import coefficients
from sklearn import datasets
from sklearn.linear_model import Ridge

RIDGE = "--loss squared --set none --ridge 0.1 --tol 1e-14"
EXACT = "--loss squared --radius 100 --tol 1e-14"


@cache
def tables():
    iris = datasets.load_iris(as_frame=True)
    return {
        "revenue": shop(),
        "petal width (cm)": iris.frame.assign(target=iris.target_names[iris.target]),
        "alcohol": datasets.load_wine(as_frame=True).frame,
        "target": datasets.load_diabetes(as_frame=True).frame,
    }


def save(content, name="t.csv"):
    Path(name).write_bytes(content.encode() if isinstance(content, str) else content)
    return name


def predict(pfsolve, content, *words):
    return pfsolve.json("predict", save(content, "new.csv"), "--model model.json", *words)


def weights(model):
    return dict(zip(model["feature_names"], coefficients(model)[:, 0], strict=True))


@pytest.mark.parametrize("target", tables())
def test_every_dialect_gives_the_model_of_scikit_learn(pfsolve, target):
    frame = tables()[target]
    x = design(frame.drop(columns=target))
    judge = Ridge(0.1 * len(x), solver="svd").fit(x, frame[target])
    flags = [Path(f"--target={target}"), RIDGE]
    _, plain = pfsolve.train(save(text(frame)), *flags)
    assert plain["feature_names"] == list(x)
    assert predict(pfsolve, text(frame))["predictions"] == pytest.approx(judge.predict(x), abs=1e-4)
    for name, write in DIALECTS.items():
        assert pfsolve.train(save(write(frame)), *flags)[1] == plain, name


def test_a_large_table_is_the_same_by_threads_pipes_and_conversion(pfsolve):
    frame = shop(30000).assign(key=[f"k{i}" for i in range(30000)], late=np.nan)
    frame.loc[20000:, "late"] = np.arange(10000) % 7
    frame.loc[29990:, "region"] = "new"
    flags = f"--target revenue {RIDGE}"
    _, model = pfsolve.train(save(text(frame)), flags, "--threads 1")
    x = design(frame.drop(columns=["revenue", "key"]))
    judge = Ridge(0.1 * len(x), solver="svd").fit(x, frame.revenue)
    assert weights(model) == pytest.approx(dict(zip(x, judge.coef_, strict=True)), abs=1e-4)
    assert pfsolve.train("-", flags, input=zstd(text(frame).encode()))[1] == model
    pfsolve("convert t.csv t.pfd --target revenue")
    assert pfsolve.train("t.pfd", RIDGE)[1] == model
    frame["price"] = frame.price.astype(object)
    frame.loc[29000, "price"] = "ask"
    line = text(frame).split("ask")[0].count("\n") + 1 - (frame.region[29000] or "").count("\n")
    assert (
        f"t.csv:{line}: column 'price': 'ask'"
        in pfsolve("train", save(text(frame)), flags, code=1).stderr
    )


def test_predict_goes_by_name_and_needs_no_target(pfsolve):
    frame = shop()
    _, model = pfsolve.train(save(text(frame)), "--target revenue", RIDGE)
    new = shop(30, seed=1).assign(extra="x")
    new.loc[2, "region"] = "unheard of"
    x = design(new, frame.drop(columns="revenue"))
    expected = x.to_numpy() @ coefficients(model)[:, 0] + model["intercept"][0]
    for write in DIALECTS.values():
        told = predict(pfsolve, write(new.drop(columns="revenue").iloc[:, ::-1]))
        assert told["predictions"] == pytest.approx(expected) and "rmse" not in told
    new.loc[:9, "revenue"] = np.nan
    rmse = np.sqrt(np.mean((expected - new.revenue)[10:] ** 2))
    assert predict(pfsolve, text(new))["rmse"] == pytest.approx(rmse)
    assert "unheard of" in pfsolve("predict new.csv --model model.json").stderr
    lacking = pfsolve("predict", save(text(new.drop(columns="year"))), "--model model.json", code=1)
    assert "lacks these columns of the training data: year" in lacking.stderr


def test_converted_rows_are_used_only_with_their_own_features(pfsolve):
    save(text(shop()))
    pfsolve("convert t.csv t.pfd --target revenue")
    pfsolve.train("t.pfd", RIDGE)
    expected = predict(pfsolve, text(shop(30, seed=1)))
    pfsolve("convert new.csv own.pfd --target revenue")
    assert "--like" in pfsolve("predict own.pfd --model model.json", code=1).stderr
    for like in ["t.pfd", "model.json"]:
        pfsolve("convert new.csv new.pfd --like", like)
        assert pfsolve.json("predict new.pfd --model model.json") == expected
    assert "settled" in pfsolve("train t.pfd --target price", code=2).stderr
    Path("cut.pfd").write_bytes(Path("t.pfd").read_bytes()[:-9])
    assert "damaged" in pfsolve("train cut.pfd", code=1).stderr


def test_the_run_says_what_became_of_each_column(pfsolve):
    frame = shop(60).assign(
        customerId=np.arange(60) // 2,
        name=[f"n{i}" for i in range(60)],
        day=pd.date_range("2024-01-01", periods=60),
        clock="10:30",
        nothing=np.nan,
        zip=np.arange(60) % 3,
    )
    frame.loc[7, "revenue"] = np.nan
    done = pfsolve("train", save(text(frame)), "--target revenue --categorical zip --ignore year")
    for line in [
        "left out as identifiers: customerId and name",
        "left out as dates or times: day and clock",
        "left out as empty: nothing",
        "mean, in: price (4)",
        "rows without a label are left out: 1",
        "numbers: price, ad spend and promo",
        "indicators: region (5) and zip (3)",
        "standardised",
    ]:
        assert line in done.stderr
    assert "standardised" not in pfsolve("train t.csv --target revenue --set l2").stderr
    assert "zip" in pfsolve.json("inspect t.csv")["feature_names"]


@pytest.mark.parametrize(
    ("content", "flags"),
    [
        ("x,y\n1,2\n1500,3000\n", ""),
        ('x,y\n1.0,2\n"1,500","3,000.00"\n', ""),
        ("x;y\n1,0;2\n1.500;3 000\n", ""),
        ("x;y\n1;2\n1.500;3.000\n", "--decimal comma"),
        ('x,y\n1,2\n"1,500","3,000"\n', "--decimal point"),
        ("x,y,\n1,2,\n3,6,\n", ""),
        ("x,y\n1,2,\n3,6,\n", ""),
        ("  x     y\n  1     2\n 30    60\n", ""),
        ("# x y\n1 2\n3 6\n", ""),
        ("# a remark\nx , y\n1 , 2\n# another\n\n3 , 6", ""),
        ("y by x\nx y\n1 2\n3 6\n", ""),
        ("x,y\n1,2\n?,4\n3,6\n", "--missing ?"),
        ("x,y\nFALSE,0\ntrue,2\n", ""),
        ("x,y\n−1,−2\n+3e0,.6E1\n", ""),
        ('x,y,note\n1,2,12" pizza\n3,6,"a ""b"""\n', "--ignore note"),
        ('"x" "a, b" "y"\n"1" 1 "Li, Wei" 2\n"2" 3 "c:\\" 6\n"3" 4 "5\\" x, y" 8\n', "--ignore 3"),
        ("x,a;b,y\n1,u;v,2\n3,w;z,6\n", "--ignore 2"),
        ("Report, 2024\nsource: us\nx,y\n1,2\n3,6\n", ""),
        ('"x" "y"\n"1962.25" 1 2\n"1962.5" 3 6\n', ""),
        ("x,Y\n1,2\n3,6\n", ""),
        ("x,y\n1,2\n-999,4\n3,6\n", "--missing=-999"),
        ("x::y\n1::2\n3::6\n", ""),
        ("x;y\n0,12345678901234567;0,24691357802469134\n1e1;20\n", ""),
        ("a,b\nx,y\n1,2\n3,6\n", ""),
    ],
)
def test_ordinary_variants_give_the_same_slope(pfsolve, content, flags):
    _, model = pfsolve.train(save(content), "--target y", EXACT, flags)
    assert weights(model) == pytest.approx({"x": 2}, rel=1e-5)


@pytest.mark.parametrize("twin", ["ZüRICH", "Zürich.", "Zu\u0308rich", "\uff3aürich"])
def test_levels_that_are_nearly_alike_get_a_note(pfsolve, twin):
    save("city,y\n" + f"Zürich,1\n{twin},2\nBern,3\n" * 2)
    assert "are written nearly alike" in pfsolve("train t.csv --target y", EXACT).stderr


def test_a_lone_column_of_numbers_is_not_taken_for_labels(pfsolve):
    pfsolve.train(save("x,y\n1,2\n3,6\n"), "--target y", EXACT)
    assert predict(pfsolve, 'x\n5\n""\n')["predictions"] == pytest.approx([10, 4], rel=1e-5)
    assert "header" in pfsolve("predict", save("5\n7\n"), "--model model.json", code=1).stderr


def test_a_table_without_a_header_goes_by_numbers(pfsolve):
    _, model = pfsolve.train(save("2,1,0\n6,3,0\n5,1,1\n"), "--target 1", EXACT)
    assert weights(model) == pytest.approx({"V2": 2, "V3": 3}, rel=1e-5)
    for rows in ["0,2,1\n", "2,1\n"]:
        assert predict(pfsolve, rows)["predictions"] == pytest.approx([7], rel=1e-5)


NUMBERS = "".join(f"{k},{k}\n" for k in range(9))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (f"x,y\n{NUMBERS}12 kg,1\n", "t.csv:11: column 'x': '12 kg': this is not a number"),
        (f"x,y\n{NUMBERS}1,high\n", "column 'y': 'high'"),
        (f"x,y\n{NUMBERS}TRUE,1\n", "column 'x': 'TRUE'"),
        (f"x,y\n{NUMBERS}Inf,1\n", "infinity"),
        (f"x,y\n{NUMBERS}x,y\n", "is the header repeated"),
        (f"x,y\n{NUMBERS}1,2,5\n", "t.csv:11: '1,2,5': this line has 3 columns"),
        (f"x,y\n{NUMBERS}1", "cut short"),
        (f'x,y\n{NUMBERS}"1,2\n3,4\n', "t.csv:11: '\"1,2': the quote is not closed"),
        ('s,y\n"a,1\nb,2\n"c",3\nc,4\n', "quote"),
        ("x,y\n" + "-,1\n" * 20 + NUMBERS, "t.csv:2: column 'x': '-'"),
        ("x,y\n$5,1\n$5,2\n$7,3\n", "t.csv:2: column 'x': '$5': this is a number with a unit"),
        ("x,y\n5%,1\n5%,2\n7%,3\n", "unit"),
        ("x;y\n1.500;1\n2;2\n", "t.csv:2: column 'x': '1.500': this mark could be"),
        ("x\ty\n1,500\t1\n2\t2\n", "--decimal"),
        ("x\ty\n1.5\t2\t7\n2.5\t3\t7\n", "this line has 3 columns"),
        ("x,y\n1,5,2\n2,5,3\n", "decimal comma"),
        ("s,y\na,1\na,2\nTotal,3\n", "t.csv:4: 'Total': the last row seems to hold totals"),
        ("x,y\n", "empty"),
        ("x,y\n1,\n2,\n", "no row has a label"),
        ("id,y\n1,1\n2,2\n", "no column is left"),
        ("x,y\n1,low\n2,high\n", "needs numbers"),
        (zstd(f"x,y\n{NUMBERS}".encode())[:-3], "zstd archive is cut short"),
    ],
)
def test_what_is_unclear_is_named(pfsolve, content, message):
    assert message in pfsolve("train", save(content), "--target y", EXACT, code=1).stderr


@pytest.mark.parametrize(
    ("flags", "code", "message"),
    [
        ("", 1, "--target; the columns are region, price"),
        ("--target revenu", 2, "the nearest is 'revenue'"),
        ("--target revenue --ignore revenue", 2, "named by --target and by --ignore"),
        ("--target revenue --weight-column price", 1, "t.csv:2: column 'price'"),
        ("--target revenue --numeric region", 1, "column 'region'"),
        ("--target revenue --free 2", 2, "no feature is called '2'"),
        ("--target revenue --subject-to region>=0", 2, "text column"),
        ("--target revenue --order region:north,south", 1, "--order does not list"),
    ],
)
def test_options_that_do_not_suit_the_table(pfsolve, flags, code, message):
    assert message in pfsolve("train", save(text(shop())), flags, code=code).stderr


def test_words_are_classes_in_every_file(pfsolve):
    frame = tables()["petal width (cm)"]
    save(text(frame[50:]), "some.csv")
    summary, model = pfsolve.train(save(text(frame)), "--target target --validation some.csv")
    assert model["class_names"] == ["setosa", "versicolor", "virginica"]
    told = predict(pfsolve, text(frame[50:]))
    assert told["accuracy"] == np.mean(frame.target[50:] == told["predictions"]) > 0.9
    assert summary["validation"]["accuracy"] == told["accuracy"]
    _, model = pfsolve.train("t.csv --target target --radius 1 --class-weights virginica:3")
    assert model["problem"]["class_weights"] == [[2, 3]]
