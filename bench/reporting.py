"""Peak memory, Markdown tables, and the line that says where they were measured."""

from __future__ import annotations

import json
import os
import platform
import re
import subprocess
from collections.abc import Callable, Mapping, Sequence
from importlib.metadata import version
from pathlib import Path
from typing import Any

from datasets import BUILD

# Shared memory between the ranks, and loopback for their control.
MPI = {
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_pml": "ob1",
    "OMPI_MCA_btl": "self,vader",
    "OMPI_MCA_oob_tcp_if_include": "lo",
}


def peak_megabytes(data: Path, flags: str, verb: str = "train") -> tuple[Any, float]:
    """Runs pfsolve, and returns its summary and its peak memory."""
    command = ["/usr/bin/time", "-f", "%M", str(BUILD / "pfsolve"), verb, str(data), "--json"]
    done = subprocess.run(command + flags.split(), capture_output=True, text=True, check=True)
    return json.loads(done.stdout), int(done.stderr.split()[-1]) * 1024 / 1e6


def print_table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    print()
    for cells in (header, ["---"] * len(header), *rows):
        print("| " + " | ".join(cell.replace("|", "\\|") for cell in cells) + " |", flush=True)


def print_machine(*packages: str) -> None:
    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    versions = ", ".join(f"{name} {version(name)}" for name in packages)
    print(f"{model[1] if model else platform.machine()}, {os.cpu_count()} cores; {versions}")


def run_parts(parts: Mapping[str, Callable[..., None]], only: str, *arguments: object) -> None:
    """Runs those whose names match the regex."""
    for name, part in parts.items():
        if re.search(only, name):
            part(*arguments)


def milliseconds(seconds: float) -> str:
    return f"{seconds * 1e3:.3g}" if seconds < 0.9995 else f"{seconds * 1e3:,.0f}"
