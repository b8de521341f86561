"""fasttag stats"""

import click

from fasttag.cli import _options as options
from fasttag.corpus.formats.base import Request
from fasttag.corpus.io import join_corpora, read_corpora
from fasttag.evaluation.ambiguity import ambiguity
from fasttag.evaluation.report import ambiguity_report


@click.command("stats")
@click.argument("files", metavar="CORPUS...", nargs=-1, required=True)
@options.label
@options.as_json
@options.skip_bad
@options.shared
def command(
    files: tuple[str, ...],
    label: str | None,
    as_json: bool,
    skip_bad: bool,
    format: str | None,
    encoding: str | None,
    threads: int | None,
) -> None:
    """Count a corpus's tokens and labels, and the words that take several labels.

    \b
    Example:
      fasttag stats train.conllu --label xpos
    """
    request = Request(label, True, skip_bad=skip_bad)
    figures = ambiguity(join_corpora(read_corpora(files, request, format, encoding)))
    if as_json:
        options.print_json(vars(figures))
    else:
        click.echo(ambiguity_report(figures))
