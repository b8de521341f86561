"""fasttag lm"""

import math
from typing import Any

import click

from fasttag.cli import _options as options
from fasttag.evaluation.report import table
from fasttag.files.reading import STANDARD_STREAM
from fasttag.files.saved import model_of, with_model
from fasttag.files.writing import check_writable
from fasttag.formats.base import Request
from fasttag.lm.model import LanguageModel
from fasttag.lm.smoothing import METHODS
from fasttag.loading import load_as
from fasttag.reading.io import joined, sentence_batches

_model = click.option("-m", "--model", required=True, help="A fasttag model, or an ARPA file.")
_files = click.argument("files", metavar="[TEXT]...", nargs=-1)
_unit = click.option("--unit", type=click.Choice(["words", "characters"]), help="[default: words]")


def _load(model: str, unit: str | None) -> LanguageModel:
    loaded = load_as(model, LanguageModel)
    return with_model(loaded, model_of(loaded).with_option("unit", unit or loaded.unit))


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
    request: Request,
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
    held_out = joined(sentence_batches([dev], request)) if dev else None
    text = joined(sentence_batches(files or [STANDARD_STREAM], request))
    model.fit(text, held_out=held_out).save(output)
    sizes = " + ".join(f"{count:,}" for count in model.info()["ngrams"])
    options.note(f"Saved {output}, with {sizes} n-grams.")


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
    request: Request,
    threads: int | None,
) -> None:
    """Give the perplexity of TEXT, with and without its unknown words.

    \b
    Example:
      fasttag lm eval test.txt -m model.arpa
    """
    loaded, text = _load(model, unit), sentence_batches(files or [STANDARD_STREAM], request)
    found = loaded.evaluate(joined(text), threads=threads)
    if as_json:  # JSON has no infinity
        facts = {key: x if math.isfinite(x) else None for key, x in found._asdict().items()}
        options.print_json(facts)
    else:
        names = ["perplexity", "without unknown words", "unknown words", "tokens"]
        values = [f"{found[0]:.2f}", f"{found[1]:.2f}", *found[2:]]
        click.echo(table(list(zip(names, values, strict=True))))


@command.command()
@_files
@_model
@_unit
@options.shared
def score(
    files: tuple[str, ...], model: str, unit: str | None, request: Request, threads: int | None
) -> None:
    """Print each sentence's log10 probability.

    \b
    Example:
      echo "the dog runs" | fasttag lm score -m model.arpa
    """
    loaded = _load(model, unit)
    for corpus in sentence_batches(files or [STANDARD_STREAM], request):
        scores = loaded.score_many(corpus, threads=threads).tolist()
        click.echo("".join(f"{score:.6f}\n" for score in scores), nl=False)


@command.command()
@_files
@_model
@_unit
@options.shared
def reorder(
    files: tuple[str, ...], model: str, unit: str | None, request: Request, threads: int | None
) -> None:
    """Put each line's words in their likeliest order.

    \b
    Example:
      echo "runs dog the" | fasttag lm reorder -m model.arpa
    """
    loaded = _load(model, unit)
    for corpus in sentence_batches(files or [STANDARD_STREAM], request):
        for words in corpus.word_lists():
            click.echo(model_of(loaded).as_text(loaded.reorder(words)))
