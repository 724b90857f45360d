import json
import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import scipy.sparse
from pfsolve import (
    ConstrainedClassifier,
    ConstrainedClassifierCV,
    ConstrainedRegressor,
    ConstrainedRegressorCV,
    MatrixCompletion,
    load_model,
)
from reference import LOSSES, coefficients, sample, write
from sklearn.base import clone
from sklearn.exceptions import ConvergenceWarning
from sklearn.linear_model import Lasso, LogisticRegression
from sklearn.model_selection import GridSearchCV, KFold
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils.estimator_checks import parametrize_with_checks

SETS = {
    "l1": {"feature_weights": [1, 2, 3, 1, 2, 3]},
    "l2": {"nonnegative": True},
    "lp": {"p": 1.5},
    "linf": {"signs": [1, -1, 0, 0, 0, 0]},
    "simplex": {},
    "subsimplex": {},
    "box": {"lower": -0.1, "upper": np.arange(6) / 10},
    "monotone": {"lower": -1, "upper": 1},
    "k-sparse": {"k": 2},
    "group": {"groups": [[0, 1], range(2, 5)]},
    "nuclear": {},
    "schatten": {"p": 1.5},
}


@parametrize_with_checks(
    [
        ConstrainedClassifier(),
        ConstrainedRegressor(),
        ConstrainedClassifierCV(),
        ConstrainedRegressorCV(),
        MatrixCompletion(),
    ]
)
def test_scikit_learns_checks(estimator, check):
    check(estimator)


@pytest.mark.parametrize("loss", LOSSES)
def test_every_loss_with_every_set(loss):
    x, y = sample(loss)
    classes = loss in ("logistic", "multinomial", "hinge", "squared-hinge")
    for name, parameters in SETS.items():
        kind = ConstrainedClassifier if classes else ConstrainedRegressor
        model = kind(loss=loss, constraint=name, tol=1e-6, **parameters).fit(x, y)
        z = x @ np.atleast_2d(model.coef_).T + model.intercept_
        assert model.objective_ == pytest.approx(LOSSES[loss](z, y).mean(), rel=1e-12)
        assert model.gap_ <= 1e-6 * model.null_objective_


def test_the_matching_penalty_gives_scikit_learns_model():
    x, y = sample("squared")
    ours = ConstrainedRegressor(constraint="l1", radius=0.8, tol=1e-13).fit(x, y)
    assert ours.coef_ == pytest.approx(Lasso(ours.penalty_, tol=1e-12).fit(x, y).coef_, abs=1e-6)
    x, y = sample("multinomial")
    weights = 1 + np.arange(len(y)) % 3
    ours = ConstrainedClassifier(radius=1, tol=1e-13).fit(x, y, weights)
    theirs = LogisticRegression(C=1 / (ours.penalty_ * weights.sum()), tol=1e-10).fit(x, y, weights)
    assert ours.predict_proba(x) == pytest.approx(theirs.predict_proba(x), abs=1e-5)


@pytest.mark.parametrize("kind", [scipy.sparse.csr_matrix, scipy.sparse.csc_array])
@pytest.mark.parametrize("index", [np.int32, np.int64])
@pytest.mark.parametrize("number", [np.float32, np.float64])
def test_untidy_sparse_input_is_read_right_and_left_alone(kind, index, number):
    x, y = sample("squared")
    x = x.astype(np.float32)
    tidy = kind(x.astype(number))
    # Every entry twice, at half its value, in descending order.
    order = np.concatenate(
        [
            np.arange(b - 1, a - 1, -1).repeat(2)
            for a, b in zip(tidy.indptr, tidy.indptr[1:], strict=False)
        ]
    )
    untidy = kind((tidy.data[order] / 2, tidy.indices[order], 2 * tidy.indptr), x.shape)
    for matrix in (tidy, untidy):
        matrix.indices, matrix.indptr = matrix.indices.astype(index), matrix.indptr.astype(index)
        before = [part.copy() for part in (matrix.data, matrix.indices, matrix.indptr)]
        model = ConstrainedRegressor().fit(matrix, y)
        assert model.predict(matrix) == pytest.approx(
            ConstrainedRegressor().fit(x, y).predict(x), abs=1e-6
        )
        assert all(map(np.array_equal, before, (matrix.data, matrix.indices, matrix.indptr)))


