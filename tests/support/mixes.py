"""Random mixes of set, bounds, constraints, penalties and loss, with CVXPY's optimum of each."""

import warnings
from dataclasses import dataclass, field

import cvxpy as cp
import numpy as np
from scipy.special import expit, xlogy

BINARY = ["logistic", "hinge", "squared-hinge"]
REAL = ["squared", "squared", "absolute", "quantile", "huber", "poisson", "gamma", "tweedie"]
LOSSES = [*BINARY, *REAL, "proportion", "multinomial"]
NORMS = ["l1", "l1", "l2", "linf", "lp", "k-sparse", "group", "total-variation", "nuclear"]
SETS = [*NORMS, "none", "none", "simplex", "subsimplex", "box", "monotone"]
# Clarabel is asked for 1e-9, and is a few times further off on exponential cones.
REFERENCE_ERROR = 3e-8


@dataclass
class Mix:
    """`keywords` are the estimators', and rows are lower <= A w <= upper for each output."""

    x: np.ndarray
    y: np.ndarray
    outputs: int
    keywords: dict
    weights: np.ndarray | None = None
    offsets: np.ndarray | None = None
    rows: tuple = field(default_factory=tuple)

    def get(self, name, otherwise=None):
        return self.keywords.get(name, otherwise)

    def members(self):
        """The features in the norm, and each one's weight there."""
        costs = np.array(self.get("feature_weights", np.ones(self.x.shape[1])), dtype=float)
        for group, weight in zip(
            self.get("groups", []), self.get("group_weights", []), strict=False
        ):
            costs[group] = weight
        costs[self.get("free", [])] = 0
        return np.flatnonzero(costs), costs

    def scales(self):
        """What each weight is multiplied by in the set."""
        if not self.get("standardize"):
            return np.ones(self.x.shape[1])
        centre = np.average(self.x, axis=0, weights=self.weights)
        spread = np.sqrt(np.average((self.x - centre) ** 2, axis=0, weights=self.weights))
        return np.where(spread > 0, spread, 1)

    def norm(self, v):
        name, (members, costs) = self.get("constraint"), self.members()
        own = v[members]
        flat = cp.vec(own, order="C")
        if name in ("l1", "simplex", "subsimplex"):
            return cp.sum(cp.multiply(costs[members, None], cp.abs(own)))
        if name == "group":
            groups = [np.intersect1d(group, members) for group in self.get("groups")]
            return sum(costs[g[0]] * cp.norm(v[g], "fro") for g in groups if len(g))
        if name == "k-sparse":
            return cp.maximum(cp.norm(flat, "inf"), cp.norm1(flat) / self.get("k"))
        if name == "total-variation":
            return cp.sum(cp.abs(own[1:] - own[:-1]))
        if name == "nuclear":
            return cp.normNuc(own)
        return cp.norm(flat, {"l2": 2, "linf": "inf"}.get(name, self.get("p")))

    def loss(self, z):
        """Of each row."""
        name = self.get("loss")
        if name == "multinomial":
            return cp.log_sum_exp(z, axis=1) - cp.sum(cp.multiply(np.eye(3)[self.y], z), axis=1)
        y = self.y.reshape(len(self.y), -1)
        times_y = lambda terms: cp.multiply(y, terms)  # noqa: E731
        terms = {
            "logistic": lambda: cp.logistic(-times_y(z)),
            "hinge": lambda: cp.pos(1 - times_y(z)),
            "squared-hinge": lambda: cp.square(cp.pos(1 - times_y(z))),
            "squared": lambda: cp.square(z - y) / 2,
            "absolute": lambda: cp.abs(z - y),
            "quantile": lambda: cp.maximum(0.3 * (y - z), 0.7 * (z - y)),
            "huber": lambda: cp.huber(z - y) / 2,
            "poisson": lambda: cp.exp(z) - y - times_y(z) + xlogy(y, y),
            "gamma": lambda: times_y(cp.exp(-z)) + z - np.log(y) - 1,
            "tweedie": lambda: 2 * times_y(cp.exp(-z / 2)) + 2 * cp.exp(z / 2) - 4 * np.sqrt(y),
            "proportion": lambda: cp.logistic(z) - times_y(z),
        }[name]()
        return cp.sum(terms, axis=1)

    def state(self, w, b):
        """The objective and the constraints, of variables or constants. The rows come first."""
        count, features = self.x.shape
        z = self.x @ w + np.ones((count, 1)) @ b
        if self.offsets is not None:
            z = z + self.offsets[:, None]
        weights = np.ones(count) if self.weights is None else self.weights
        v = cp.multiply(self.scales()[:, None], w)
        name, members = self.get("constraint"), self.members()[0]
        objective = weights / weights.sum() @ self.loss(z)
        if self.get("ridge"):
            objective += self.get("ridge") / 2 * cp.sum_squares(v[members])
        constraints = []
        for row, lower, upper in zip(*self.rows, strict=True):
            if lower == upper:
                constraints.append(row @ w == upper)
            else:
                constraints.append(row @ w <= upper if np.isinf(lower) else row @ w >= lower)
        if self.get("penalty"):
            objective += self.get("penalty") * self.norm(v)
        elif name == "simplex":
            constraints.append(cp.sum(v[members]) == self.get("radius"))
        elif self.get("radius"):
            constraints.append(self.norm(v) <= self.get("radius"))
        if name in ("simplex", "subsimplex"):
            constraints.append(v[members] >= 0)
        if name == "monotone":
            constraints.append(v[members[:-1]] <= v[members[1:]])
        for j in np.setdiff1d(np.arange(features), self.get("free", [])):
            if np.isfinite(lower := self.get("lower", [-np.inf] * features)[j]):
                constraints.append(v[j] >= lower)
            if np.isfinite(upper := self.get("upper", [np.inf] * features)[j]):
                constraints.append(v[j] <= upper)
            if self.get("nonnegative"):
                constraints.append(v[j] >= 0)
        return objective, constraints

    def judge(self, w, b):
        """A model's objective, and how far it breaks a constraint, for the size of its weights."""
        objective, constraints = self.state(cp.Constant(w), cp.Constant(np.reshape(b, (1, -1))))
        size = max(np.abs(w).max(), np.abs(self.scales()[:, None] * w).max(), 1e-300)
        return objective.value, max([0, *(np.max(c.violation()) / size for c in constraints)])

    def optimum(self):
        """None if Clarabel is not sure of it, and infinite if the set is empty."""
        units = np.sqrt((self.x**2).mean(axis=0))
        scaled = cp.Variable((len(units), self.outputs))
        w = cp.multiply(1 / np.where(units > 0, units, 1)[:, None], scaled)
        b = cp.Variable((1, self.outputs))
        objective, constraints = self.state(w, b * self.get("fit_intercept"))
        problem = cp.Problem(cp.Minimize(objective), constraints)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            try:
                return feasible_optimum(problem)
            except cp.SolverError:
                return None


