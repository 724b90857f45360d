"""The man page and the shells' completion, against the help and in the programs that read them."""

import os
import pty
import re
import select
import subprocess
from pathlib import Path

import pytest


def output_of(*words):
    return subprocess.run(words, capture_output=True, text=True, check=True).stdout


def test_the_man_page_is_well_formed_and_has_every_option_and_example(pfsolve):
    Path("pfsolve.1").write_text(pfsolve("--man").stdout)
    lint = subprocess.run(["mandoc", "-Tlint", "-Wwarning", "pfsolve.1"], capture_output=True)
    # A date would make two builds differ.
    assert [line for line in lint.stdout.splitlines() if b"missing date" not in line] == []
    page = re.sub(r".\x08", "", output_of("mandoc", "-Tutf8", "-Owidth=200", "pfsolve.1"))
    for command in pfsolve.commands():
        assert pfsolve.options(command) <= set(re.findall(r"^ +(--[\w-]+)", page, re.M))
        examples = pfsolve(command, "--help").stdout.split("Examples:\n")[1].splitlines()
        assert examples and all(line.strip() in page for line in examples)
    assert "squared-hinge" in page


def offered_by_bash(line):
    script = """source ./script; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); _pfsolve
        printf '%s\\n' "${COMPREPLY[@]}" """
    return set(
        output_of("bash", "-c", script, "bash", *line.replace("=", " = ").split(" ")).split()
    )


def offered_by_fish(line):
    script = "source ./script; complete --do-complete $argv[1]"
    lines = output_of("fish", "--no-config", "-c", script, "--", line).splitlines()
    return {line.split("\t")[0].split("=")[-1] for line in lines}


def offered_by_zsh(line):
    """Zsh completes only on a terminal. Each word that would be offered is written to a file."""
    Path(".zshrc").write_text("""
        autoload compinit; compinit -u -D; source ./script
        compadd() {
          local -a words
          (( ${@[(I)-[ADO]]} )) || { builtin compadd -O words "$@"; print -l -- $words >>words }
          builtin compadd "$@"
        }
        offer() { : >words; zle complete-word; exit }
        zle -N offer; bindkey '^I' offer; PS1=ready""")
    terminal, its_end = pty.openpty()
    settings = {"ZDOTDIR": str(Path.cwd()), "TERM": "vt100", "PATH": os.environ["PATH"]}
    ends = dict.fromkeys(["stdin", "stdout", "stderr"], its_end)
    with subprocess.Popen(["zsh", "-d", "-i"], env=settings, start_new_session=True, **ends) as zsh:
        try:
            screen = b""
            while b"ready" not in screen:
                assert select.select([terminal], [], [], 60)[0], screen
                screen += os.read(terminal, 4096)
            os.write(terminal, f"{line}\t".encode())
            zsh.wait(60)
        finally:
            zsh.kill()
            os.close(terminal)
            os.close(its_end)
    return set(Path("words").read_text().split())


@pytest.mark.parametrize("shell", ["bash", "zsh", "fish"])
def test_a_shell_offers_commands_options_and_their_values(pfsolve, shell):
    Path("script").write_text(pfsolve("--shell-completion", shell).stdout)
    offered = globals()[f"offered_by_{shell}"]
    assert offered("pfsolve co") == {"complete", "convert"}
    assert offered("pfsolve --ver") == {"--version"}
    assert offered("pfsolve --shell-completion z") == {"zsh"}
    for command in ["train", "predict"]:
        assert offered(f"pfsolve {command} data --") == pfsolve.options(command)
    assert offered("pfsolve cv data --loss squ") == {"squared", "squared-hinge"}
    assert offered("pfsolve train data --set=nuc") == {"nuclear"}
    assert offered("pfsolve train data --radius ") == set()


def test_completion_needs_a_known_shell(pfsolve):
    assert "bash, zsh, fish" in pfsolve("--shell-completion", code=2).stderr
    assert "unknown shell 'csh'" in pfsolve("--shell-completion csh", code=2).stderr