def test_frames_and_string_labels_in_a_searched_pipeline():
    x, y = sample("multinomial")
    frame, labels = (
        pd.DataFrame(x, columns=list("abcdef")),
        pd.Series(np.array(["lo", "mid", "hi"])[y.astype(int)]),
    )
    pipeline = make_pipeline(StandardScaler(), ConstrainedClassifier(class_weight={"mid": 2}))
    search = GridSearchCV(pipeline, {"constrainedclassifier__radius": [1e-3, 3]}, n_jobs=2).fit(
        frame, labels
    )
    assert search.best_params_ == {"constrainedclassifier__radius": 3}
    assert list(search.classes_) == ["hi", "lo", "mid"]
    assert np.array_equal(pickle.loads(pickle.dumps(search)).predict(frame), search.predict(frame))
    assert not hasattr(ConstrainedClassifier(loss="hinge"), "predict_proba")


def test_cross_validation_agrees_with_a_grid_search():
    x, y = sample("squared", rows=40)
    radii, folds = [0.1, 0.7, 1.3, 9], KFold(4)
    ours = ConstrainedRegressorCV(radii=radii, cv=folds, metric="r2", tol=1e-13).fit(x, y)
    theirs = GridSearchCV(ConstrainedRegressor(tol=1e-13), {"radius": radii}, cv=folds).fit(x, y)
    assert ours.cv_scores_.mean(1) == pytest.approx(theirs.cv_results_["mean_test_score"], abs=1e-6)
    assert ours.radius_ == theirs.best_params_["radius"]


def test_without_radii_the_search_is_that_of_the_command_line(pfsolve):
    x, y = sample("squared", rows=3000, columns=200)
    summary, _ = pfsolve.train(write("data", x, y))
    short = ConstrainedRegressorCV(radii=None).fit(x, y)
    assert short.radii_.tolist() == [point["radius"] for point in summary["search"]["points"]]
    assert ConstrainedRegressorCV().fit(x, y).radii_[0] < short.radii_[0] / 4
    with pytest.warns(ConvergenceWarning) as told:
        ConstrainedRegressorCV(radii=None, max_seconds=1e-9).fit(x, y)
    assert any("ended the search" in str(warning.message) for warning in told)


def test_a_limit_warns_and_a_warm_start_goes_on():
    x, y = sample("logistic", rows=2000)
    model = ConstrainedClassifier(radius=5, max_epochs=3, warm_start=True)
    with pytest.warns(ConvergenceWarning, match="max_epochs"):
        first = model.fit(x, y).objective_
        assert model.fit(x, y).objective_ < first
    assert clone(model).set_params(max_epochs=100).fit(x, y).status_ == "converged"


@pytest.mark.parametrize(
    ("parameters", "cause"),
    [
        ({"radius": -1}, "radius must be positive"),
        ({"radius": np.nan}, "radius must be finite"),
        ({"constraint": "cube"}, "choose from"),
        ({"constraint": "k-sparse", "k": 1.5}, "whole number"),
        ({"loss": "hinge"}, "for classes"),
        ({"free": [6]}, "outside"),
        ({"p": 2}, "does not take"),
    ],
)
def test_bad_parameters_are_named(parameters, cause):
    with pytest.raises(ValueError, match=cause):
        ConstrainedRegressor(**parameters).fit(*sample("squared"))


