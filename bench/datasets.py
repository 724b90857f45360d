"""The benchmarks' data sets: files in the user's folder, derived sets and generated ones."""

from __future__ import annotations

import gzip
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np
from scipy.sparse import csr_matrix
from sklearn.datasets import dump_svmlight_file, load_svmlight_file
from sklearn.preprocessing import normalize

BUILD = Path(__file__).resolve().parent.parent / "build"
CACHE = BUILD / "bench-data"
FASHION_MNIST = Path("/usr/share/datasets/fashion-mnist")  # Debian's dataset-fashion-mnist


def fashion_mnist() -> tuple[Any, Any]:
    """The training images, one a row with pixels divided by 255, and their classes."""

    def payload(name: str, header: int) -> Any:
        return np.frombuffer(gzip.decompress((FASHION_MNIST / name).read_bytes())[header:], "u1")

    images = payload("train-images-idx3-ubyte.gz", 16).reshape(-1, 28 * 28)
    return images / 255, payload("train-labels-idx1-ubyte.gz", 8).astype(float)


def _generate(rows: int, columns: int) -> tuple[Any, Any]:
    """20 ones a row, more often in early columns, labelled by a logistic model on 100 of them."""
    random = np.random.default_rng(0)
    w = np.zeros(columns)
    w[random.choice(300, 100, replace=False)] = random.normal(size=100)
    indices = (columns * random.random(20 * rows) ** 3).astype(np.int32)
    offsets = np.arange(rows + 1, dtype=np.int32) * 20
    x = csr_matrix((np.ones(len(indices)), indices, offsets), shape=(rows, columns))
    x.sum_duplicates()
    x.data[:] = 1
    return x, np.sign(x @ w + random.logistic(size=rows))


def _click_log(rows: int) -> tuple[Any, Any]:
    """20 one-hot fields of 10 to 200,000 levels, where level k occurs about as often as 1/k."""
    random = np.random.default_rng(0)
    fields, scores, width = [], np.zeros(rows), 0
    for levels in np.logspace(1, np.log10(2e5), 20).round().astype(int):
        chances = 1 / np.arange(1.5, levels + 1)
        picked = random.choice(levels, rows, p=chances / chances.sum())
        scores += 0.4 * random.normal(size=levels)[picked]
        fields.append(width + picked)
        width += levels
    indices = np.stack(fields, axis=1).ravel().astype(np.int32)
    offsets = np.arange(rows + 1, dtype=np.int32) * 20
    x = csr_matrix((np.ones(len(indices)), indices, offsets), shape=(rows, width))
    return x, np.sign(scores - scores.mean() - 1 + random.logistic(size=rows))


def _topics(rows: int) -> tuple[Any, Any]:
    """Texts of unit length on 40 topics, half of them positive. They are separable."""
    random, words, topics = np.random.default_rng(1), 100_000, 40
    chances = 1 / np.arange(3, words + 3)
    lengths = random.lognormal(4.2, 0.6, rows).astype(int) + 5
    topic = random.integers(topics, size=rows)
    row = np.repeat(np.arange(rows), lengths)
    word = random.choice(words, len(row), p=chances / chances.sum())
    # One word in eight is the topic's own: as frequent, but from another order of the words.
    own = random.random(len(row)) < 1 / 8
    word[own] = (word[own] * 7919 + 2477 * (topic[row[own]] + 1)) % words
    x = csr_matrix(
        (np.ones(len(row)), (row.astype(np.int32), word.astype(np.int32))), shape=(rows, words)
    )
    x.data = np.log1p(x.data) * np.log(rows / x.getnnz(axis=0)[x.indices])
    return normalize(x), 2.0 * (topic % 2) - 1


def _derive(folder: Path, name: str) -> tuple[Any, Any]:
    if name.startswith("generated-"):
        return _generate(*map(int, name.removeprefix("generated-").split("x")))
    if name.startswith("clicks-"):
        return _click_log(1000 * int(name.removeprefix("clicks-")))
    if name.startswith("topics-"):
        return _topics(int(name.removeprefix("topics-")))
    if name.startswith("fashion-"):
        images, classes = fashion_mnist()
        wanted = np.isin(classes, [*map(int, name.removeprefix("fashion-"))])
        return images[wanted], classes[wanted]
    if name in ("news20-binary", "news20-unit"):
        counts, groups = load_svmlight_file(libsvm_path(folder, "news20.bz2"))
        return normalize(counts), groups if name == "news20-unit" else np.sign(groups - 10.5)
    if name == "news20-unit.t":
        counts, groups = load_svmlight_file(libsvm_path(folder, "news20.t"))
        return normalize(counts), groups
    raise SystemExit(f"{folder / name} is missing; see docs/benchmarks.md for the data sets")


def write_cached(name: str, x: Any, y: Any) -> Path:
    CACHE.mkdir(parents=True, exist_ok=True)
    partial = CACHE / f"{name}.partial"
    dump_svmlight_file(x, y, str(partial), zero_based=False)
    return partial.rename(CACHE / name)


def libsvm_path(folder: Path, name: str) -> Path:
    for path in (folder / name, CACHE / name):
        if path.exists():
            return path
    return write_cached(name, *_derive(folder, name))


@lru_cache(maxsize=1)
def load(path: Path) -> tuple[Any, Any]:
    """The rows as a dense array if half the entries are set, or else as CSR; and the labels."""
    x, y = load_svmlight_file(path)
    if x.nnz >= x.shape[0] * x.shape[1] / 2:
        return x.toarray(), y
    x.indices, x.indptr = x.indices.astype(np.int32), x.indptr.astype(np.int32)
    return x, y
