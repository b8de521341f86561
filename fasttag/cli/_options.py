"""Options that several commands share."""

import json
import warnings
from collections.abc import Callable, Iterable
from functools import wraps
from typing import Any, BinaryIO

import click

from fasttag.files.reading import is_keyboard
from fasttag.files.writing import text_output
from fasttag.formats import READERS
from fasttag.formats.base import Request
from fasttag.taggers import CRF


def _hush(context: click.Context, option: click.Parameter, quiet: bool) -> None:
    context.meta["quiet"] = quiet
    if quiet:
        warnings.simplefilter("ignore")


def is_quiet() -> bool:
    return click.get_current_context().meta.get("quiet", False)


def note(message: str) -> None:
    if not is_quiet():
        click.echo(message, err=True)


def hint_if_keyboard(path: str) -> None:
    if is_keyboard(path):
        note("Type some text and press Enter. Ctrl-D ends.")


def write_all(out: BinaryIO, texts: Iterable[bytes]) -> None:
    for text in texts:
        out.write(text)
        out.flush()


def write_page(path: str, page: str) -> None:
    with text_output(path) as out:
        out.write(page.encode(errors="backslashreplace"))


def print_json(value: Any) -> None:
    click.echo(json.dumps(value, ensure_ascii=False, indent=2))


encoding = click.option("--encoding", metavar="NAME", help="The input's, if it is not Unicode.")
threads = click.option(
    "-j", "--threads", type=click.IntRange(1), metavar="N", help="[default: all cores]"
)
quiet = click.option(
    "-q",
    "--quiet",
    is_flag=True,
    expose_value=False,
    callback=_hush,
    help="No progress, notes or warnings.",
)
label = click.option(
    "--label",
    metavar="NAME",
    help="upos, xpos, upos+feats, a key, or a column from 0.  [default: upos, or the last column]",
)
label_names = click.option(
    "--label-names",
    type=lambda text: (
        tuple(name.strip() for name in text.split(",")) if isinstance(text, str) else text
    ),
    default=(),
    metavar="NAME,...",
    help="The names of labels that are numbers, from 0 up.",
)
words = click.option(
    "--words",
    metavar="COLUMN",
    help="The column or key that holds the words.  [default: recognised]",
)
skip_bad = click.option(
    "--skip-bad", is_flag=True, help="Leave out lines that break the format, and count them."
)
exact = click.option("--exact", is_flag=True, help="Let a sparse CRF search all labels.")
as_json = click.option("--json", "as_json", is_flag=True, help="Print JSON.")
output = click.option(
    "-o", "--output", default="-", metavar="FILE", help="[default: standard output]"
)


def shared(command: Callable[..., None]) -> Callable[..., None]:
    """--threads, --quiet, and the options for reading, which reach the command as `request`."""

    @wraps(command)
    def with_request(**given: Any) -> None:
        names = ("label", "label_names", "words", "skip_bad", "format", "encoding")
        request = Request(**{name: given.pop(name) for name in names if name in given})
        if not is_quiet():  # asked now, since other threads have no context to ask
            request = request._replace(tell=lambda text: click.echo(f"fasttag: {text}", err=True))
        command(request=request, **given)

    form = click.option(
        "--format", type=click.Choice(list(READERS)), help="The input's.  [default: recognised]"
    )
    return form(encoding(threads(quiet(with_request))))


def exactly(model: Any, wanted: bool) -> Any:
    if wanted and not isinstance(model, CRF):
        raise click.UsageError("--exact applies only to a CRF")
    return model.exact() if wanted else model


def default_model(name: str) -> str:
    """With a note if it is for research use only."""
    from fasttag.loading import default_chinese, research_note

    if terms := research_note(name := default_chinese(name)):
        note(f"fasttag: {terms}")
    return name
