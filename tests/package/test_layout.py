import re

import pytest
import tomllib


@pytest.mark.parametrize(
    ("folders", "barred"),
    [
        (["solver", "include/pfsolve/solver"], r'"(pfsolve/)?(problems|cli|python)/'),
        (["problems", "include/pfsolve/problems"], r'"(cli|python)/'),
        (["cli"], r'"python/'),
        (["include"], r'"(?!pfsolve/)|<(?!Eigen/)\S*[/.]'),
    ],
)
def test_includes_run_one_way(pfsolve, folders, barred):
    files = [file for folder in folders for file in (pfsolve.root / folder).rglob("*.[ch]pp")]
    assert files and [f for f in files if re.search(rf"#include ({barred})", f.read_text())] == []


def test_one_header_includes_all_the_others(pfsolve):
    include = pfsolve.root / "include"
    listed = {
        *re.findall(r'"(.*)"', (include / "pfsolve/pfsolve.hpp").read_text()),
        "pfsolve/pfsolve.hpp",
    }
    assert listed == {str(path.relative_to(include)) for path in include.rglob("*.hpp")}


def test_the_program_and_the_python_package_have_one_version(pfsolve):
    stated = tomllib.loads((pfsolve.root / "pyproject.toml").read_text())["project"]["version"]
    assert pfsolve("--version").stdout.split() == ["pfsolve", stated]
