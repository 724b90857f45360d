"""Matrix completion as a scikit-learn transformer."""

from __future__ import annotations

import json
from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy.sparse
from numpy.typing import ArrayLike, NDArray
from sklearn.base import BaseEstimator, OneToOneFeatureMixin, TransformerMixin
from sklearn.utils.validation import check_is_fitted, validate_data

from . import _core
from ._requests import (
    NOTHING,
    Floats,
    PathLike,
    RunParameters,
    encode,
    unchanged_on_failure,
    warn_of_short_search,
    warn_unless_converged,
    whole_or_none,
)

Entries = tuple[NDArray[Any], NDArray[Any], Floats]


def _numbered(count: int) -> list[str]:
    return [str(place) for place in range(count)]


def _seen(x: Any) -> Entries:
    """The rows, columns and values of the entries that are not missing."""
    if not scipy.sparse.issparse(x):
        rows, columns = np.nonzero(~np.isnan(x))
        return rows, columns, x[rows, columns]
    stored = x.tocoo(copy=True)
    stored.sum_duplicates()
    known = ~np.isnan(stored.data)
    return stored.row[known], stored.col[known], stored.data[known]


def _pairs(users: ArrayLike, items: ArrayLike, values: ArrayLike = NOTHING) -> _core.Ratings:
    ids = [np.unique(np.asarray(side).astype(str), return_inverse=True) for side in (users, items)]
    (user_ids, user), (item_ids, item) = ids
    return _core.Ratings(
        user_ids.tolist(), item_ids.tolist(), user, item, np.asarray(values, float)
    )


@dataclass(kw_only=True, repr=False, eq=False)
class MatrixCompletion(OneToOneFeatureMixin, TransformerMixin, RunParameters, BaseEstimator):  # type: ignore[misc]
    """Fills in a matrix with a mean, biases, and a matrix whose nuclear norm is at most `radius`.

    Missing entries are NaN, or in a sparse matrix those that are not stored. Left out, the radius
    is chosen on a share `holdout` of the entries.
    """

    radius: float | None = None
    biases: bool = True
    max_rank: int | None = None
    holdout: float | None = None
    tol: float | None = None

    def fit(self, X: Any, y: None = None) -> MatrixCompletion:
        with unchanged_on_failure(self):
            x = self._matrix(X, reset=True)
            return self._fit(_core.Ratings(_numbered(x.shape[0]), _numbered(x.shape[1]), *_seen(x)))

    def fit_ratings(
        self, users: ArrayLike, items: ArrayLike, ratings: ArrayLike
    ) -> MatrixCompletion:
        """Fits one rating for each pair of ids, which are compared as text."""
        with unchanged_on_failure(self):
            self.__dict__.pop("feature_names_in_", None)
            return self._fit(_pairs(users, items, ratings))

    def predict_pairs(self, users: ArrayLike, items: ArrayLike) -> Floats:
        """After `fit` the ids are row and column numbers. An unseen id has no bias or factors."""
        check_is_fitted(self)
        return self._model.predict(_pairs(users, items))

    def transform(self, X: Any) -> Floats:
        """A dense copy with the gaps filled. The rows may be new; the columns are `items_`."""
        check_is_fitted(self)
        x = self._matrix(X, reset=False)
        rows, columns, values = seen = _seen(x)
        filled = np.full(x.shape, np.nan)
        filled[rows, columns] = values
        gaps = np.isnan(filled)
        model = self._model.for_users(self._ratings(x, seen))
        rows, columns = np.nonzero(gaps)
        filled[gaps] = model.predict(self._ratings(x, (rows, columns, NOTHING)))
        return filled

    def score(self, X: Any, y: None = None) -> float:
        """Minus the RMSE with which a random fifth of X's entries follows from the others."""
        check_is_fitted(self)
        x = self._matrix(X, reset=False)
        rows, columns, values = _seen(x)
        hidden = np.random.default_rng(0).permutation(len(values)) % 5 == 0
        given, wanted = (
            self._ratings(x, (rows[p], columns[p], values[p])) for p in (~hidden, hidden)
        )
        return -self._model.for_users(given).error(wanted)

    def save(self, path: PathLike) -> None:
        """Writes a model file for the command line."""
        check_is_fitted(self)
        self._model.save(path)

    def _matrix(self, x: Any, reset: bool) -> Any:
        formats = ("csr", "csc", "coo")
        return validate_data(
            self, x, reset=reset, accept_sparse=formats, dtype=float, ensure_all_finite="allow-nan"
        )

    def _ratings(self, x: Any, entries: Entries) -> _core.Ratings:
        return _core.Ratings(_numbered(x.shape[0]), self.items_, *entries)

    def _fit(self, ratings: _core.Ratings) -> MatrixCompletion:
        request = {
            "radius": self.radius,
            "max_rank": whole_or_none("max_rank", self.max_rank),
            "holdout": self.holdout,
            "biases": bool(self.biases),
            "options": self._options() | {"tol": self.tol},
        }
        model, text = _core.complete(ratings, encode(request))
        outcome = json.loads(text)
        self._adopt(model)
        warn_unless_converged(outcome)
        warn_of_short_search(outcome["search"])
        self.held_out_rmse_: float | None = outcome["held_out_rmse"]
        self.n_iter_: int = max(round(outcome["epochs"]), 1)
        return self

    def _adopt(self, model: _core.CompletionModel) -> None:
        self._model = model
        self.users_, self.items_ = model.users.ids, model.items.ids
        self.n_features_in_ = len(self.items_)
        self.singular_values_ = np.array(model.singular_values)
        self.rank_ = len(self.singular_values_)
        self.user_factors_ = model.users.factors.reshape(len(self.users_), self.rank_)
        self.item_factors_ = model.items.factors.reshape(len(self.items_), self.rank_)
        self.mean_, self.user_biases_, self.item_biases_ = (
            model.mean,
            model.users.biases,
            model.items.biases,
        )
        self.radius_, self.status_, self.objective_ = model.radius, model.status, model.objective
        self.gap_, self.gap_failure_chance_ = model.gap, model.gap_failure_chance

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.sparse = tags.input_tags.allow_nan = True
        return tags
