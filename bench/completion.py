"""Matrix completion beside soft-impute, its growth with the ratings, and its memory."""

from __future__ import annotations

import argparse
import json
import time
from pathlib import Path
from typing import Any

import numpy as np
from datasets import CACHE, fashion_mnist
from reporting import peak_megabytes, print_machine, print_table, run_parts
from scipy.sparse import coo_matrix

Entries = tuple[Any, Any, Any]  # rows, columns, values
TOLERANCE = 1e-4
CAP_SECONDS = 25


def planted(rows: int, columns: int, entries: int, rank: int) -> Entries:
    """Entries of unit variance, plus noise of deviation 0.3."""
    random = np.random.default_rng(0)
    left, right = random.normal(size=(rows, rank)), random.normal(size=(columns, rank)) / rank**0.5
    i, j = np.divmod(random.choice(rows * columns, entries, replace=False), columns)
    return i, j, np.einsum("ek,ek->e", left[i], right[j]) + 0.3 * random.normal(size=entries)


def stars(users: int, items: int, entries: int) -> Entries:
    """One to five stars, from biases, 20 tastes of falling weight, and noise. Some users and items
    have far more of them than others."""
    random = np.random.default_rng(0)
    left = random.normal(size=(users, 20)) * 0.5 / np.arange(1, 21) ** 0.7
    right = random.normal(size=(items, 20))
    activity, fame = random.lognormal(0, 0.9, users), random.lognormal(0, 1.3, items)
    i, j = (random.choice(len(p), 2 * entries, p=p / p.sum()) for p in (activity, fame))
    i, j = np.divmod(random.permutation(np.unique(i * items + j))[:entries], items)
    level = 3.5 + 0.4 * random.normal(size=users)[i] + 0.5 * random.normal(size=items)[j]
    taste = np.einsum("ek,ek->e", left[i], right[j])
    return i, j, np.clip(np.round(level + taste + 0.75 * random.normal(size=len(i))), 1, 5)


def hidden_pixels(images: int, share: float) -> Entries:
    pixels = fashion_mnist()[0][:images]
    random = np.random.default_rng(0)
    i, j = np.divmod(random.permutation(pixels.size)[: int(share * pixels.size)], pixels.shape[1])
    return i, j, pixels[i, j] - pixels.mean()


def write(name: str, entries: Entries) -> Path:
    CACHE.mkdir(parents=True, exist_ok=True)
    lines = zip(*(part.tolist() for part in entries), strict=True)
    (CACHE / name).write_text("".join(f"{i} {j} {value}\n" for i, j, value in lines))
    return CACHE / name