def feasible_optimum(problem):
    """Clarabel's tolerance holds in its own scaling, so its point may lie outside the set and
    below the optimum. The multipliers price that gain, and a large one calls for more digits."""
    for tol in (1e-9, 1e-11, 1e-13):
        problem.solve(cp.CLARABEL, tol_gap_abs=tol, tol_gap_rel=tol, tol_feas=tol)
        # An exponential loss that is vast all over the set looks infeasible to it too.
        if problem.status == "infeasible":
            alone = cp.Problem(cp.Minimize(0), problem.constraints).solve(cp.CLARABEL)
            return np.inf if alone == np.inf else None
        if problem.status != "optimal":
            return None
        gain = sum(np.sum(np.abs(c.dual_value) * c.violation()) for c in problem.constraints)
        if gain <= REFERENCE_ERROR * max(1, abs(problem.value)):
            return problem.value
    return None


def _features(random, rows, columns):
    x = random.normal(size=(rows, columns)) + random.normal(size=(rows, 1)) * random.integers(2)
    if random.random() < 0.4:
        x *= random.random((rows, columns)) < random.choice([0.15, 0.5])
    if random.random() < 0.2:
        x[:, -1] = x[:, 0]
    if random.random() < 0.15:
        x[:, 1] = 0
    if random.random() < 0.15:
        x[0] *= 10
    return x


def _labels(random, loss, z):
    if loss == "multinomial":
        return np.argsort(np.argsort(z[:, 0] + random.normal(size=len(z)))) * 3 // len(z)
    if loss in BINARY:
        noisy = z[:, 0] + random.normal(size=len(z))
        return np.where(noisy > np.quantile(noisy, 0.6), 1.0, -1.0)
    means = np.exp(np.clip(z, -3, 3))
    y = {
        "poisson": lambda: random.poisson(means),
        "gamma": lambda: random.gamma(2, means),
        "tweedie": lambda: random.poisson(means) * random.gamma(2, size=z.shape),
        "proportion": lambda: random.binomial(8, expit(z)) / 8,
    }.get(loss, lambda: z + 2 + random.standard_t(3, size=z.shape))()
    return y.astype(float) if z.shape[1] > 1 else y[:, 0].astype(float)


