"""Users' own objectives: large sets, domains, kinks, free entries, and further kinds of set."""

import pickle

import cvxpy as cp
import numpy as np
import pytest
import scipy.sparse
from pfsolve import ConstrainedRegressor, OnlineLearner, make_set, membership_set, oracle_set, solve
from scipy.optimize import isotonic_regression, linprog, nnls
from scipy.sparse.csgraph import dijkstra
from scipy.special import softmax, xlogy

RANDOM = np.random.default_rng(0)
A = RANDOM.normal(size=(80, 30)) * 10 ** RANDOM.uniform(-1, 1, 30)
A[:, 1], A[:, 2] = 0, A[:, 3]
B = A @ RANDOM.normal(size=30) / 5 + RANDOM.standard_t(2, size=80)
EDGES = [(0, 1), (0, 2), (1, 2), (1, 3), (2, 3)]


def squares(x):
    errors = A @ x.ravel() - B
    return errors @ errors / 2, (errors @ A).reshape(x.shape)


def distance_to(target):
    return lambda x: (np.vdot(x - target, x - target) / 2, x - target)


def bare(over):
    return oracle_set(over.minimize, over.shape)


def least(objective, *constraints):
    return cp.Problem(cp.Minimize(objective), list(constraints)).solve(cp.CLARABEL)


def assert_proved(result, optimum, error=1e-7):
    assert result.status == "converged"
    assert -error <= (result.objective - optimum) / abs(optimum)
    assert result.objective - result.gap <= optimum + error * abs(optimum)


def test_large_named_sets_take_few_gradients():
    random = np.random.default_rng(3)
    target = np.cumsum(random.normal(size=20000)) / 100
    over = make_set("monotone", 20000, lower=-0.5, upper=0.5)
    result = solve(distance_to(target), over, value=True, tol=1e-10, max_epochs=15)
    assert result.x == pytest.approx(isotonic_regression(target).x.clip(-0.5, 0.5), abs=1e-6)
    target = random.dirichlet(np.ones(20000))
    result = solve(distance_to(target), make_set("simplex", 20000, radius=1), value=True, tol=1e-6)
    assert result.epochs < 15 and result.x == pytest.approx(target, abs=1e-9)


@pytest.mark.parametrize("start", [None, np.eye(70, 40)])
def test_a_large_nuclear_ball_thresholds_the_singular_values(start):
    target = np.random.default_rng(4).normal(size=(70, 40))
    left, values, right = np.linalg.svd(target, full_matrices=False)
    kept = np.maximum(values - values[25], 0)
    over = make_set("nuclear", (70, 40), radius=kept.sum())
    result = solve(distance_to(target), over, value=True, tol=1e-10, start=start)
    assert result.status == "converged"
    assert result.x == pytest.approx(left * kept @ right, abs=1e-5)


@pytest.mark.parametrize("rank", [1, 6, 15, 40])
@pytest.mark.parametrize(("trace", "scale"), [(1, 1), (1e-7, 1e20)])
@pytest.mark.parametrize("from_corner", [False, True])
def test_a_large_spectraplex_finds_a_planted_optimum(rank, trace, scale, from_corner):
    """The gradient there is semidefinite and vanishes on its range, but for a skew part."""
    random = np.random.default_rng(rank)
    axes = np.linalg.qr(random.normal(size=(60, 60)))[0]
    used, unused = axes[:, :rank], axes[:, rank:]
    optimum = used * random.dirichlet(np.full(rank, 3)) @ used.T
    skew = random.normal(size=(60, 60)) / 100
    slope = unused * random.uniform(0, 0.05, 60 - rank) @ unused.T + skew - skew.T
    weights = random.uniform(0.1, 1, (60, 60))

    def objective(x):
        way = x / trace - optimum
        value = 1 + np.vdot(way, slope + weights * way / 2)
        return scale * value, scale / trace * (slope + weights * way)

    start = np.diag(trace * np.eye(60)[0]) if from_corner else None
    over = make_set("spectraplex", (60, 60), radius=trace)
    result = solve(objective, over, value=True, tol=0, absolute_tol=1e-10 * scale, start=start)
    assert_proved(result, scale, error=1e-13)
    assert result.x / trace == pytest.approx(optimum, abs=1e-5)
    assert np.trace(result.x) / trace == pytest.approx(1, abs=1e-13)
    assert np.linalg.eigvalsh(result.x / trace)[0] > -1e-14
    assert rank > 6 or result.oracle_calls < result.epochs


