"""The command line: one command a file, with no logic of its own."""

import gc
import importlib
import os
import signal
import sys
import warnings

import click

from fasttag.cli._process import quieten_libraries
from fasttag.errors import FasttagError

_OBJECTS_BETWEEN_COLLECTIONS = 100_000
# A command's module is imported only when it runs.
COMMANDS = [
    "train",
    "teach",
    "tag",
    "redact",
    "eval",
    "explain",
    "segment",
    "lm",
    "pinyin",
    "encoding",
    "info",
    "stats",
    "convert",
    "rules",
    "template",
    "bench",
    "crf-learn",
    "crf-test",
    "completion",
]
_LONGEST_SUMMARY = 120


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return COMMANDS

    def get_command(self, ctx: click.Context, name: str) -> click.Command | None:
        if name not in COMMANDS:
            return None
        command = importlib.import_module(f"fasttag.cli.{name.replace('-', '_')}").command
        if ctx and ctx.resilient_parsing:
            importlib.import_module("fasttag.cli.completion").offer_files(command)
        return command

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        """click would cut each summary off at the end of its first line."""
        commands = {name: self.get_command(ctx, name) for name in COMMANDS}
        rows = [(name, x.get_short_help_str(_LONGEST_SUMMARY)) for name, x in commands.items() if x]
        with formatter.section("Commands"):
            formatter.write_dl(rows)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="fasttag-nlp", message="fasttag %(version)s")
def group() -> None:
    """Put labels on text, fast.

    \b
    Example:
      echo "Dr. Li flew to Chicago." | fasttag tag
    """
    from fasttag.files.inputs import guarding_inputs

    click.get_current_context().with_resource(guarding_inputs())


def _describe(error: Exception) -> str:
    if isinstance(error, OSError) and error.strerror:
        return error.strerror if error.filename is None else f"{error.filename}: {error.strerror}"
    if isinstance(error, MemoryError):
        return f"out of memory. {error}".strip()
    return str(error)


def _silence_output() -> None:
    """Python flushes standard output at exit, which would fail a second time."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        stream.reconfigure(encoding="utf-8", errors="backslashreplace")  # type: ignore[union-attr]
    warnings.formatwarning = lambda message, *_, **__: f"fasttag: {message}\n"
    # As an exception, so that temporary files are removed.
    signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    if sys.argv[1:2] in (["tag"], ["redact"], ["segment"]):
        quieten_libraries()
    # Starting up makes many objects and no garbage, so collections would only take time.
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    try:
        status = group(prog_name="fasttag", standalone_mode=False)
        sys.stdout.flush()
    except click.ClickException as error:
        error.show()
        status = error.exit_code
    except (click.Abort, KeyboardInterrupt):
        status = 130
    except (FasttagError, OSError, MemoryError) as error:
        if not isinstance(error, BrokenPipeError):
            click.echo(f"fasttag: {_describe(error)}", err=True)
        if isinstance(error, OSError):
            _silence_output()
        status = 1
    gc.freeze()  # and so would those at the end
    sys.exit(status)
