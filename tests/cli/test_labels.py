"""The labels of LIBSVM text: words, none at all, and other formats' habits."""

from pathlib import Path

import pytest


def told(pfsolve, text):
    Path("new").write_text(text)
    return pfsolve.json("predict new --model model.json")


def test_words_are_classes(pfsolve):
    Path("data").write_text("spam 1:1\nham 1:-1\nspam 1:2 # why\nham\nham 1:-2\n")
    _, model = pfsolve.train("data --radius 5")
    assert model["class_names"] == ["ham", "spam"]
    assert told(pfsolve, "spam 1:3\nspam 1:-3\neggs 1:3\n? 1:1\n")["accuracy"] == pytest.approx(
        1 / 3
    )
    Path("new").write_text("spam 1:3\n")
    pfsolve("convert new new.pfd")
    assert "accuracy 100" in pfsolve("predict new.pfd --model model.json").stderr
    pfsolve("convert data data.pfd")
    assert pfsolve.train("data.pfd --radius 5")[1] == model


def test_rows_to_predict_need_no_labels(pfsolve):
    Path("data").write_text("1 1:1\n-1 1:-1\n")
    pfsolve.train("data --radius 1")
    assert told(pfsolve, "1:2 2:1\n1:-2\n") == {
        "rows": 2,
        "classes": [-1, 1],
        "predictions": [1, -1],
    }
    assert "accuracy" not in told(pfsolve, "no 1:1\nyes 1:-1\n")


@pytest.mark.parametrize("rows", [3, 20000])
def test_a_count_of_the_rows_is_no_row(pfsolve, rows):
    body = "".join(f"{k % 2} 1:{k % 2}\n" for k in range(rows))
    Path("data").write_text(f"{rows}\n{body}")
    summary, model = pfsolve.train("data --radius 1")
    assert (summary["rows"], model["classes"]) == (rows, [0, 1])
    Path("data").write_text(f"1\n{body}")
    assert pfsolve.train("data --radius 1")[0]["rows"] == rows + 1


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1 | price:0.2 age:3\n", "Vowpal Wabbit"),
        ("1 2.0 'tag|f 1:0.2\n", "Vowpal Wabbit"),
        ("1:0.5 1:1 2:1\n0:2 1:3\n", "label:weight"),
        ("-1:0.5 2:1\n", "label:weight"),
        ("30\n" + "1 1:1\n0 1:2\n" * 10, "a count of the rows, but 20 follow"),
        ("1 1:1\n0 1:2\nx 1:1\n", "data:3: 'x'"),
        ("Mail\nspam 1:1\nham 1:2\n", "title"),
    ],
)
def test_other_formats_are_refused_by_name(pfsolve, text, message):
    Path("data").write_text(text)
    assert message in pfsolve("train data", code=1).stderr


@pytest.mark.parametrize(
    ("labels", "advice"),
    [(range(1, 9), "give --loss squared"), ([10, 20, 30], "--loss multinomial")],
)
def test_a_doubtful_loss_comes_with_its_flag(pfsolve, labels, advice):
    Path("data").write_text("".join(f"{label} 1:{label}\n" for label in labels) * 3)
    assert advice in pfsolve("train data --radius 1").stderr
