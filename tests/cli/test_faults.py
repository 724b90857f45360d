import json
import signal
import subprocess
import time
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pytest
from reference import coefficients, sample, write

ENDLESS = "--solver online --tol 0 --epochs 1e12"


@contextmanager
def started(pfsolve, *words, **how):
    with subprocess.Popen(
        pfsolve.command(words), stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, **how
    ) as process:
        try:
            yield process
        finally:
            process.kill()


def wait_for(condition, process):
    deadline = time.monotonic() + 60
    while not condition():
        assert process.poll() is None and time.monotonic() < deadline
        time.sleep(0.001)


def saved_state():
    return json.loads(Path("state").read_text())["state"] if Path("state").exists() else {}


def test_an_online_run_goes_on_after_kill_9(pfsolve):
    flags = [pfsolve.example, "--radius 3 --checkpoint state --resume"]
    with started(pfsolve, "train", *flags, ENDLESS, "--checkpoint-every 0.02") as process:
        wait_for(lambda: saved_state().get("rounds", 0) > 20000, process)
    rounds = saved_state()["rounds"]
    resumed, _ = pfsolve.train(*flags, "--solver online --tol 0 --epochs 6")
    fresh, _ = pfsolve.train(pfsolve.example, "--radius 3 --solver online --tol 0 --epochs 6")
    assert resumed["rounds"] > rounds and resumed["gap"] < fresh["gap"] / 10
    done = pfsolve("train", pfsolve.example, "--radius 4 --checkpoint state --resume", code=1)
    assert "state: this checkpoint is of other data, or of another problem" in done.stderr


@pytest.mark.parametrize("loss", ["multinomial", "logistic"])
@pytest.mark.parametrize("stop", [signal.SIGKILL, signal.SIGINT])
def test_cross_validation_keeps_its_finished_fits(pfsolve, loss, stop):
    flags = [write("data", *sample("multinomial")), f"--loss {loss} --radii 0.3,1,3,30 --folds 3"]
    saving = "--checkpoint state --checkpoint-every 0.01"
    with started(
        pfsolve, "train", *flags, saving, ENDLESS, "--time-limit 0.25 --model model.json"
    ) as process:
        wait_for(lambda: saved_state().get("fold", 0) >= 1, process)
        process.send_signal(stop)
        assert process.wait() == (130 if stop == signal.SIGINT else -9)
    if stop == signal.SIGINT:
        model = json.loads(Path("model.json").read_text())
        assert model["status"] == "interrupted" and coefficients(model).any()
    before = saved_state()["curve"]["points"]
    resumed, _ = pfsolve.train(*flags, saving, "--resume")
    whole, _ = pfsolve.train(*flags)
    for old, new, plain in zip(
        before, resumed["search"]["points"], whole["search"]["points"], strict=True
    ):
        assert new["scores"][: len(old["scores"])] == old["scores"]
        assert (
            new["scores"][-1] == pytest.approx(plain["scores"][2], rel=0.05)
            and len(new["scores"]) == 3
        )
    assert (resumed["status"], resumed["radius"]) == ("converged", whole["radius"])


def test_checkpoints_do_not_change_the_model(pfsolve):
    plain = pfsolve.train(pfsolve.example, "--grid 4")[1]
    assert (
        pfsolve.train(pfsolve.example, "--grid 4 --checkpoint state --checkpoint-every 0")[1]
        == plain
    )
    Path("state").write_text(Path("state").read_text()[:-40])
    assert (
        "state: not a pfsolve"
        in pfsolve("train", pfsolve.example, "--checkpoint state --resume", code=1).stderr
    )


def test_completion_goes_on_after_kill_9(pfsolve):
    random = np.random.default_rng(0)
    np.savetxt(
        "ratings", np.c_[random.integers(300, size=(20000, 2)), random.normal(size=20000)], "%g"
    )
    flags = "complete ratings --radius 1500 --checkpoint state --checkpoint-every 0"
    with started(pfsolve, flags, "--tol 0") as process:
        wait_for(
            lambda: len(saved_state().get("model", {}).get("singular_values", [])) > 20, process
        )
    summary = pfsolve.json(flags, "--resume --epochs 1")
    assert summary["rank"] > 15  # one epoch from nothing adds at most 4


def test_a_kill_during_the_write_leaves_the_old_model_whole(pfsolve):
    Path("data").write_text("1 1:1\n-1 1500000:1\n")
    flags = "train data --set box --lower 0.123456789 --upper 1 --model model.json"

    def writing():
        try:
            return any(path.stat().st_size > 0 for path in Path().glob(".pfsolve-*"))
        except FileNotFoundError:
            return False

    for _ in range(5):  # the write may finish before the signal lands
        Path("model.json").write_text("old")
        with started(pfsolve, flags) as process:
            while process.poll() is None and not writing():
                pass
        if writing():
            break
    assert writing() and Path("model.json").read_text() == "old"


def test_a_full_disk_is_a_message(pfsolve):
    done = pfsolve(
        "train", pfsolve.example, "--radius 1 --model model.json --report /dev/full", code=1
    )
    assert "/dev/full: cannot write: No space left" in done.stderr
    with Path("/dev/full").open("w") as full:
        command = pfsolve.command(["predict", pfsolve.example, "--model model.json"])
        assert subprocess.run(command, stdout=full, stderr=subprocess.DEVNULL).returncode == 1


def test_an_interrupt_while_reading_exits_with_130(pfsolve):
    with started(pfsolve, "train - --model model.json", stdin=subprocess.PIPE) as process:
        process.stdin.write(b"1 1:1\n" * 100000)  # more than a pipe holds, so it has begun to read
        process.terminate()
        assert process.wait() == 130 and not Path("model.json").exists()


@pytest.mark.parametrize(
    "words",
    [
        "train data --weights other --report other",
        "train data --warm-start other --model link",
        "cv data --validation other --trace other",
        "train data --model new --checkpoint ./new",
        "complete other --model link",
        "predict data --model other --output link",
        "convert other link",
    ],
)
def test_no_output_may_replace_an_input_or_another_output(pfsolve, words):
    Path("data").write_text("1 1:1\n-1 1:2\n")
    Path("other").write_text("kept")
    Path("link").symlink_to("other")
    assert "is also" in pfsolve(words, code=2).stderr and Path("other").read_text() == "kept"


@pytest.mark.parametrize("seed", range(3))
def test_a_resumed_completion_takes_the_steps_of_an_unbroken_one(pfsolve, seed):
    random = np.random.default_rng(seed)
    i, j = random.integers(400, size=(2, 20000))
    left, right = random.normal(size=(2, 400, 4))
    np.savetxt(
        "ratings", np.c_[i, j, (left[i] * right[j]).sum(1) + random.normal(size=20000)], "%g"
    )
    whole = pfsolve.json("complete ratings --model whole.json")
    flags = "complete ratings --checkpoint state --resume --json --model model.json"
    with started(pfsolve, flags) as process:
        wait_for(lambda: len(saved_state().get("curve", {}).get("points", [])) > seed, process)
    assert not saved_state()["searched"]
    resumed = json.loads(pfsolve(flags).stdout)
    assert [p["score"] for p in resumed["search"]["points"]] == [
        p["score"] for p in whole["search"]["points"]
    ]
    assert Path("model.json").read_text() == Path("whole.json").read_text()