def test_an_oracle_may_have_thousands_of_atoms_in_use():
    target = np.random.default_rng(5).dirichlet(np.full(2000, 5))
    over = bare(make_set("simplex", 2000, radius=1))
    result = solve(distance_to(target), over, value=True, tol=0, absolute_tol=1e-11)
    assert result.status == "converged" and result.oracle_calls < 2500
    assert result.x == pytest.approx(target, abs=1e-7)


@pytest.mark.parametrize(("scale", "offset"), [(1, 0), (1e-6, 0), (1e3, 1e5)])
def test_a_large_face_takes_far_fewer_calls_than_it_has_dimensions(scale, offset):
    """The nearest point of a product of simplices is that of each row, by sorting."""
    target = np.random.default_rng(6).random((300, 20))
    sums = np.sort(target)[:, ::-1].cumsum(axis=1)
    nearest = np.maximum(target - ((sums - 1) / np.arange(1, 21)).max(axis=1)[:, None], 0)
    over = oracle_set(lambda costs: offset + scale * np.eye(20)[costs.argmin(axis=1)], (300, 20))
    objective = distance_to(offset + scale * target)
    result = solve(objective, over, value=True, tol=0, absolute_tol=1e-4 * scale**2)
    assert_proved(result, objective(offset + scale * nearest)[0])
    assert (result.x - offset) / scale == pytest.approx(nearest, abs=1e-4)
    assert result.oracle_calls < (np.count_nonzero(nearest) - 300) / 4


def test_an_estimator_may_have_over_a_thousand_atoms_in_use():
    """Each row sees one weight, so the labels are the optimum."""
    y = np.random.default_rng(1).dirichlet(np.full(1100, 5))
    over = bare(make_set("simplex", 1100, radius=1))
    model = ConstrainedRegressor(constraint=over, fit_intercept=False, tol=1e-8, max_epochs=1e5)
    model.fit(scipy.sparse.eye(1100, format="csr"), y)
    assert model.status_ == "converged" and model.coef_ == pytest.approx(y, abs=1e-7)


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
def test_entropic_transport_by_an_oracle_gives_sinkhorns_plan():
    places = np.random.default_rng(2).random((2, 15, 2))
    costs = ((places[0, :, None] - places[1]) ** 2).sum(2) / 0.03
    plan = np.exp(-costs)
    for _ in range(20000):
        plan = plan.T / plan.sum(1)
    result = solve(
        lambda x: (np.vdot(costs, x) + xlogy(x, x).sum(), costs + 1 + np.log(x)),
        bare(make_set("birkhoff", (15, 15))),
        value=True,
        start=np.full((15, 15), 1 / 15),
        tol=1e-7,
    )
    assert_proved(result, np.vdot(costs + np.log(plan), plan), 1e-9)
    assert result.oracle_calls < 4000


@pytest.mark.parametrize("learner", ["auto", "curved"])
def test_the_online_stage_backs_off_from_a_barrier(learner):
    def barrier(x):
        if x[0] >= 0.1:
            return np.inf, None
        value = -0.05 * np.log(0.1 - x[0]) - x[0] + x[1] ** 2
        return value, np.array([0.05 / (0.1 - x[0]) - 1, 2 * x[1]])

    how = {"solver": "online", "learner": learner, "start": [-0.5, 0.3], "max_epochs": 3000}
    result = solve(barrier, make_set("l2", 2, radius=1), value=True, **how)
    optimum = barrier([0.05, 0])[0]
    assert result.objective - result.gap <= optimum <= result.objective + 1e-15
    assert result.objective - optimum < 0.05 * (barrier(how["start"])[0] - optimum)


