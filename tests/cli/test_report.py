import re
from html.parser import HTMLParser
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from reference import coefficients


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.attributes, self.text = [], set(), ""
        self.feed(Path(path).read_text())

    def handle_starttag(self, tag, attrs):
        self.tags.append(tag)
        self.attributes |= {name for name, _ in attrs}

    def handle_data(self, data):
        self.text += data


@pytest.mark.parametrize("command", ["train", "cv", "path"])
def test_the_report_is_one_page_in_which_names_stay_text(pfsolve, command):
    name = Path('<img src=x onerror=alert(1)>&amp;"é\udcff.svm')
    name.write_bytes(pfsolve.example.read_bytes())
    pfsolve(command, name, "--set l1 --grid 8 --report report.html")
    page = Page("report.html")
    assert '<img src=x onerror=alert(1)>&amp;"é\\xFF.svm' in page.text
    assert not {"img", "script", "link"} & set(page.tags) and not {"src", "href"} & page.attributes
    assert page.tags.count("svg") == (3 if "needed no step" in page.text else 5)
    for part in ["Problem", "Certificate", "Convergence", "Radius", "Largest weights"]:
        assert part in page.text


def charts(path):
    found = re.findall(r"<svg.*?</svg>", Path(path).read_text())
    return {chart.get("aria-label"): chart for chart in map(ElementTree.fromstring, found)}


def polylines(chart):
    texts = [line.get("points").replace(",", " ") for line in chart.iter("polyline")]
    return [np.array(text.split(), float).reshape(-1, 2) for text in texts]


def text_boxes(chart):
    """Left, top, right and bottom, for letters as wide as DejaVu Sans has its digits."""
    for text in chart.iter("text"):
        x, y, angle = map(float, re.findall(r"-?[\d.]+", text.get("transform")))
        width = 7.6 * len(text.text)
        start = {"start": 0, "middle": -width / 2, "end": -width}[text.get("text-anchor")]
        if angle:
            yield x - 10, y - start - width, x + 3, y - start
        else:
            yield x + start, y - 10, x + start + width, y + 3


def overlap(a, b):
    return a[0] < b[2] and b[0] < a[2] and a[1] < b[3] and b[1] < a[3]


@pytest.mark.parametrize(
    "options",
    [
        "train --set l1",
        "train --radius 1e-9",
        "train --radius 3 --solver online",
        "train --radius 3 --tol 10",
        "train --radius 3 --epochs 0.1",
        "cv --set l1 --penalties auto --one-se",
        "cv --radii 1.00001,1.00002,1.00003",
        "path --radii 2 --validation data",
    ],
)
def test_no_chart_is_a_dot_and_no_line_crosses_a_label(pfsolve, options):
    Path("data").symlink_to(pfsolve.example)
    pfsolve(options, "data --report report.html")
    found = charts("report.html")
    assert "Certified gap" in found or re.search("<p>The fit", Path("report.html").read_text())
    for title, chart in found.items():
        lines = polylines(chart)
        if not lines:
            continue
        assert any(np.ptp(line[:, 0]) > 100 for line in lines), title
        ends = [[line.get(key) for key in ["x1", "y1", "x2", "y2"]] for line in chart.iter("line")]
        lines += [*np.array(ends, float).reshape(-1, 2, 2)]
        boxes = [*text_boxes(chart)]
        for k, box in enumerate(boxes):
            others = boxes[:k] + [(*line.min(0), *line.max(0)) for line in lines]
            assert not any(overlap(box, other) for other in others), (title, box)


def test_a_fit_without_a_step_says_so(pfsolve):
    pfsolve.train(pfsolve.example, "--radius 3 --tol 1e-9")
    pfsolve("train", pfsolve.example, "--radius 3 --warm-start model.json --report report.html")
    assert "needed no step" in Page("report.html").text
    assert not any(polylines(chart) for chart in charts("report.html").values())


def test_each_class_against_the_rest_has_a_line_of_its_own(pfsolve):
    random = np.random.default_rng(0)
    rows = [(k % 3, *random.normal(k % 3, 1, 2)) for k in range(90)]
    Path("data").write_text("".join("{} 1:{} 2:{}\n".format(*row) for row in rows))
    pfsolve("train data --loss logistic --radius 2 --report report.html")
    lines = polylines(charts("report.html")["Certified gap, a line for each class"])
    assert len(lines) == 3 and all((np.diff(line[:, 0]) >= 0).all() for line in lines)


def test_a_constraints_words_stay_text(pfsolve):
    text = "x1 <= x2 <= 0.5"
    pfsolve("train", pfsolve.example, "--radius 1 --report report.html --subject-to", Path(text))
    assert "x2 <= 0.5" in Page("report.html").text and "<=" not in Path("report.html").read_text()


def test_a_report_on_the_null_model_has_no_nan(pfsolve):
    Path("data").write_text("0 1:1\n0 2:1\n")
    pfsolve("train data --loss squared --report report.html")
    assert not re.search(r"\b(nan|inf)\b", Path("report.html").read_text())


def test_inspect_describes_data_and_models(pfsolve):
    Path("data").write_text("1 1:2 3:1\n-1 1:4\n-1 2:500\n")
    found = pfsolve.json("inspect data")
    assert (found["rows"], found["features"], found["nonzeros"]) == (3, 3, 4)
    assert found["classes"] == [{"label": -1, "rows": 2}, {"label": 1, "rows": 1}]
    assert "--standardize" in pfsolve("inspect data").stdout
    sizes = np.abs(coefficients(pfsolve.train(pfsolve.example, "--radius 1")[1])[:, 0])
    found = pfsolve.json("inspect model.json --top 3")
    assert [weight["index"] for weight in found["largest"]] == list(np.argsort(-sizes)[:3] + 1)
    assert "radius 1" in pfsolve("inspect model.json").stdout
