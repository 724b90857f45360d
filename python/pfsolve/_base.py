"""What the linear estimators share: their parameters, their input, and the call that fits."""

from __future__ import annotations

import json
import numbers
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy.sparse
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator, is_classifier
from sklearn.model_selection import check_cv
from sklearn.utils.validation import check_array, check_is_fitted, validate_data

from . import _core
from ._requests import (
    NOTHING,
    Floats,
    PathLike,
    RunParameters,
    SetParameters,
    attributes,
    encode,
    spec_request,
    warn_of_no_optimum,
    warn_of_short_search,
    warn_unless_converged,
    whole_or_none,
)
from ._sets import FeasibleSet

# The C++ side looks for NaNs itself, in the pass that checks the indices.
INPUT: dict[str, Any] = {
    "accept_sparse": ("csr", "csc"),
    "dtype": (np.float64, np.float32),
    "order": "C",
    "ensure_all_finite": False,
}
USUAL_GRID = 30


def as_rows(x: Any) -> _core.Rows:
    if not scipy.sparse.issparse(x):
        return _core.dense_rows(np.require(x, requirements="A"))
    values, indices, offsets = (
        np.require(a, requirements=["C", "A"]) for a in (x.data, x.indices, x.indptr)
    )
    return _core.sparse_rows(values, indices, offsets, x.shape, x.format == "csc")


def by_row(name: str, given: ArrayLike | None, rows: int) -> Floats:
    """One number for each row, or none at all."""
    if given is None:
        return NOTHING
    if isinstance(given, numbers.Real):
        return np.full(rows, float(given))
    values: Floats = check_array(given, ensure_2d=False, dtype=np.float64, input_name=name)
    if values.shape != (rows,):
        raise ValueError(f"{name} has shape {values.shape}, expected {(rows,)}")
    return values


def _with_infinities(given: ArrayLike) -> Floats:
    """JSON has none, so they arrive as the largest double."""
    values = np.array(given, dtype=float)
    return np.where(np.abs(values) == np.finfo(float).max, np.copysign(np.inf, values), values)


