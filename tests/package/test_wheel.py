"""The wheel that scripts/test has built, in an environment of its own outside the checkout."""

import os
import re
import subprocess
import sys
import tarfile
import tempfile
import zipfile
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
# PEP 600 lets a wheel rely on these being on every machine.
SYSTEM = r"ld-linux.*|linux-vdso|lib(c|m|dl|rt|pthread|mvec|gcc_s|stdc\+\+|z)"


def built(pattern):
    (path,) = (ROOT / "build/dist").glob(pattern)
    return path


class Home:
    """A folder with a new virtual environment, and the source package's example data."""

    def __init__(self, folder):
        self.folder = folder
        subprocess.run([sys.executable, "-m", "venv", folder / "env"], check=True)
        pip = [folder / "env/bin/pip", "install", "--quiet", "--no-compile"]
        subprocess.run([*pip, built("*.whl")], check=True)
        with tarfile.open(built("*.tar.gz")) as source:
            for member in source:
                name = folder / member.name.split("/", 1)[1]
                if name.parent == folder / "examples/data":
                    name.parent.mkdir(parents=True, exist_ok=True)
                    name.write_bytes(source.extractfile(member).read())

    def run(self, *words):
        settings = {"PATH": f"{self.folder}/env/bin{os.pathsep}{os.defpath}"}
        settings |= {name: text for name, text in os.environ.items() if "OPENBLAS" in name}
        done = subprocess.run(
            words, cwd=self.folder, env=settings, capture_output=True, text=True, timeout=300
        )
        assert done.returncode == 0 and "warning" not in done.stderr.lower(), done.stderr
        return done.stdout


@pytest.fixture(scope="module")
def home():
    with tempfile.TemporaryDirectory() as folder:
        yield Home(Path(folder))


def readme_blocks(language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / "README.md").read_text(), re.S)


def test_the_readme_runs_and_prints_what_it_shows(home):
    commands = [block for block in readme_blocks("sh") if "build/pfsolve" in block]
    printed = home.run("bash", "-ec", "".join(commands).replace("build/pfsolve", "pfsolve"))
    printed += home.run("python", "-c", "".join(readme_blocks("python")))

    def without_rounding(line):
        return re.sub(r"-?[\d.]+e-\d+", "0", line)

    shown = "".join(readme_blocks("text")).splitlines()
    assert shown and {*map(without_rounding, shown)} <= {
        *map(without_rounding, printed.splitlines())
    }


def test_it_needs_no_library_that_a_machine_may_lack(home):
    programs = [*home.folder.glob("env/lib/*/site-packages/pfsolve/*.so")]
    programs += home.folder.glob("env/lib/*/site-packages/pfsolve.scripts/pfsolve")
    assert len(programs) == 2 and "manylinux" in built("*.whl").name
    for line in home.run("ldd", *programs).splitlines():
        if line.startswith("\t") and f"=> {home.folder}" not in line:
            assert re.fullmatch(SYSTEM, Path(line.split()[0]).name.split(".so")[0]), line


def test_it_has_the_licence_of_all_that_it_bundles():
    with zipfile.ZipFile(built("*.whl")) as wheel:
        files = {Path(name) for name in wheel.namelist() if not name.endswith("/")}
        licences = {file.name: wheel.read(str(file)) for file in files if "licenses" in file.parts}
    libraries = [file.name for file in files if file.parent.name == "pfsolve.libs"]
    rows = re.findall(r"^([\w.+-]+)(?:=\S+)?: (.*)", licences["README.txt"].decode(), re.M)
    assert libraries and {*libraries, "compiled in"} == {part for _, part in rows}
    assert {"eigen3", "pybind11"} <= {source for source, _ in rows}
    assert all(b"copyright" in licences[f"{source}.txt"].lower() for source, _ in rows)
    assert {"LICENSE", "GPL-3"} <= licences.keys()


def test_it_installs_the_man_page_and_completion(home):
    share = home.folder / "env/share"
    assert (share / "man/man1/pfsolve.1").read_text() == home.run("pfsolve", "--man")
    assert (share / "bash-completion/completions/pfsolve").read_text() == home.run(
        "pfsolve", "--shell-completion", "bash"
    )


def test_its_command_runs_from_outside_the_default_folder(home, tmp_path):
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", tmp_path / "env"], check=True)
    pip = [sys.executable, "-m", "pip", "--python", tmp_path / "env/bin/python", "install"]
    subprocess.run([*pip, "--no-deps", "--target", tmp_path / "own", built("*.whl")], check=True)
    command = [tmp_path / "own/bin/pfsolve", "--version"]
    found = home.run("env", f"PYTHONPATH={tmp_path}/own", *command)
    assert built("*.whl").name.split("-")[1] in found
    lost = subprocess.run(command, env={}, capture_output=True, text=True)
    assert lost.returncode == 1 and "PYTHONPATH" in lost.stderr


BESIDE_SCIKIT_LEARN = """
import numpy as np, threadpoolctl
from sklearn.ensemble import HistGradientBoostingRegressor

random = np.random.default_rng(0)
X = random.normal(size=(40000, 60))
y = X[:, 0] + random.normal(size=len(X))
exact = np.linalg.lstsq(X, y, rcond=None)[0]
for threads in [2, 1, None]:
    HistGradientBoostingRegressor(max_iter=3).fit(X, y)
    model = pfsolve.ConstrainedRegressor(
        radius=10, fit_intercept=False, tol=1e-10, n_jobs=threads
    ).fit(X, y)
    assert np.mean((X @ (model.coef_ - exact)) ** 2) / 2 <= model.gap_ <= 1e-10 * np.mean(y**2)
for pool in threadpoolctl.threadpool_info():
    if pool["user_api"] == "openmp":
        print(pool["filepath"].split("/")[-2])
"""


@pytest.mark.parametrize("first", ["import sklearn.ensemble", "import pfsolve"])
def test_its_openmp_runs_beside_that_of_scikit_learn(home, first):
    owners = home.run("python", "-c", f"{first}\nimport pfsolve{BESIDE_SCIKIT_LEARN}").split()
    assert sorted(owners) == ["pfsolve.libs", "scikit_learn.libs"]
