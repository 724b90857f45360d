import json
from pathlib import Path

import numpy as np
import pytest
from scipy.optimize import brentq


def save(name, i, j, values):
    Path(name).write_text("".join(f"u{a} i{b} {v}\n" for a, b, v in zip(i, j, values, strict=True)))
    return name


def complete(pfsolve, *words):
    summary = pfsolve.json("complete", *words, "--model model.json")
    return summary, json.loads(Path("model.json").read_text())


def predict(pfsolve, name):
    return pfsolve.json("predict", name, "--model model.json")


def project(matrix, radius):
    left, values, right = np.linalg.svd(matrix, full_matrices=False)
    if values.sum() <= radius:
        return matrix
    cut = brentq(lambda t: np.maximum(values - t, 0).sum() - radius, 0, values[0], xtol=1e-15)
    return left * np.maximum(values - cut, 0) @ right


@pytest.mark.parametrize(("shape", "share"), [((30, 12), 1), ((12, 30), 0.5), ((1, 9), 1)])
@pytest.mark.parametrize("radius", [2, 25, 1000])
def test_the_gap_holds_against_projected_gradient_descent(pfsolve, shape, share, radius):
    random = np.random.default_rng(0)
    matrix, seen = random.normal(size=shape), random.random(shape) < share
    best = np.zeros(shape)
    for _ in range(1500):
        best = project(np.where(seen, matrix, best), radius)
    optimum = np.mean((best - matrix)[seen] ** 2) / 2
    save("ratings", *np.nonzero(seen), matrix[seen])
    for limit in ["--epochs 1", "--tol 1e-6"]:
        summary, model = complete(pfsolve, f"ratings --no-biases --radius {radius}", limit)
        sides = [np.reshape(model[s]["factors"], (-1, summary["rank"])) for s in ("users", "items")]
        whole = sides[0] * model["singular_values"] @ sides[1].T
        assert np.linalg.norm(whole, "nuc") <= radius * (1 + 1e-12)
        assert predict(pfsolve, "ratings")["rmse"] ** 2 / 2 == pytest.approx(
            summary["objective"], abs=1e-14
        )
        assert summary["objective"] - optimum <= summary["gap"]
    assert (summary["status"], summary["gap_failure_chance"]) == ("converged", 0)


def test_a_planted_matrix_is_recovered_with_no_flags(pfsolve):
    random = np.random.default_rng(1)
    truth = random.normal(size=(200, 2)) @ random.normal(size=(2, 150))
    truth += 3 + random.normal(size=(200, 1)) + random.normal(size=150)
    seen = random.random(truth.shape) < 0.4
    save("ratings", *np.nonzero(seen), (truth + 0.3 * random.normal(size=truth.shape))[seen])
    summary, _ = complete(pfsolve, "ratings")
    assert summary["status"] == "converged" and 0.3 < summary["held_out_rmse"] < 0.45
    assert predict(pfsolve, save("hidden", *np.nonzero(~seen), truth[~seen]))["rmse"] < 0.3
    for most in [1, 2]:
        capped = complete(pfsolve, f"ratings --radius 400 --max-rank {most}")[0]
        assert (capped["status"], capped["rank"]) == ("rank_limit", most)
    one, two = (complete(pfsolve, f"ratings --radius 300 --threads {n}")[1] for n in (1, 2))
    assert one == two and "rank" in pfsolve("inspect model.json").stdout


def test_a_large_matrix_says_that_its_gap_rests_on_chance(pfsolve):
    # On a diagonal the nuclear ball is the l1 ball.
    values = np.r_[10.0, 8, np.ones(2998)]
    summary, _ = complete(
        pfsolve, save("ratings", range(3000), range(3000), values), "--no-biases --radius 6"
    )
    assert summary["status"] == "converged" and 0 < summary["gap_failure_chance"] < 1e-9
    assert 0 <= summary["objective"] - (36 + 36 + 2998) / 6000 + 1e-15 <= summary["gap"]


ENTRIES = [
    ("ann", "x#1", 5),
    ("ann", "007", 3.5),
    ("bø", "x#1", 1),
    ("bø", "7", 2),
    ("ann", "x#1", 4),
]


@pytest.mark.parametrize(
    ("header", "line", "encoding"),
    [
        ("", "{}\t{}\t{}\t881250949\r\n", "utf-16"),
        ("", "{}::{}::{}::978300760\n", "latin-1"),
        ("userId,movieId,rating,note\n", '"{}",{},{},"good, ""very"" good"\n', "utf-8-sig"),
        ("# ratings\n\nuser item rating\n", "  {}  {} {} fine, I think\r", "utf-8"),
        (",rating,time,movie_id,User\n", "0,{2},99,{1},{0}\n", "utf-8"),
        ("user id;item id;stars\n", "{}; {}; {}\n;;\n", "utf-8"),
        ("My ratings\n\n", "{},{},{}\n", "cp1252"),
        ("Who,,Values\nuser,item,rating\n", "{},{},{}\n", "utf-8"),
        ("i,j,x,note,seen\n", "{},{},{},fine,881250949\n", "utf-8"),
        ("who,what,when,rating\n", "{},{},99,{}\n", "utf-8"),
        ("review_id,business_id,user_id,stars\n", "9,{1},{0},{2}\n", "utf-8"),
        (
            "User-ID\tISBN\ttimestamp\tBook-Rating\treview\n",
            '{}\t{}\t881250949\t{}\t"a\nb"\n',
            "utf-8",
        ),
    ],
)
def test_every_layout_gives_the_same_model(pfsolve, header, line, encoding):
    Path("plain").write_text("".join("{} {} {}\n".format(*entry) for entry in ENTRIES), "utf-8")
    Path("other").write_bytes((header + "".join(line.format(*e) for e in ENTRIES)).encode(encoding))
    plain, other = (complete(pfsolve, name, "--radius 1")[1] for name in ("plain", "other"))
    assert plain["items"]["ids"] == ["x#1", "007", "7"]
    assert plain | {"header": [], "columns": []} == other | {"header": [], "columns": []}