def test_model_files_move_both_ways(pfsolve):
    x, y = sample("multinomial")
    _, file = pfsolve.train(write("data", x, y), "--set l1 --radius 2 --free 1 --class-weights 2:3")
    opened = load_model("model.json")
    assert np.array_equal(opened.coef_.T, coefficients(file)) and opened.gap_ == file["gap"]
    assert clone(opened).fit(x, y).objective_ == pytest.approx(file["objective"], abs=file["gap"])
    opened.save("again.json")
    assert json.loads(Path("again.json").read_text()) == file

    named = ConstrainedClassifier().fit(x, np.array(["a", "b b", "ç"])[y.astype(int)])
    named.save(Path("model.json"))
    assert pfsolve("predict data --model model.json").stdout.splitlines() == list(named.predict(x))
    assert np.array_equal(load_model("model.json").predict(x), named.predict(x))


def test_completion_fills_old_and_new_rows(pfsolve):
    random = np.random.default_rng(0)
    truth = 2 + random.normal(size=(150, 2)) @ random.normal(size=(2, 40))
    holes = np.where(random.random(truth.shape) < 0.6, truth, np.nan)
    model = MatrixCompletion(radius=110, tol=1e-8).fit(holes[:100])
    filled = model.transform(holes)
    assert np.sqrt(np.mean((filled - truth)[100:][np.isnan(holes[100:])] ** 2)) < 0.4
    rows, columns = np.nonzero(np.isnan(holes[:100]))
    assert filled[rows, columns] == pytest.approx(model.predict_pairs(rows, columns), abs=1e-4)
    assert (
        GridSearchCV(MatrixCompletion(), {"radius": [1, 110]}).fit(holes).best_params_["radius"]
        == 110
    )

    by_id = MatrixCompletion(radius=1).fit_ratings(["ann", "ann", "bo"], [7, 8, 7], [5, 3, 1])
    by_id.save("model.json")
    Path("pairs").write_text("bo 8\nnew 7\n")
    expected = list(map(float, pfsolve("predict pairs --model model.json").stdout.split()))
    with pytest.warns(UserWarning, match="such as 'new'"):
        assert list(load_model("model.json").predict_pairs(["bo", "new"], [8, 7])) == expected


@pytest.mark.parametrize("rows", [20, 2000])
def test_the_default_tolerance_is_the_command_lines(pfsolve, rows):
    x, y = sample("squared", rows=rows)
    x, y = np.round(x * 8) / 8, np.round(y * 8) / 8
    summary, saved = pfsolve.train(write("data", x, y), "--loss huber --set l1 --radius 1")
    model = ConstrainedRegressor(loss="huber", constraint="l1", radius=1).fit(x, y)
    assert model.coef_ == pytest.approx(coefficients(saved)[:, 0], abs=1e-9)
    assert (model.status_, model.n_iter_) == (summary["status"], round(summary["epochs"]))


@pytest.mark.parametrize(
    "kind", [ConstrainedRegressor, ConstrainedClassifier, ConstrainedClassifierCV, MatrixCompletion]
)
def test_a_failed_refit_leaves_the_last_fit_whole(kind):
    x, y = sample("logistic")
    model = kind().fit(pd.DataFrame(x, columns=list("abcdef")), y)
    before = vars(model).copy()
    with pytest.raises(ValueError):
        model.fit(np.full((4, 9), np.inf), [5, 6, 5, 6])
    assert vars(model).keys() == before.keys()
    assert all(value is before[name] for name, value in vars(model).items())


@pytest.mark.parametrize(
    "estimator",
    [
        ConstrainedRegressor(n_jobs=1.5),
        ConstrainedRegressor(n_jobs=-1.5),
        ConstrainedRegressor(batch_size=2.5),
        MatrixCompletion(max_rank=1.5),
    ],
)
def test_a_count_must_be_whole(estimator):
    with pytest.raises(ValueError, match="must be a whole number"):
        estimator.fit(*sample("squared"))


def test_an_infinite_fold_score_is_infinite():
    x = np.r_[np.linspace(0, 3, 11), 900][:, None]
    y = np.r_[np.round(np.exp(x[:-1, 0])), 30]
    model = ConstrainedRegressorCV(loss="poisson", metric="r2", radii=[1e-4, 3], cv=KFold(3)).fit(
        x, y
    )
    assert model.radius_ == 1e-4
    assert np.isneginf(model.cv_scores_).tolist() == [[False] * 3, [False, False, True]]