def _set(random, name, inside):
    """Keywords of a set with bounds that hold `inside`, which this may change to suit."""
    columns = len(inside)
    keywords = {"constraint": name}
    if name in ("simplex", "subsimplex") or (name != "nuclear" and random.random() < 0.2):
        inside[:] = np.abs(inside)
        keywords |= {} if "simplex" in name else {"nonnegative": True}
    if name == "monotone":
        inside.sort()
    if name == "lp":
        keywords["p"] = float(random.choice([1.5, 3]))
    if name == "k-sparse":
        keywords["k"] = 2
    if name == "l1" and random.random() < 0.4:
        keywords["feature_weights"] = [1, *random.choice([0, 0.5, 1, 2, 2], columns - 1)]
    if name == "group":
        keywords["groups"] = [g.tolist() for g in np.array_split(np.arange(columns), columns // 2)]
        if random.random() < 0.5:
            keywords["group_weights"] = [1, *random.choice([0, 1, 2, 3], columns // 2 - 1)]
    if name == "box" or (name != "nuclear" and random.random() < 0.5):
        for side, sign in (("lower", -1), ("upper", 1)):
            room = random.exponential(np.abs(inside).mean(), columns)
            room[random.random(columns) < random.choice([0, 0.5, 0.9])] = np.inf
            keywords[side] = (inside + sign * room).tolist()
    if random.random() < 0.15:
        keywords["free"] = [columns - 2]
    return keywords


def _rows(random, inside, count):
    """They hold at `inside`, and may be repeated, or follow from one another."""
    matrix = random.normal(size=(count, len(inside)))
    matrix *= random.random(matrix.shape) < random.choice([0.3, 1])
    if count and random.random() < 0.3:
        matrix[0] = 1
    kinds = random.choice([-1, 0, 1], count, p=[0.4, 0.2, 0.4])
    kinds[np.cumsum(kinds == 0) > len(inside) // 2] = 1
    if count > 2 and random.random() < 0.4:
        matrix[2], kinds[2] = 2 * matrix[1], kinds[1]
    bounds = matrix @ inside + kinds * random.exponential(0.2 * np.abs(inside).mean(), count)
    return matrix, np.where(kinds > 0, -np.inf, bounds), np.where(kinds < 0, np.inf, bounds)


def draw(seed, columns=(4, 7, 12, 40), rows=(60, 200)):
    random = np.random.default_rng(seed)
    loss, name = str(random.choice(LOSSES)), str(random.choice(SETS))
    columns = int(random.choice(columns))
    several = loss not in BINARY and random.random() < (0.8 if name == "nuclear" else 0.15)
    outputs = 3 if loss == "multinomial" else 2 if several else 1
    x = _features(random, int(random.choice(rows)), columns)
    y = _labels(random, loss, x @ random.normal(size=(columns, outputs)) / np.sqrt(columns))
    if random.random() < 0.25:
        x *= 10 ** random.uniform(-2, 2, columns)
    if random.random() < 0.15:
        x[:, 0] += 100
    inside = random.normal(size=columns) * 0.1 / np.abs(x).mean(axis=0).clip(0.3).mean()
    keywords = _set(random, name, inside) | {
        "loss": loss,
        "fit_intercept": bool(random.random() < 0.7),
        "standardize": bool(random.random() < 0.15),
    }
    keywords |= {"quantile": 0.3} if loss == "quantile" else {}
    keywords |= {"ridge": float(10 ** random.uniform(-4, 0))} if random.random() < 0.3 else {}
    mix = Mix(x, y, outputs, keywords)
    if random.random() < 0.25:
        mix.weights = random.choice([0, 0.5, 1, 3], len(x))
    if loss != "multinomial" and random.random() < 0.2:
        mix.offsets = random.normal(size=len(x))
    if name in NORMS and random.random() < 0.35:
        keywords["penalty"] = float(10 ** random.uniform(-3, -0.5))
    elif name in NORMS or "simplex" in name:
        size = mix.norm(cp.Constant(np.outer(inside, np.ones(outputs)))).value
        keywords["radius"] = float(size * (1 if name == "simplex" else random.choice([1.2, 4, 30])))
    count = random.choice([0, 1, 2, 5, 3 * columns], p=[0.2, 0.3, 0.2, 0.2, 0.1])
    mix.rows = _rows(random, inside / mix.scales(), count)
    if random.random() < 0.05 and count:
        mix.rows[1][0] = mix.rows[2][0] = 30  # often a conflict
    return mix
