import re
import subprocess
from pathlib import Path


def test_the_tutorial_runs_as_written(pfsolve):
    root = pfsolve.root
    Path("examples").symlink_to(root / "examples")
    Path("build").symlink_to(pfsolve.path.parent)
    blocks = re.findall(r"```sh\n(.*?)```", (root / "docs/tutorial.md").read_text(), re.S)
    assert len(blocks) >= 5
    done = subprocess.run(
        ["bash", "-eo", "pipefail", "-c", "".join(blocks)], capture_output=True, text=True
    )
    assert done.returncode == 0 and "warning" not in done.stderr, done.stderr
    assert Path("report.html").exists()


def test_the_manual_names_every_option(pfsolve):
    manual = "".join(path.read_text() for path in (pfsolve.root / "docs").glob("*.md"))
    options = set().union(*map(pfsolve.options, pfsolve.commands()))
    assert "--radius" in options and options <= set(re.findall(r"--[\w-]+", manual))
