"""fasttag crf-test"""

import click

from fasttag.cli import _options as options
from fasttag.compat.crfpp.data import encoding_of
from fasttag.compat.crfpp.testing import Testing
from fasttag.errors import FasttagError
from fasttag.files.reading import STANDARD_STREAM
from fasttag.files.saved import model_of
from fasttag.files.writing import text_output
from fasttag.helpers.version import __version__
from fasttag.loading import load_scaled
from fasttag.taggers.scoring import ScoringTagger


@click.command("crf-test")
@click.argument("files", metavar="[FILE]...", nargs=-1)
@click.option("-m", "--model", required=True, help="From crf-learn, or from CRF++ itself.")
@click.option(
    "-n", "--nbest", type=click.IntRange(0), default=0, help="Write this many labellings."
)
@click.option(
    "-v", "--verbose", type=click.IntRange(0), default=0, help="1: probabilities; 2: every label's."
)
@click.option(
    "-c",
    "--cost-factor",
    type=click.FloatRange(0, 1e6, min_open=True),
    help="Multiply the weights.",
)
@click.version_option(__version__, message="fasttag %(version)s")
@options.output
@options.encoding
@options.threads
@options.quiet
def command(
    files: tuple[str, ...],
    model: str,
    nbest: int,
    verbose: int,
    cost_factor: float | None,
    output: str,
    encoding: str | None,
    threads: int | None,
) -> None:
    """Tag column files, with the arguments and the output of CRF++'s crf_test.

    \b
    Example:
      fasttag crf-test -v1 -m model test.data
    """
    tagger = load_scaled(model, encoding, cost_factor)
    if not isinstance(tagger, ScoringTagger):
        raise FasttagError(f"{model}: this kind of model has no scores. Use fasttag tag.")
    testing = Testing(model_of(tagger), nbest, verbose)
    usual = testing.model.schema.report.get("encoding")
    with text_output(output) as out:
        for path in files or [STANDARD_STREAM]:
            file_encoding = encoding or encoding_of(path, usual)
            options.write_all(out, testing.output(path, file_encoding, threads))
