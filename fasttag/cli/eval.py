"""fasttag eval"""

import click

from fasttag.cli import _options as options
from fasttag.corpus import Corpus
from fasttag.errors import FasttagError
from fasttag.evaluation.bootstrap import bootstrap
from fasttag.evaluation.page import evaluation_page
from fasttag.evaluation.report import difference_report, matrix_report, pipeline_report, report
from fasttag.evaluation.scores import compare, evaluate, predictions, warn_if_unrelated
from fasttag.evaluation.segmentation import as_characters, cut_anew
from fasttag.evaluation.treebank import evaluate_pipeline
from fasttag.files.reading import STANDARD_STREAM
from fasttag.files.saved import model_of
from fasttag.formats.base import Request
from fasttag.loading import load, load_as
from fasttag.pipeline import Pipeline
from fasttag.reading.io import is_unlabelled, joined, read_files, read_for_model, sentence_batches
from fasttag.reading.treebanks import read_treebank
from fasttag.segmenting.segmenter import Segmenter
from fasttag.taggers import Tagger


@click.command("eval")
@click.argument("gold")
@click.argument("predicted", nargs=-1)
@click.option("-m", "--model", "models", multiple=True, help="A file or a bundled name.")
@options.label
@options.label_names
@options.words
@click.option("--strict", is_flag=True, help="Count only well-formed spans, unlike conlleval.")
@click.option("--matrix", is_flag=True, help="Print the whole confusion matrix.")
@click.option("--html", metavar="FILE", help="Also write the scores and errors as a page.")
@options.exact
@options.as_json
@options.skip_bad
@options.shared
def command(
    gold: str,
    predicted: tuple[str, ...],
    models: tuple[str, ...],
    strict: bool,
    matrix: bool,
    html: str | None,
    exact: bool,
    as_json: bool,
    request: Request,
    threads: int | None,
) -> None:
    """Score a model, or a file of its predictions, against GOLD.

    Given two, it says whether they really differ. A pipeline is scored from the raw text of a
    CoNLL-U file, as Universal Dependencies scores it.

    \b
    Examples:
      fasttag eval test.conllu -m pos.ftag
      fasttag eval test.tsv -m old.ftag -m new.ftag
    """
    if len(models) + len(predicted) not in (1, 2):
        raise click.UsageError("give -m MODEL or a file of predictions, or two of them")
    if html and len(models) + len(predicted) == 2:
        raise click.UsageError("--html shows one model or file")
    taggers = [options.exactly(load(name), exact) for name in models]
    if any(isinstance(model, Pipeline) for model in taggers):
        if (
            len(models) + len(predicted) > 1
            or html
            or matrix
            or strict
            or request.label
            or request.words
        ):
            raise click.UsageError(
                "a pipeline is scored alone, without --html, --matrix, --strict, --label or --words"
            )
        metrics = evaluate_pipeline(taggers[0], read_treebank(gold, request), threads)
        if as_json:
            options.print_json({name: metric.to_dict() for name, metric in metrics.items()})
        else:
            click.echo(pipeline_report(metrics))
        return
    for name, model in zip(models, taggers, strict=True):
        if not isinstance(model, Tagger | Segmenter):
            raise FasttagError(
                f"{name}: found a {type(model).__name__}, but expected a tagger, a segmenter or a pipeline"
            )
    request = request._replace(labelled=True)
    is_plain = not taggers and not request.label and is_unlabelled(gold, request)
    if is_plain or any(isinstance(model, Segmenter) for model in taggers):
        words, *cuts = (joined(sentence_batches([x], request)) for x in (gold, *predicted))
        gold_batch, taggers = as_characters(words), []
        guessed = [cut_anew(load_as(name, Segmenter), words, threads) for name in models]
        guessed += map(as_characters, cuts)
    else:
        if schemas := [model_of(tagger).schema for tagger in taggers]:
            inputs = request._replace(columns=max(schema.columns for schema in schemas))
            gold_batch = read_for_model(gold, inputs, schemas[0].label_place)
        else:
            gold_batch = read_files(gold, request)
        request = request._replace(predicted=True)
        guessed = [read_files(x, request) for x in predicted]
    truth, guesses = Corpus(gold_batch), list(map(Corpus, guessed))
    for name, batch in zip(predicted, guessed, strict=False):
        warn_if_unrelated(gold_batch, batch.labels.vocabulary if batch.labels else (), name)
    if len(taggers) + len(guesses) == 2:
        for name, tagger in zip(models, taggers, strict=False):
            warn_if_unrelated(gold_batch, tagger.labels, name)
        first, second = [predictions(x, truth, threads) for x in taggers] + guesses
        found = bootstrap(truth, first, second, strict=strict)
        facts = vars(found) | {"significant": found.significant}
        text = difference_report(found, [*models, *predicted])
    else:
        if taggers:
            scores = evaluate(taggers[0], truth, threads=threads, strict=strict)
        else:
            scores = compare(truth, guesses[0], strict=strict)
        facts = scores.to_dict()
        text = report(scores) + (f"\n\n{matrix_report(scores)}" if matrix else "")
        if html:
            title = f"{[*models, *predicted][0]} on {gold}"
            source = model_of(taggers[0]) if taggers else guessed[0]
            options.write_page(html, evaluation_page(title, scores, gold_batch, source))
    if html == STANDARD_STREAM:
        return
    if as_json:
        options.print_json(facts)
    else:
        click.echo(text)
