"""fasttag convert"""

import click

from fasttag.cli import _options as options
from fasttag.corpus.spans import SCHEMES
from fasttag.files.reading import STANDARD_STREAM
from fasttag.files.writing import text_output
from fasttag.formats import WRITERS
from fasttag.formats.base import Request
from fasttag.reading.detect import format_of_name
from fasttag.streaming.converting import converted


@click.command("convert")
@click.argument("files", metavar="[FILE]...", nargs=-1)
@click.option(
    "--to", type=click.Choice(list(WRITERS)), help="[default: by the output's name, or the input's]"
)
@click.option(
    "--scheme", type=click.Choice(list(SCHEMES), False), help="Write spans in this scheme."
)
@options.label
@options.label_names
@options.words
@options.output
@options.skip_bad
@options.shared
def command(
    files: tuple[str, ...],
    to: str | None,
    scheme: str | None,
    output: str,
    request: Request,
    threads: int | None,
) -> None:
    """Rewrite a corpus in another format, or its spans in another scheme.

    \b
    Example:
      fasttag convert entities.tsv --scheme BIOES -o bioes.tsv
    """
    with text_output(output) as out:
        request = request._replace(labelled=True if scheme or request.label else None)
        paths, to = files or [STANDARD_STREAM], to or format_of_name(output)
        out.writelines(converted(paths, request, to, scheme))
