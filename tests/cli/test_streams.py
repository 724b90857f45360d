"""Logs, standard streams and links: whatever becomes of them, no model is lost."""

import json
import os
import shlex
import signal
import subprocess
from pathlib import Path

import numpy as np
import pytest
import scipy.sparse
from reference import write

ENDLESS = "--solver online --radius 1 --tol 0 --epochs 1e12 --time-limit 60"
as_root = pytest.mark.skipif(os.geteuid() != 0, reason="only root can give files away")


@pytest.fixture
def shell(pfsolve):
    Path("data").write_text("1 1:1\n-1 1:-1\n1 1:3\n")
    pfsolve("train data --radius 1 --model m.json")

    def run(line):
        script = f'pfsolve() {{ {shlex.quote(str(pfsolve.path))} "$@"; }}; {line}'
        return subprocess.run(["bash", "-c", script], capture_output=True, text=True, timeout=60)

    return run


def status(name="new.json"):
    return json.loads(Path(name).read_text())["status"]


@pytest.mark.parametrize("redirect", ["2>/dev/full", "2>&-", "2>&- <&-"])
def test_a_dead_log_costs_nothing(shell, redirect):
    done = shell(f"pfsolve train data --model new.json --checkpoint state --json {redirect}")
    assert done.returncode == 0 and json.loads(done.stdout)["status"] == status() == "converged"


def test_a_closed_output_is_an_error_after_the_model_is_saved(shell):
    done = shell("pfsolve train data --model new.json >&-")
    assert done.returncode == 1 and "standard output" in done.stderr and status() == "converged"


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGHUP])
def test_a_signal_that_also_ends_the_logs_reader_saves_the_model(pfsolve, number):
    command = pfsolve.command(["train", pfsolve.example, ENDLESS, "--model new.json"])
    with subprocess.Popen(
        command,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        preexec_fn=lambda: signal.signal(signal.SIGHUP, signal.SIG_DFL),
    ) as process:
        next(line for line in process.stdout if b"epochs" in line)
        process.stdout.close()
        process.send_signal(number)
    assert process.returncode == 130 and status() == "interrupted"


def test_a_reader_that_has_had_enough_gets_no_complaint(shell):
    done = shell("yes '1 1:1' | head -200000 | pfsolve predict - --model m.json | head -1")
    assert done.stdout == "1\n" and "error" not in done.stderr


@pytest.mark.parametrize("target", ["/proc/self/fd/1", "/dev/fd/1", "/proc/$$/fd/1"])
def test_output_to_a_redirected_stream_keeps_the_log(shell, target):
    predict = "pfsolve predict data --model m.json --output out"
    shell(f"echo before >log; exec >>log; ln -s {target} out; {predict}; echo after")
    lines = Path("log").read_text().splitlines()
    assert lines[:4] == ["before", "1", "-1", "1"] and lines[-1] == "after"
    assert Path("out").is_symlink()


def test_a_dash_is_a_standard_stream_and_never_a_file(shell):
    assert shell("pfsolve predict data --model m.json --output -").stdout == "1\n-1\n1\n"
    assert shell("pfsolve train data --radius 1 --model -").stdout == Path("m.json").read_text()
    assert "3 rows" in shell("pfsolve convert data - >data.pfd; pfsolve inspect data.pfd").stdout
    assert not Path("-").exists()
    assert "3 rows" in shell("echo other >./-; pfsolve inspect - <data").stdout
    assert "also an input" in shell("pfsolve predict data --model m.json --output - >>data").stderr


def test_links_are_followed_and_never_replaced(pfsolve, shell):
    Path("folder").mkdir()
    Path("folder/second").symlink_to("new.json")
    Path("first").symlink_to("folder/second")
    assert (
        "another output" in shell("pfsolve train data --model first --trace folder/new.json").stderr
    )
    pfsolve("train data --radius 1 --model first")
    assert Path("first").is_symlink() and Path("folder/second").is_symlink()
    assert status("folder/new.json") == "converged"
    for name, target in [("loop", "loop"), ("astray", "absent/new.json")]:
        Path(name).symlink_to(target)
        assert "cannot write" in pfsolve("train data --model", name, code=1).stderr
        assert Path(name).is_symlink()