def test_unseen_ids_get_the_mean_and_the_known_bias(pfsolve):
    Path("ratings").write_text("a x 5\na y 4\nb x 1\nb y 2\n")
    _, model = complete(pfsolve, "ratings --radius 1")
    Path("pairs").write_text("user_id,item_id\nnew,other\na,other\n")
    assert predict(pfsolve, "pairs")["predictions"] == [3, 3 + model["users"]["biases"][0]]
    assert "2 pairs have" in pfsolve("predict pairs --model model.json").stderr


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a x 1.5\nb y 2,5\n", "ratings:2: column '3': '2,5': this has a decimal comma"),
        ("a,x,1\nb,y,2,5\n", "ratings:2: 'b,y,2,5': this line has 4 columns"),
        ("a x nan\nb y 2\n", "ratings:1: column '3': 'nan': the rating is missing, or NaN"),
        ("1 2 NA\n1 3 2\n", "ratings:1: column '3': 'NA'"),
        ("a x 1\nb y", "ratings:2: 'b y': this line has 2 columns"),
        ("a x\nb y\n", "expected a user, an item and a rating"),
        ("user,item,rating\n", "empty"),
        ("who,what,where,rating\na,x,99,1\n", "give --user and --item"),
        ("user,item,timestamp\na,x,99\n", "give --rating"),
        ("user,item,seen\na,x,881250949\n", "give --rating"),
        ("user,item,price,count\na,x,9,1\n", "give --rating"),
        ("user,movie,book,rating\na,x,y,1\n", "both 'movie' and 'book'"),
        ("1 2 881250949 5\n1 3 881250950 4\n", "timestamps"),
        ("user,Alien,Brazil\nann,5,3\nbob,4,2\n", "wide table"),
        ("userId,1,2,3\n7,5,,3\n8,4,2,\n", "wide table"),
        ("ann Apollo 13 5\nann Alien 1\n", "ratings:1: 'ann Apollo 13 5'"),
        ("user,item,rating\n1,10,4,5\n2,10,3,5\n", "decimal comma"),
        ("a x 1\n#b y 2\n", "ratings:2: '#b y 2': this could be a comment or an entry"),
        ("%%MatrixMarket matrix coordinate\n2 2 1\n1 1 5\n", "remove this header"),
        ("a x 1e200\nb x -1e200\n", "rescale"),
    ],
)
def test_broken_ratings_are_refused(pfsolve, text, message):
    Path("ratings").write_text(text)
    assert message in pfsolve("complete ratings --radius 1", code=1).stderr


def test_columns_that_were_named_are_found_again_in_pairs(pfsolve):
    Path("ratings").write_text("n;b;a;c\n4,5;x;ann;1\n3,5;y;ann;1\n1;x;bo;1\n")
    _, model = complete(pfsolve, "ratings --radius 1 --user a --item b --rating 1")
    assert model["mean"] == 3 and model["items"]["ids"] == ["x", "y"]
    Path("plain").write_text("bo y\nann x\n")
    for text in ["Id,b,a,c\n1,y,bo,9\n2,x,ann,9\n", "item,user,rating\ny,bo,\nx,ann,\n"]:
        Path("pairs").write_text(text)
        assert predict(pfsolve, "pairs") == predict(pfsolve, "plain")


def test_columns_that_were_numbered_are_not_swapped_in_pairs(pfsolve):
    Path("ratings").write_text("1 2 5\n2 1 1\n")
    complete(pfsolve, "ratings --radius 10 --user 2 --item 1 --tol 1e-10")
    assert predict(pfsolve, "ratings")["predictions"] == pytest.approx([5, 1], abs=1e-3)
    Path("ratings").write_text("9 1 2 5\n9 2 1 1\n")
    complete(pfsolve, "ratings --radius 10 --user 3 --item 2 --rating 4")
    Path("pairs").write_text("1 2\n")
    assert "--user and --item" in pfsolve("predict pairs --model model.json", code=1).stderr


def test_predictions_can_be_held_to_the_range(pfsolve):
    Path("ratings").write_text("a x 5\nb x 1\nb y 5\n" * 50)
    complete(pfsolve, "ratings --radius 0.01")
    Path("pairs").write_text("a y\n")
    assert predict(pfsolve, "pairs")["predictions"][0] > 7
    assert pfsolve("predict pairs --model model.json --clip").stdout == "5\n"


def test_many_ratings_keep_their_ids_across_blocks(pfsolve):
    random = np.random.default_rng(0)
    i, j, values = random.integers(1, [3000, 40, 6], (60000, 3)).T
    _, model = complete(pfsolve, save("ratings", i, j, values), "--radius 1 --epochs 1")
    assert model["users"]["ids"] == [f"u{a}" for a in dict.fromkeys(i)]
    assert model["mean"] == pytest.approx(values.mean())
