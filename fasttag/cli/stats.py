"""fasttag stats"""

import click

from fasttag.cli import _options as options
from fasttag.corpus import Corpus
from fasttag.evaluation.ambiguity import ambiguity
from fasttag.evaluation.report import ambiguity_report
from fasttag.formats.base import Request
from fasttag.reading.io import read_files


@click.command("stats")
@click.argument("files", metavar="CORPUS...", nargs=-1, required=True)
@options.label
@options.label_names
@options.words
@options.as_json
@options.skip_bad
@options.shared
def command(files: tuple[str, ...], as_json: bool, request: Request, threads: int | None) -> None:
    """Count a corpus's tokens and labels, and the words that take several labels.

    \b
    Example:
      fasttag stats train.conllu --label xpos
    """
    request = request._replace(labelled=True)
    figures = ambiguity(Corpus(read_files(files, request)))
    if as_json:
        options.print_json(vars(figures))
    else:
        click.echo(ambiguity_report(figures))