@as_root
def test_a_replaced_file_keeps_its_owner_and_mode(pfsolve, shell):
    os.chown("m.json", 1234, 4321)
    Path("m.json").chmod(0o640)
    pfsolve("train data --radius 2 --model m.json")
    new = Path("m.json").stat()
    assert (new.st_uid, new.st_gid, new.st_mode & 0o777) == (1234, 4321, 0o640)


def test_a_file_that_cannot_take_its_name_is_kept_and_named(pfsolve):
    # The model's place becomes a folder while the model is being written.
    Path("data").write_text("1 1:1\n-1 1500000:1\n")
    command = pfsolve.command(
        ["train data --set box --lower 0.123456789 --upper 1 --model new.json --quiet"]
    )
    for _ in range(5):  # the write may finish first
        with subprocess.Popen(
            command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True
        ) as process:
            while process.poll() is None:
                try:
                    if any(path.stat().st_size > 0 for path in Path().glob(".pfsolve-*")):
                        Path("new.json").mkdir()
                        break
                except (FileNotFoundError, FileExistsError):
                    pass
            error = process.stderr.read()
        if Path("new.json").is_dir():
            break
        Path("new.json").unlink()
    assert process.returncode == 1 and status(error.split("kept as ")[1].strip()) == "converged"


def test_a_checkpoint_that_fails_costs_no_model(pfsolve, shell):
    done = pfsolve("train data --model new.json --checkpoint /dev/full --checkpoint-every 0")
    assert done.stderr.count("goes on without this checkpoint") == 1 and status() == "converged"


def test_scratch_files_go_where_tmpdir_says_or_else_to_a_disk(pfsolve, shell):
    assert "scratch file in /absent" in shell("TMPDIR=/absent pfsolve convert data -").stderr
    environment = {name: value for name, value in os.environ.items() if name != "TMPDIR"}
    with subprocess.Popen(
        pfsolve.command(["convert - -"]),
        stdin=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
        env=environment,
    ) as process:
        process.stdin.write(b"1 1:1\n" * 100000)  # more than a pipe holds, so it has begun to read
        files = [str(link.readlink()) for link in Path(f"/proc/{process.pid}/fd").iterdir()]
    folder = "/var/tmp" if os.access("/var/tmp", os.W_OK) else "/tmp"
    assert any(name.startswith(f"{folder}/.pfsolve-") for name in files)


def test_a_signal_reaches_a_fit_with_many_free_features(pfsolve):
    random = np.random.default_rng(0)
    x = scipy.sparse.random(3000, 1100, 0.01, random_state=0, data_rvs=np.ones, format="csr")
    write("data", x, random.integers(2, size=3000))
    command = pfsolve.command(["train data --radius 1 --free 1-1000 --tol 0 --model new.json"])
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE) as process:
        next(line for line in process.stderr if b"epochs" in line)
        process.send_signal(signal.SIGINT)
        assert process.wait(timeout=60) == 130
    assert status() == "interrupted"


def test_threads_follow_the_affinity_mask_and_openmps_setting(pfsolve, shell):
    def threads(**how):
        return pfsolve.train("data --radius 1", **how)[0]["threads"]

    one = {min(os.sched_getaffinity(0))}
    assert threads(preexec_fn=lambda: os.sched_setaffinity(0, one)) == 1
    assert threads(env=os.environ | {"OMP_NUM_THREADS": "1"}) == 1
    assert pfsolve.train("data --radius 1 --threads 4096")[0]["threads"] == len(
        os.sched_getaffinity(0)
    )
