"""Seeded mixes of set, bounds, constraints, penalties and loss, against CVXPY."""

import mixes
import numpy as np
import pytest
from pfsolve import ConstrainedClassifier, ConstrainedRegressor, EmptySet
from scipy.optimize import LinearConstraint


def fit(mix, **limits):
    classes = mix.get("loss") in (*mixes.BINARY, "multinomial")
    kind = ConstrainedClassifier if classes else ConstrainedRegressor
    rows = LinearConstraint(*mix.rows) if len(mix.rows[0]) else None
    model = kind(**mix.keywords, **limits, subject_to=rows, n_jobs=1)
    return model.fit(mix.x, mix.y, mix.weights, offset=mix.offsets)


@pytest.mark.filterwarnings("ignore::sklearn.exceptions.ConvergenceWarning")
@pytest.mark.parametrize("seed", range(120))
def test_no_false_gap_no_violation_and_no_stall(seed):
    mix = mixes.draw(seed)
    optimum = mix.optimum()
    if optimum == np.inf:
        with pytest.raises(EmptySet):
            fit(mix)
        return
    early, late = fit(mix, max_epochs=2 + seed % 20), fit(mix, tol=1e-7)
    values = []
    for model in (early, late):
        value, violation = mix.judge(np.atleast_2d(model.coef_).T, model.intercept_)
        assert model.objective_ == pytest.approx(value, rel=1e-9, abs=1e-9)
        assert violation <= 1e-11
        values.append(value)
    # Where Clarabel is unsure, any feasible model still bounds the optimum.
    least = min(values) if optimum is None else optimum
    for model in (early, late):
        assert model.objective_ - model.gap_ <= least + mixes.REFERENCE_ERROR * max(1, abs(least))
    if np.spacing(late.objective_) < 1e-7 * late.null_objective_:
        assert late.status_ == "converged" and late.gap_ <= 1e-7 * late.null_objective_
    else:  # the set is so far up the loss that the target is below the objective's last digit
        assert late.gap_ <= 1e-7 * late.objective_
