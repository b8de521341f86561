"""fasttag lm"""

import math
from typing import Any

import click

from fasttag.cli import _options as options
from fasttag.corpus.io import join_corpora, read_sentences
from fasttag.evaluation.report import table
from fasttag.files.reading import STANDARD_STREAM
from fasttag.files.writing import check_not_among, check_writable
from fasttag.lm import LanguageModel
from fasttag.lm.smoothing import METHODS
from fasttag.loading import load_as

_model = click.option("-m", "--model", required=True, help="A fasttag model, or an ARPA file.")
_files = click.argument("files", metavar="[TEXT]...", nargs=-1)
_unit = click.option("--unit", type=click.Choice(["words", "characters"]), help="[default: words]")


def _load(model: str, unit: str | None) -> LanguageModel:
    loaded = load_as(model, LanguageModel)
    loaded.unit = unit or loaded.unit  # an ARPA file does not say
    return loaded


@click.group("lm")
def command() -> None:
    """Train and use n-gram language models. TEXT has a sentence of spaced words on each line.

    \b
    Example:
      fasttag lm train text.txt --order 3 -o model.arpa
    """


@command.command()
@_files
@click.option(
    "-o", "--output", required=True, metavar="MODEL", help="A name ending in .arpa writes ARPA."
)
@click.option("--order", type=int, help="[default: 3]")
@click.option("--smoothing", type=click.Choice(METHODS), help="[default: kneser-ney]")
@_unit
@click.option("--min-count", type=int, help="Drop rarer n-grams of two words or more.")
@click.option("--k", type=float, help="Add-k's.")
@click.option("--discount", type=float, help="Of absolute or linear discounting.")
@click.option("--dev", metavar="TEXT", help="Held-out text to fit the smoothing on.")
@options.shared
def train(
    files: tuple[str, ...],
    output: str,
    dev: str | None,
    format: str | None,
    encoding: str | None,
    threads: int | None,
    **settings: Any,
) -> None:
    """Count and smooth the n-grams of TEXT.

    \b
    Example:
      fasttag lm train text.txt --order 5 -o model.arpa.gz
    """
    model = LanguageModel(**{name: value for name, value in settings.items() if value is not None})
    check_writable(output)
    check_not_among(output, [*files, dev])
    held_out = join_corpora(read_sentences([dev], format, encoding)) if dev else None
    model.fit(
        join_corpora(read_sentences(files or [STANDARD_STREAM], format, encoding)),
        held_out=held_out,
    ).save(output)
    options.note(
        f"Saved {output}, with {' + '.join(f'{n:,}' for n in model.info()['ngrams'])} n-grams."
    )


@command.command("eval")
@_files
@_model
@_unit
@options.as_json
@options.shared
def evaluate(
    files: tuple[str, ...],
    model: str,
    unit: str | None,
    as_json: bool,
    format: str | None,
    encoding: str | None,
    threads: int | None,
) -> None:
    """Give the perplexity of TEXT, with and without its unknown words.

    \b
    Example:
      fasttag lm eval test.txt -m model.arpa
    """
    found = _load(model, unit).evaluate(
        join_corpora(read_sentences(files or [STANDARD_STREAM], format, encoding)), threads=threads
    )
    if as_json:  # JSON has no infinity
        options.print_json(
            {key: x if math.isfinite(x) else None for key, x in found._asdict().items()}
        )
    else:
        names = ["perplexity", "without unknown words", "unknown words", "tokens"]
        click.echo(
            table(list(zip(names, [f"{found[0]:.2f}", f"{found[1]:.2f}", *found[2:]], strict=True)))
        )


@command.command()
@_files
@_model
@_unit
@options.shared
def score(
    files: tuple[str, ...],
    model: str,
    unit: str | None,
    format: str | None,
    encoding: str | None,
    threads: int | None,
) -> None:
    """Print each sentence's log10 probability.

    \b
    Example:
      echo "the dog runs" | fasttag lm score -m model.arpa
    """
    loaded = _load(model, unit)
    for corpus in read_sentences(files or [STANDARD_STREAM], format, encoding):
        click.echo(
            "".join(f"{x:.6f}\n" for x in loaded.score_many(corpus, threads=threads).tolist()),
            nl=False,
        )


@command.command()
@_files
@_model
@_unit
@options.shared
def reorder(
    files: tuple[str, ...],
    model: str,
    unit: str | None,
    format: str | None,
    encoding: str | None,
    threads: int | None,
) -> None:
    """Put each line's words in their likeliest order.

    \b
    Example:
      echo "runs dog the" | fasttag lm reorder -m model.arpa
    """
    loaded = _load(model, unit)
    for corpus in read_sentences(files or [STANDARD_STREAM], format, encoding):
        for words in corpus.words():
            click.echo(loaded._as_text(loaded.reorder(words)))