def test_a_cut_set_is_proved():
    x = cp.Variable(30)
    optimum = least(cp.sum_squares(A @ x - B) / 2, cp.tv(x) <= 2, cp.abs(x) <= 0.2, cp.sum(x) == 1)
    over = make_set("total-variation", 30, radius=2, lower=-0.2, upper=0.2).cut("sum(*) = 1")
    assert_proved(solve(squares, over, value=True, tol=1e-8), optimum)


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize("by_oracle", [False, True])
def test_entropy_has_an_infinite_gradient_on_the_boundary(by_oracle):
    costs = np.array([0, 3, 1, 12, 0.5])
    over = make_set("simplex", 5, radius=1)
    result = solve(
        lambda w: (costs @ w + xlogy(w, w).sum(), costs + 1 + np.log(w)),
        bare(over) if by_oracle else over,
        value=True,
        tol=1e-8,
    )
    assert_proved(result, -np.log(np.exp(-costs).sum()), 1e-12)
    assert result.x == pytest.approx(softmax(-costs), abs=1e-4)


@pytest.mark.parametrize("by_oracle", [False, True])
def test_a_start_is_the_only_point_before_the_first_step(by_oracle):
    start, points = np.array([0.1, 0.5, 0.2]), []

    def barrier(x):
        points.append(x.copy())
        return (-np.log(x).sum(), -1 / x) if x.min() > 0 else (np.inf, None)

    over = make_set("l1", 3, radius=1)
    over = bare(over) if by_oracle else over
    assert_proved(solve(barrier, over, value=True, start=start, tol=1e-9), 3 * np.log(3), 1e-12)
    moved = next(x for x in points if not np.array_equal(x, start))
    assert np.array_equal(points[0], start) and (moved - start) @ (1 / start) > 0
    with pytest.raises(ValueError, match="not finite at the set's centre; give a start"):
        solve(barrier, over, value=True)
    with pytest.raises(ValueError, match="not finite at the start"):
        solve(barrier, over, value=True, start=-start)


def test_a_start_outside_an_oracles_set_is_moved_in():
    target = np.array([0.5, 0.5 + 1e-6])
    result = solve(distance_to(target), bare(make_set("l1", 2, radius=1)), value=True, start=target)
    assert np.abs(result.x).sum() <= 1 + 1e-12


@pytest.mark.parametrize("by_oracle", [False, True])
def test_the_gap_closes_at_kinks(by_oracle):
    x = cp.Variable(30)
    over = make_set("l1", 30, radius=2)
    result = solve(
        lambda w: (np.abs(A @ w - B).sum(), np.sign(A @ w - B) @ A),
        bare(over) if by_oracle else over,
        value=True,
        tol=1e-6,
    )
    assert_proved(result, least(cp.norm1(A @ x - B), cp.norm1(x) <= 2))


@pytest.mark.parametrize("by_oracle", [False, True])
def test_free_entries_get_an_estimate(by_oracle):
    x = cp.Variable(30)
    optimum = least(cp.sum_squares(A @ x - B) / 2, cp.norm1(x[:27]) <= 1)
    over = make_set("l1", 27, radius=1)
    result = solve(squares, bare(over) if by_oracle else over, value=True, free=3, tol=1e-9)
    assert (result.status, result.gap) == ("estimate_met", None)
    assert result.objective == pytest.approx(optimum, rel=1e-7)
    assert np.abs(result.x[:27]).sum() <= 1 + 1e-12


def test_an_unbounded_set_gets_an_estimate():
    result = solve(squares, make_set("none", 30, nonnegative=True), value=True, tol=1e-9)
    assert (result.status, result.gap) == ("estimate_met", None) and result.x.min() >= 0
    assert result.objective == pytest.approx(nnls(A, B)[1] ** 2 / 2, rel=1e-7)


def test_a_shortest_path_oracle_sees_no_negative_cost():
    tails, heads = np.transpose(EDGES)

    def shortest(costs):
        assert costs.min() > 0
        graph = scipy.sparse.csr_matrix((costs, (tails, heads)), shape=(4, 4))
        before, node, path = dijkstra(graph, indices=0, return_predecessors=True)[1], 3, np.zeros(5)
        while node:
            path[EDGES.index((before[node], node))], node = 1, before[node]
        return path

    times, slopes = np.array([0.1, 2, 0.2, 2, 0.1]), np.array([3, 1, 1, 1, 3.0])
    over = oracle_set(shortest, 5, nonnegative_directions=True)
    result = solve(lambda x: (x @ (times + slopes * x / 2), times + slopes * x), over, value=True)
    shares, paths = cp.Variable(3), np.array([[1, 0, 0, 1, 0], [1, 0, 1, 0, 1], [0, 1, 0, 0, 1]])
    x = shares @ paths
    assert_proved(result, least(times @ x + slopes @ x**2 / 2, shares >= 0, cp.sum(shares) == 1))
    with pytest.raises(ValueError, match="takes no negative ones"):
        solve(distance_to(np.ones(5)), over, value=True)