@dataclass(kw_only=True, repr=False, eq=False)
class LinearEstimator(SetParameters, RunParameters, BaseEstimator):  # type: ignore[misc]
    constraint: str | FeasibleSet = "l2"
    ridge: float = 0
    free: Sequence[int] | None = None
    fit_intercept: bool = True
    standardize: bool = False
    tol: float | None = None
    solver: str = "auto"
    learner: str = "auto"
    batch_size: int | None = None
    warm_start: bool = False

    def save(self, path: PathLike, *, index_base: int | None = None) -> None:
        """Writes a model file for the command line, whose data calls column 0 `index_base`.

        That is 1, or what it was in the file that the model came from.
        """
        check_is_fitted(self)
        self._model.save(path, self._model.index_base if index_base is None else index_base)

    def _search(self, x: Any, y: Any) -> tuple[float | None, dict[str, Any], list[Any]]:
        """The radius; or else how to search for it, and on which splits."""
        raise NotImplementedError

    def _loss_request(self, name: str) -> dict[str, Any]:
        parameters = _core.loss_parameters()
        return spec_request(name, parameters, attributes(self, parameters))

    def _set_name(self) -> str:
        if isinstance(self.constraint, FeasibleSet):
            return "custom"
        if not isinstance(self.constraint, str):
            raise ValueError(
                "constraint must be a set's name, or a set from make_set or oracle_set, "
                f"not {type(self.constraint).__name__}; linear constraints go in subject_to"
            )
        return self.constraint

    def _own_set(self, features: int) -> _core.Set | None:
        if not isinstance(self.constraint, FeasibleSet):
            return None
        shape = self.constraint.shape
        inside = features - len(set(() if self.free is None else self.free))
        # The shape of `coef_` has the right size, but its entries would be read in the wrong order.
        if len(shape) == 2 and shape[1] == inside and shape[0] not in (1, inside):
            raise ValueError(f"the set has shape {shape}, but its first axis must be the features")
        return self.constraint._core

    def _fit(
        self,
        x: Any,
        y: Floats,
        sample_weight: ArrayLike | None,
        offset: ArrayLike | None,
        problem: dict[str, Any],
    ) -> _core.LinearModel:
        rows, features = x.shape
        weights = by_row("sample_weight", sample_weight, rows)
        offsets = by_row("offset", offset, rows)
        radius, search, splits = self._search(x, y)
        names = getattr(self, "feature_names_in_", ())
        plain = not self.standardize and self.free is None
        problem = problem | {
            "set": self._set_request(self._set_name(), radius, features, names, plain_bounds=plain),
            "intercept": bool(self.fit_intercept),
            "standardize": bool(self.standardize),
            "free": self.free,
            "penalty": getattr(self, "penalty", None),
            "ridge": self.ridge,
        }
        options = self._options() | {
            "solver": self.solver,
            "learner": self.learner,
            "batch": whole_or_none("batch_size", self.batch_size),
            "tol": self.tol,
        }
        request = encode({"problem": problem, "options": options, "search": search})
        start = getattr(self, "_model", None) if self.warm_start else None
        custom = self._own_set(features)
        model, text = _core.fit(as_rows(x), y, weights, offsets, request, splits, start, custom)
        outcome = json.loads(text)
        self._adopt(model)
        warn_unless_converged(outcome)
        warn_of_short_search(outcome["search"])
        warn_of_no_optimum(outcome)
        self.attained_: bool = outcome["attained"]
        self.constraints_: list[dict[str, Any]] = [
            state | {"slack": float(_with_infinities(state["slack"]))}
            for state in outcome["constraints"]
        ]
        self.n_iter_: int = max(round(outcome["epochs"]), 1)
        self.null_objective_: float = outcome["null_objective"]
        self.penalty_: float | None = outcome["penalty"]
        if curve := outcome["search"]:
            self.radii_ = np.array([point["radius"] for point in curve["points"]])
            self.penalties_: Floats | None = (
                np.array([point["penalty"] for point in curve["points"]])
                if curve["varies"] == "penalty"
                else None
            )
            self.cv_scores_ = _with_infinities([point["scores"] for point in curve["points"]])
        return model

    def _adopt(self, model: _core.LinearModel) -> None:
        self._model: _core.LinearModel = model
        self.n_features_in_ = model.features
        self.coef_: Floats = model.weights()
        self.intercept_: Any = np.array(model.intercept)
        self.status_, self.objective_, self.gap_ = model.status, model.objective, model.gap
        self.radius_: float | None = model.radius

    def _rows(self, x: Any, offset: ArrayLike | None) -> tuple[_core.Rows, Floats]:
        """The rows to predict, and their offsets."""
        check_is_fitted(self)
        x = validate_data(self, x, reset=False, **INPUT)
        if self._model.has_offsets and offset is None:
            warnings.warn(
                "the model was fitted with offsets, and these rows are taken to have 0; "
                "give offset",
                stacklevel=3,
            )
        return as_rows(x), by_row("offset", offset, x.shape[0])

    def __sklearn_is_fitted__(self) -> bool:
        return hasattr(self, "_model")

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.sparse = True
        return tags


@dataclass(kw_only=True, repr=False, eq=False)
class GivenRadius(LinearEstimator):
    radius: float | None = None
    penalty: float | None = None

    def _search(self, x: Any, y: Any) -> tuple[float | None, dict[str, Any], list[Any]]:
        usual = 1.0 if _core.takes(self._set_name(), "radius") and self.penalty is None else None
        return usual if self.radius is None else self.radius, {}, []


@dataclass(kw_only=True, repr=False, eq=False)
class ChosenRadius(LinearEstimator):
    radii: int | ArrayLike | None = USUAL_GRID
    penalties: int | ArrayLike | None = None
    cv: Any = 5
    metric: str | None = None
    one_standard_error: bool = False

    def _search(self, x: Any, y: Any) -> tuple[float | None, dict[str, Any], list[Any]]:
        search: dict[str, Any] = {
            "metric": self.metric,
            "one_standard_error": bool(self.one_standard_error),
        }
        name, grid = "radii", self.radii
        if self.penalties is not None:
            if grid is not None and not np.array_equal(grid, USUAL_GRID):
                raise ValueError("give radii or penalties to try, not both")
            name, grid = "penalties", self.penalties
            search["by_penalty"] = True
        if isinstance(grid, numbers.Integral):
            search["count"] = grid
        elif grid is not None:
            search[name] = np.ravel(grid)
        if self.cv is None or isinstance(self.cv, numbers.Integral):
            return None, search | {"folds": self.cv}, []
        places = np.arange(len(y))
        splits = check_cv(self.cv, y, classifier=is_classifier(self)).split(x, y)
        return None, search, [(places[train], places[test]) for train, test in splits]
