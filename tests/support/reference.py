"""Data and answers that owe nothing to pfsolve."""

from pathlib import Path

import numpy as np
from scipy.special import logsumexp, xlogy
from sklearn.datasets import dump_svmlight_file

LOSSES = {
    "logistic": lambda z, y: np.logaddexp(0, -y * z[:, 0]),
    "hinge": lambda z, y: np.maximum(0, 1 - y * z[:, 0]),
    "squared-hinge": lambda z, y: np.maximum(0, 1 - y * z[:, 0]) ** 2,
    "multinomial": lambda z, y: logsumexp(z, axis=1) - z[np.arange(len(y)), y.astype(int)],
    "squared": lambda z, y: (z[:, 0] - y) ** 2 / 2,
    "absolute": lambda z, y: np.abs(z[:, 0] - y),
    "quantile": lambda z, y: np.abs(z[:, 0] - y) / 2,
    "huber": lambda z, y: np.where((e := np.abs(z[:, 0] - y)) < 1, e**2 / 2, e - 0.5),
    "poisson": lambda z, y: np.exp(z[:, 0]) - y - y * z[:, 0] + xlogy(y, y),
}


def sample(loss, rows=120, columns=6, seed=0):
    """Half-empty features, and noisy labels that suit the loss."""
    random = np.random.default_rng(seed)
    x = random.normal(size=(rows, columns)) * (random.random((rows, columns)) < 0.5)
    z = x @ random.normal(size=columns) + random.normal(size=rows)
    if loss == "multinomial":
        return x, np.digitize(z, [-0.5, 0.7]).astype(float)
    if loss == "poisson":
        return x, random.poisson(np.exp(z / 3)).astype(float)
    return x, np.sign(z - 0.5) if loss == "logistic" or "hinge" in loss else z


def write(name, x, y, **how):
    dump_svmlight_file(x, y, name, zero_based=False, **how)
    return Path(name)


def coefficients(model):
    """Features by outputs."""
    w = np.zeros((model["features"], len(model["coef"])))
    for output, coef in enumerate(model["coef"]):
        w[np.array(coef["index"], dtype=int) - model["index_base"], output] = coef["value"]
    return w


def scores(model, x):
    return x @ coefficients(model) + model["intercept"]