def test_the_further_sets_have_names():
    costs = np.random.default_rng(6).normal(size=(3, 3))
    sums = np.vstack([np.kron(np.eye(3), np.ones(3)), np.kron(np.ones(3), np.eye(3))])
    matching = make_set("birkhoff", (3, 3)).minimize(costs)
    assert np.vdot(matching, costs) == pytest.approx(
        linprog(costs.ravel(), None, None, sums, np.ones(6)).fun
    )
    density = make_set("spectraplex", (3, 3), radius=2).minimize(costs)
    assert np.vdot(density, costs) == pytest.approx(np.linalg.eigvalsh(costs + costs.T)[0])
    flow = make_set("flow", 5, edges=EDGES, source=0, sink=3)
    hull = make_set("hull", 2, points=[[0, 0], [1, 3], [2, 1]])
    product = pickle.loads(pickle.dumps(make_set("product", 7, sets=[flow, hull])))
    assert product.minimize([1, 5, 1, 5, 1, 1, -1]).tolist() == [1, 0, 1, 0, 1, 1, 3]


@pytest.mark.parametrize(
    ("name", "shape", "parameters", "cause"),
    [
        ("birkhoff", (2, 3), {}, "square matrices"),
        ("birkhoff", (2, 2), {"radius": 2}, "unexpected keyword argument 'radius'"),
        ("flow", 5, {"edges": EDGES}, "missing a required argument: 'source'"),
        ("flow", 4, {"edges": EDGES, "source": 0, "sink": 3}, "edges give 5 entries"),
        ("flow", 1, {"edges": [(0.5, 1)], "source": 0, "sink": 1}, "whole numbers"),
        ("hull", 2, {"points": [[1, 2, 3]]}, r"shape \(3,\)"),
        ("product", 2, {"sets": ["l1"]}, "must come from make_set"),
    ],
)
def test_a_further_set_names_what_is_wrong(name, shape, parameters, cause):
    with pytest.raises(ValueError, match=cause):
        make_set(name, shape, **parameters)


def test_a_finite_sum_goes_by_batches():
    sizes = set()

    def terms(x, rows):
        sizes.add(len(rows))
        errors = A[rows] @ x - B[rows]
        return errors @ errors / (2 * len(rows)), errors @ A[rows] / len(rows)

    x = cp.Variable(30)
    optimum = least(cp.sum_squares(A @ x - B) / 160, cp.norm(x) <= 0.3)
    over = make_set("l2", 30, radius=0.3)
    assert_proved(solve(terms, over, value=True, terms=80, batch=10, solver="online"), optimum)
    assert sizes == {10, 80}
    with pytest.raises(ValueError, match="need the values too"):
        solve(terms, over, terms=80)
    with pytest.raises(ValueError, match=r"must return \(value, gradient\)"):
        solve(lambda x: x, over, value=True)


@pytest.mark.parametrize("separator", [None, lambda x: x - 1])
def test_a_set_may_have_only_a_test_of_membership(separator):
    over = membership_set(
        lambda x: np.linalg.norm(x - 1) <= 2, np.ones(3), 1.5, separator=separator
    )
    result = solve(distance_to(np.array([4.0, 5, 1])), over, value=True, absolute_tol=0.1)
    assert (result.status, result.gap, result.oracle_calls) == ("estimate_met", None, 0)
    assert 4.5 <= result.objective <= 4.5 + result.gap_estimate
    learner = OnlineLearner(over, start=[9, 1, 1])
    assert learner.point == pytest.approx([3, 1, 1])
    with pytest.raises(ValueError, match="no linear oracle"):
        solve(distance_to(np.zeros(3)), over, value=True, learner="ofw")


def test_a_test_of_membership_is_held_to_its_ball():
    with pytest.raises(ValueError, match="lower the inner radius"):
        membership_set(lambda x: x @ x <= 1, np.zeros(2), 2)
    with pytest.raises(ValueError, match="unbounded"):
        membership_set(lambda x: x[0] <= 1, np.zeros(2), 1)
