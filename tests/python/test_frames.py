"""Data frames and Series go by their labels."""

import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pfsolve as pf
import pytest
from dialects import shop, text

X = pd.DataFrame(np.random.default_rng(0).normal(size=(60, 4)), columns=list("abcd"))
Y = X @ [2, -1, 0.5, 0]


@pytest.mark.parametrize(
    ("named", "numbered"),
    [
        ({"lower": pd.Series({"b": 0, "a": -5})}, {"lower": [-5, 0, -np.inf, -np.inf]}),
        ({"signs": pd.Series([-1, 1], [2, 1])}, {"signs": [0, 1, -1, 0]}),
        (
            {"constraint": "l1", "feature_weights": {"c": 0}},
            {"constraint": "l1", "feature_weights": [1, 1, 0, 1]},
        ),
        ({"free": ["c", 0]}, {"free": [2, 0]}),
        ({"free": pd.Series({"b": True, "a": False})}, {"free": [1]}),
        (
            {"constraint": "group", "groups": [["d", "a"]]},
            {"constraint": "group", "groups": [[3, 0]]},
        ),
        (
            {
                "constraint": "group",
                "groups": pd.Series({"c": "u", "b": "v", "a": "u"}),
                "group_weights": {"v": 3},
            },
            {"constraint": "group", "groups": [[2, 0], [1]], "group_weights": [1, 3]},
        ),
    ],
)
def test_parameters_by_name_are_those_by_place(named, numbered):
    fitted = pf.ConstrainedRegressor(**named).fit(X, Y)
    assert np.array_equal(
        fitted.coef_, pf.ConstrainedRegressor(**numbered).fit(X.to_numpy(), Y).coef_
    )


def test_labels_that_do_not_fit_are_named():
    with pytest.raises(
        ValueError, match="lower: no feature is called 'bb'; the nearest name is 'b'"
    ):
        pf.ConstrainedRegressor(lower={"bb": 0}).fit(X, Y)
    with pytest.raises(ValueError, match="no feature is called 'a'"):
        pf.ConstrainedRegressor(free=["a"]).fit(X.to_numpy(), Y)
    with pytest.warns(UserWarning, match="y has the rows of X in another order"):
        pf.ConstrainedRegressor().fit(X, Y.sort_values())
    numbered = X.set_axis([3, 2, 1, 0], axis=1)
    assert pf.ConstrainedRegressor(upper=pd.Series({3: 0})).fit(numbered, Y).coef_[0] == 0


def test_a_saved_model_keeps_its_names_for_both_fronts(pfsolve):
    fitted = pf.ConstrainedRegressor().fit(X, Y)
    fitted.save("model.json")
    with pytest.raises(ValueError, match="feature names"):
        pf.load_model("model.json").predict(X[list("bacd")])
    Path("new.csv").write_text(text(X[list("dbca")]))
    told = pfsolve.json("predict new.csv --model model.json")
    assert told["predictions"] == pytest.approx(fitted.predict(X))


def test_a_model_of_a_table_takes_a_frame(pfsolve):
    Path("t.csv").write_text(text(shop()), "utf-8")
    pfsolve.train("t.csv --target revenue --categorical year --missing=-999")
    new = shop(40, seed=1).iloc[:, ::-1].rename(columns={"promo": "PROMO"})
    new.loc[0, "region"] = "unheard of"
    new.loc[1, "ad spend"] = -999
    new["ad spend"] = new["ad spend"].astype(int)
    Path("new.csv").write_text(text(new), "utf-8")
    told = pfsolve.json("predict new.csv --model model.json")
    model = pickle.loads(pickle.dumps(pf.load_model("model.json")))
    with pytest.warns(UserWarning, match="'region': 1 rows have a level"):
        assert model.predict(new.astype({"year": float})) == pytest.approx(told["predictions"])
    with pytest.raises(ValueError, match="lacks these columns"):
        model.predict(new.drop(columns="price"))


def test_ids_of_any_type_and_unknown_ones():
    users, items, ratings = np.array([[1, 7, 5.0], [1, 8, 5], [2, 7, 1], [2, 8, 1], [2, 9, -99]]).T
    model = pf.MatrixCompletion(radius=10).fit_ratings(users, items, np.ma.masked_less(ratings, 0))
    assert (model.users_, model.items_) == (["1", "2"], ["7", "8"])
    assert model.predict_pairs([1, "2"], [7.0, 7]) == pytest.approx([5, 1], abs=0.1)
    with pytest.warns(UserWarning, match="1 users, such as '3'"):
        assert model.predict_pairs([3], [7]) == pytest.approx(3)
    with pytest.raises(ValueError, match="an id is missing"):
        model.predict_pairs([np.nan], [7])


def test_frames_and_masks_are_completed_as_arrays_are():
    random = np.random.default_rng(0)
    whole = 3 + random.normal(size=(30, 2)) @ random.normal(size=(2, 12))
    seen = random.random(whole.shape) < 0.7
    x = np.where(seen, whole, np.nan)
    model = pf.MatrixCompletion(radius=30, tol=1e-9)
    filled = model.fit_transform(x)
    assert np.array_equal(
        model.fit_transform(np.ma.array(np.where(seen, x, -99), mask=~seen)), filled
    )
    assert np.array_equal(model.transform(pd.DataFrame(x, columns=range(1, 13))), filled)
    frame = pd.DataFrame(x, 100 + np.arange(30), np.arange(12)[::-1])
    assert model.fit(frame).transform(frame.iloc[:, ::-1]) == pytest.approx(filled[:, ::-1])
    i, j = np.nonzero(~seen)
    assert model.predict_pairs(100 + i, 11 - j) == pytest.approx(filled[i, j], abs=1e-2)
    named = frame.rename(index=str, columns="item {}".format).rename("user {}".format)
    assert model.fit(named).predict_pairs(["user 100"], ["item 11"]) == model.predict_pairs(
        [0], [0]
    )
    model.fit_ratings(*np.nonzero(seen), whole[seen])
    assert model.transform(pd.DataFrame(x)) == pytest.approx(filled, abs=1e-2)
    assert model.set_params(clip=True).transform(20 * x)[~seen].max() == np.nanmax(x)


def test_columns_of_unlike_level_and_scale_are_imputed(tmp_path):
    random = np.random.default_rng(0)
    standard = random.normal(size=(300, 2)) @ random.normal(size=(2, 10))
    standard = (standard - standard.mean(0)) / standard.std(0)
    scales, levels = np.logspace(-3, 5, 10), random.choice([0, 2000, 1.7e9], 10)
    hidden = random.random(standard.shape) < 0.15
    x = np.c_[np.where(hidden, np.nan, levels + scales * standard), [np.nan] + [7] * 299]
    model = pf.MatrixCompletion().fit(x)
    filled = model.transform(x)
    # Each column's mean would leave an error of 1.
    errors = ((filled[:, :10] - levels) / scales - standard)[hidden]
    assert np.sqrt(np.mean(errors**2)) < 0.25 and filled[0, 10] == 7
    model.save(tmp_path / "m.json")
    assert np.array_equal(pf.load_model(tmp_path / "m.json").transform(x), filled)
    assert pf.MatrixCompletion().fit(random.integers(1, 6, (200, 30))).item_scales_ is None
