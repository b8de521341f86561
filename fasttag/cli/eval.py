"""fasttag eval"""

import click

from fasttag.cli import _options as options
from fasttag.corpus.formats.base import Request
from fasttag.corpus.io import (
    is_unlabelled,
    join_corpora,
    read_corpora,
    read_for_model,
    read_sentences,
)
from fasttag.errors import FasttagError
from fasttag.evaluation.bootstrap import bootstrap
from fasttag.evaluation.page import evaluation_page
from fasttag.evaluation.report import difference_report, matrix_report, report
from fasttag.evaluation.scores import compare, evaluate
from fasttag.evaluation.segmentation import as_characters
from fasttag.files.reading import STANDARD_STREAM
from fasttag.files.writing import check_not_among
from fasttag.loading import load, load_as
from fasttag.taggers import Tagger
from fasttag.text import Segmenter


@click.command("eval")
@click.argument("gold")
@click.argument("predicted", nargs=-1)
@click.option("-m", "--model", "models", multiple=True, help="A file or a bundled name.")
@options.label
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
    label: str | None,
    strict: bool,
    matrix: bool,
    html: str | None,
    exact: bool,
    skip_bad: bool,
    as_json: bool,
    format: str | None,
    encoding: str | None,
    threads: int | None,
) -> None:
    """Score a model, or a file of its predictions, against GOLD.

    Given two, it says whether they really differ.

    \b
    Examples:
      fasttag eval test.conllu -m pos.ftag
      fasttag eval test.tsv -m old.ftag -m new.ftag
    """
    if len(models) + len(predicted) not in (1, 2):
        raise click.UsageError("give -m MODEL or a file of predictions, or two of them")
    if html and len(models) + len(predicted) == 2:
        raise click.UsageError("--html shows one model or file")
    check_not_among(html or "", [gold, *models, *predicted])
    taggers = [options.exactly(load(name), exact) for name in models]
    for name, model in zip(models, taggers, strict=True):
        if not isinstance(model, Tagger | Segmenter):
            raise FasttagError(
                f"{name}: found a {type(model).__name__}, but expected a tagger or a segmenter"
            )
    is_plain = not taggers and not label and is_unlabelled(gold, format, encoding)
    if is_plain or any(isinstance(model, Segmenter) for model in taggers):
        words, *cuts = (
            join_corpora(read_sentences([x], format, encoding, skip_bad))
            for x in (gold, *predicted)
        )
        cuts = [*(load_as(x, Segmenter)._cut_anew(words, threads) for x in models), *cuts]
        taggers, truth, guesses = [], as_characters(words), list(map(as_characters, cuts))
    else:
        if taggers:
            request = Request(
                label, True, max(tagger._schema.columns for tagger in taggers), skip_bad
            )
            truth = read_for_model(gold, request, taggers[0]._schema.label_place, format, encoding)
        else:
            truth = join_corpora(
                read_corpora(gold, Request(label, True, None, skip_bad), format, encoding)
            )
        request = Request(label, True, None, skip_bad, predicted=True)
        guesses = [
            join_corpora(read_corpora(path, request, format, encoding)) for path in predicted
        ]
    if len(taggers) + len(guesses) == 2:
        first, second = [x.tag_corpus(truth, threads=threads) for x in taggers] + guesses
        found = bootstrap(truth, first, second, strict=strict)
        facts, text = (
            vars(found) | {"significant": found.significant},
            difference_report(found, [*models, *predicted]),
        )
    else:
        scores = (
            evaluate(taggers[0], truth, threads=threads, strict=strict)
            if taggers
            else compare(truth, guesses[0], strict=strict)
        )
        facts, text = (
            scores.to_dict(),
            report(scores) + (f"\n\n{matrix_report(scores)}" if matrix else ""),
        )
        if html:
            page = evaluation_page(
                f"{[*models, *predicted][0]} on {gold}", scores, truth, [*taggers, *guesses][0]
            )
            options.write_page(html, page)
    if html == STANDARD_STREAM:
        return
    if as_json:
        options.print_json(facts)
    else:
        click.echo(text)
