"""Help, completion, terminals, and what is said when something is not installed."""

import os
import pty
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import click
import pytest

import fasttag
from fasttag.cli import group


def commands(command=group, path=()):
    yield path, command
    for name in command.list_commands(None) if isinstance(command, click.Group) else []:
        yield from commands(command.get_command(None, name), (*path, name))


@pytest.mark.parametrize(
    ("path", "command"), list(commands()), ids=lambda x: getattr(x, "name", "")
)
def test_every_help_has_an_example_with_real_options(path, command):
    examples = command.help.partition("Example")[2]
    assert " ".join(["fasttag", *path]) in examples
    if not isinstance(command, click.Group):
        options = {
            x for parameter in command.params for x in parameter.opts + parameter.secondary_opts
        }
        used = [x for x in shlex.split(examples) if x.startswith("-")]
        assert all(x in options or x[:2] in options for x in used)


def test_version(cli):
    assert cli("--version").stdout == f"fasttag {fasttag.__version__}\n"


@pytest.mark.parametrize(
    ("line", "offered"),
    [
        ("fasttag ex", "explain"),
        ("fasttag tag --conf", "--confidence"),
        ("fasttag tag -m en-u", "en-upos"),
    ],
)
def test_bash_completes(line, offered):
    script = f"""eval "$(fasttag completion bash)"; COMP_WORDS=({line}); COMP_CWORD={line.count(" ")}
        _fasttag_completion fasttag; echo "${{COMPREPLY[@]}}" """
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    said = subprocess.check_output(
        ["bash", "-c", script], env=os.environ | {"PATH": path}, text=True
    )
    assert said.split() == [offered]


def test_a_terminal_gets_a_hint_and_colour():
    keyboard, terminal = pty.openpty()
    os.write(keyboard, b"Go home.\n\x04\x04")
    words, environment = [sys.executable, "-m", "fasttag", "explain"], os.environ | {"NO_COLOR": ""}
    subprocess.run(
        words, stdin=terminal, stdout=terminal, stderr=terminal, env=environment, timeout=60
    )
    said = os.read(keyboard, 1 << 16)
    assert b"Ctrl-D ends" in said
    assert b"\x1b[" in said


def test_a_missing_extra_is_named(cli, file, tmp_path):
    file("raise ImportError", "pyarrow.py")
    said = cli("tag", "-o", "out.parquet", stdin="Go.", status=1, PYTHONPATH=str(tmp_path)).stderr
    assert "pip install pyarrow" in said


def test_an_unbuilt_checkout_says_how_to_build(tmp_path):
    (tmp_path / "fasttag").mkdir()
    shutil.copy(fasttag.__file__, tmp_path / "fasttag")
    done = subprocess.run(
        [sys.executable, "-S", "-c", "import fasttag"], cwd=tmp_path, capture_output=True
    )
    assert b"pip install -e ." in done.stderr
