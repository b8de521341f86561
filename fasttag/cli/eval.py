"""fasttag eval"""

import click

from fasttag.cli import _options as options
from fasttag.corpus.formats.base import Request
from fasttag.corpus.io import join_corpora, read_corpora, read_for_model
from fasttag.evaluation.report import report
from fasttag.evaluation.scores import compare, evaluate
from fasttag.loading import load


@click.command("eval")
@click.argument("gold")
@click.argument("predicted", required=False)
@click.option("-m", "--model", help="A file or a bundled name.")
@options.label
@options.as_json
@options.shared
def command(
    gold: str,
    predicted: str | None,
    model: str | None,
    label: str | None,
    as_json: bool,
    format: str | None,
    encoding: str | None,
    threads: int | None,
) -> None:
    """Score a model, or a file of its predictions, against GOLD.

    \b
    Example:
      fasttag eval test.conllu -m pos.ftag
    """
    if model and not predicted:
        tagger = load(model)
        request = Request(label, True, tagger._schema.columns)
        corpus = read_for_model(gold, request, tagger._schema.label_place, format, encoding)
        scores = evaluate(tagger, corpus, threads=threads)
    elif predicted and not model:
        truth = join_corpora(read_corpora(gold, Request(label, True), format, encoding))
        # `tag` puts its labels in the same CoNLL-U field, but always in a column file's last.
        request = Request(None if label and label.isdigit() else label, True)
        scores = compare(truth, join_corpora(read_corpora(predicted, request, format, encoding)))
    else:
        raise click.UsageError("give either -m MODEL or a file of predictions")
    if as_json:
        options.print_json(scores.to_dict())
    else:
        click.echo(report(scores))
