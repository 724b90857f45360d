import json
import os
import re
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]


class Program:
    """Runs the built pfsolve in a scratch folder."""

    path = Path(os.environ.get("PFSOLVE_BINARY", ROOT / "build/pfsolve"))
    root = ROOT
    example = ROOT / "examples/data/breast_cancer.svm"

    def command(self, words):
        """Strings are split at spaces; paths stay whole."""
        parts = [word.split() if isinstance(word, str) else [word] for word in words]
        return [self.path, *(part for group in parts for part in group)]

    def __call__(self, *words, code=0, **how):
        done = subprocess.run(self.command(words), capture_output=True, timeout=120, **how)
        done.stdout, done.stderr = done.stdout.decode(), done.stderr.decode()
        assert code in (None, done.returncode), done.stderr
        return done

    def json(self, *words, **how):
        """What it prints with --json."""
        return json.loads(self(*words, "--json", **how).stdout)

    def train(self, *words, **how):
        """The JSON summary, and the model file."""
        summary = self.json("train", *words, "--model model.json", **how)
        return summary, json.loads(Path("model.json").read_text())

    def commands(self):
        return re.findall(r"^  (\w+)  ", self("--help").stdout, re.M)

    def options(self, command):
        return {*re.findall(r"^  (--[\w-]+)", self(command, "--help").stdout, re.M), "--help"}


@pytest.fixture
def pfsolve(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return Program()