def errors(left: Any, right: Any, entries: Entries) -> Any:
    i, j, values = entries
    parts = np.array_split(np.arange(len(i)), len(i) // 2000 + 1)  # each stays in the cache
    return np.concatenate([np.einsum("ek,ek->e", left[i[p]], right[j[p]]) for p in parts]) - values


def soft_impute(entries: Entries, penalty: float, rank: int, goal: float) -> tuple[float, Any, Any]:
    """Mazumder, Hastie and Tibshirani (2010): fill in, take an SVD, shrink, and repeat.

    The filled matrix is kept as sparse plus low rank, and each SVD is one warm-started step of
    subspace iteration. It stops when the penalised mean objective reaches `goal`.
    """
    i, j, values = entries
    left = np.zeros((i.max() + 1, rank))
    right = np.linalg.qr(np.random.default_rng(0).normal(size=(j.max() + 1, rank)))[0]
    order = coo_matrix((np.arange(1.0, len(i) + 1), (i, j))).tocsr()
    places, rest, norm = order.data.astype(int) - 1, order.copy(), 0.0
    start = time.perf_counter()
    while time.perf_counter() - start < CAP_SECONDS:
        rest.data = -errors(left, right, entries)[places]
        if np.mean(rest.data**2) / 2 + penalty * norm <= goal:
            break
        basis = np.linalg.qr(rest @ right + left)[0]
        right, sizes, turn = np.linalg.svd(rest.T @ basis + right @ (left.T @ basis), False)
        sizes = np.maximum(sizes - penalty * len(values), 0)
        left, norm = basis @ (turn.T * sizes), sizes.sum()
    return time.perf_counter() - start, left, right


def factors(path: Path) -> tuple[Any, Any]:
    model = json.loads(path.read_text())
    sides = []
    for side in (model["users"], model["items"]):
        ids = np.array(side["ids"], dtype=int)
        sides.append(np.zeros((ids.max() + 1, len(model["singular_values"]))))
        sides[-1][ids] = np.reshape(side["factors"], (len(ids), -1))
    return sides[0] * model["singular_values"], sides[1]


def race(name: str, entries: Entries, radius: float) -> list[str]:
    cut = len(entries[0]) // 10
    i, j, values = entries
    test, train = (i[:cut], j[:cut], values[:cut]), (i[cut:], j[cut:], values[cut:])
    model = CACHE / "completion.json"
    flags = f"--radius {radius} --no-biases --tol {TOLERANCE} --model {model}"
    ours, _ = peak_megabytes(write("ratings", train), flags, "complete")
    assert ours["status"] == "converged"
    left, right = factors(model)
    objective = np.mean(errors(left, right, train) ** 2) / 2
    goal = objective + ours["penalty"] * radius + TOLERANCE * ours["null_objective"]
    seconds, *theirs = soft_impute(train, ours["penalty"], ours["rank"] + 5, goal)
    over = "> " * (seconds >= CAP_SECONDS)
    rmse = [np.sqrt(np.mean(errors(a, b, test) ** 2)) for a, b in ((left, right), theirs)]
    return [
        f"{name}, radius {radius}",
        str(ours["rank"]),
        f"{ours['solve_seconds']:.2f}",
        f"{over}{seconds:.2f}",
        f"**{over}{seconds / ours['solve_seconds']:.1f}×**",
        f"{rmse[0]:.4f}, {rmse[1]:.4f}",
    ]


def print_race() -> None:
    small, pixels = planted(3000, 2000, 330_000, 10), hidden_pixels(3000, 0.33)
    rows = [race("planted", small, radius) for radius in (5000, 6500)]
    rows += [race("Fashion-MNIST", pixels, radius) for radius in (600, 1200)]
    print_table(["", "rank", "pfsolve (s)", "soft-impute (s)", "speed-up", "held-out RMSE"], rows)


def print_growth() -> None:
    rows = []
    for name, sizes in {
        "stars": [stars(943, 1682, 10**5), stars(6040, 3706, 10**6)],
        "planted": [planted(1000, 1000, 10**5, 10), planted(10_000, 1000, 10**6, 10)],
    }.items():
        few, many = (peak_megabytes(write("ratings", own), "", "complete")[0] for own in sizes)
        assert few["status"] == many["status"] == "converged"
        cells = [f"{fit['solve_seconds']:.1f} ({fit['rank']})" for fit in (few, many)]
        rows.append([name, *cells, f"**{many['solve_seconds'] / few['solve_seconds']:.1f}×**"])
    print_table(["seconds (rank)", "100,000 ratings", "a million", "ratio"], rows)


def print_memory() -> None:
    large, rows = write("ratings", planted(100_000, 50_000, 5_000_000, 5)), []
    for flags in ("--radius 80000", "--time-limit 120"):
        more = f"--tol {TOLERANCE} --model {CACHE}/completion.json"
        fit, peak = peak_megabytes(large, f"{flags} {more}", "complete")
        cells = [f"{fit['radius']:,.0f}", str(fit["rank"]), fit["status"]]
        rows.append([f"`{flags}`", *cells, f"{fit['solve_seconds']:.0f}", f"{peak:.0f}"])
    print_table(["100,000 × 50,000", "radius", "rank", "status", "seconds", "peak MB"], rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", default="", help="a regex on race, growth and memory")
    only = parser.parse_args().only
    print_machine("numpy", "scipy")
    run_parts({"race": print_race, "growth": print_growth, "memory": print_memory}, only)


if __name__ == "__main__":
    main()
