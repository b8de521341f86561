"""fasttag train"""

import os
import time
from collections.abc import Sequence
from dataclasses import fields, replace
from pathlib import Path
from typing import Any

import click

from fasttag.cli import _options as options
from fasttag.cli._progress import training_progress
from fasttag.cli._train_pipeline import train_pipeline
from fasttag.corpus import Corpus
from fasttag.corpus.partial import marked_as_partial
from fasttag.files.inputs import guarding_inputs, note_input
from fasttag.files.writing import check_writable
from fasttag.formats.base import Request
from fasttag.loading import load
from fasttag.reading.io import FileToStream, joined, read_files, sentence_batches
from fasttag.segmenting.crf_segmenter import CRFSegmenter
from fasttag.segmenting.graph_segmenter import WordGraphSegmenter
from fasttag.taggers import TAGGERS, Tagger

_ALGORITHMS: dict[str, Any] = {**TAGGERS, "graph": (WordGraphSegmenter, {})}


def _new_model(algorithm: str, settings: dict[str, Any]) -> Any:
    kind, implied = _ALGORITHMS[algorithm]
    given = {name: value for name, value in settings.items() if value not in (None, ())}
    for name in sorted(given.keys() - ({field.name for field in fields(kind)} - implied.keys())):
        raise click.UsageError(f"--{name.replace('_', '-')} does not apply to -a {algorithm}")
    return kind(**implied, **given)


def _initial(name: str) -> Tagger:
    return _new_model(name, {}) if name in TAGGERS and not os.path.exists(name) else load(name)


def _for_other_file(request: Request) -> Request:
    """It may have another format and layout."""
    return Request(skip_bad=request.skip_bad, label_names=request.label_names)


@click.command("train")
@click.argument("files", metavar="CORPUS...", nargs=-1, required=True)
@click.option("-o", "--output", required=True, metavar="MODEL", help="Where to save the model.")
@click.option(
    "-a", "--algorithm", type=click.Choice(list(_ALGORITHMS)), default="crf", show_default=True
)
@click.option(
    "--task", type=click.Choice(["tag", "segment", "pipeline"]), default="tag", show_default=True
)
@options.label
@options.label_names
@options.words
@click.option(
    "--template",
    metavar="NAME|FILE",
    help="pos, morph, ner, chunk, seg or a file.  [default: by the labels]",
)
@click.option("--dev", metavar="FILE", help="Score each epoch on this, and keep the best.")
@click.option(
    "--trainer", metavar="NAME", help="adagrad, lbfgs, perceptron or mira.  [default: adagrad]"
)
@click.option("--epochs", type=int, help="The most passes over the corpus.")
@click.option("--patience", type=int, help="Stop after this many epochs with no gain on --dev.")
@click.option("--seed", type=int, help="For the order of sentences, and for dropout.")
@click.option("--rate", type=float, help="AdaGrad's first step size.")
@click.option("--dropout", type=float, help="The fraction of features that AdaGrad hides.")
@click.option("--l1", type=float, help="L-BFGS's L1 penalty.")
@click.option("--l2", type=float, help="L-BFGS's L2 penalty.")
@click.option("--tolerance", type=float, help="The relative change of loss at which L-BFGS stops.")
@click.option("--largest-step", type=float, help="MIRA's limit on each update.")
@click.option("--min-count", type=int, help="Drop the features that occur less often.")
@click.option("--start", metavar="MODEL", help="Go on training this CRF.")
@click.option(
    "--add-types",
    is_flag=True,
    help="Keep the types that --start knows, where the corpus is labelled only for others.",
)
@click.option(
    "--checkpoint", metavar="FILE", help="Keep the state of training here, and resume from it."
)
@click.option("--partial", is_flag=True, help="Read the label ? as unknown, and A|B as either.")
@click.option(
    "--recognizer", metavar="MODEL", type=load, help="Give a CRF its findings as features."
)
@click.option(
    "--initial", metavar="NAME|MODEL", type=_initial, help="The tagger that Brill rules correct."
)
@click.option("--max-rules", type=int, help="The most Brill rules.")
@click.option(
    "--min-gain", type=int, help="The least that a Brill rule or a tree's test must gain."
)
@click.option("--beam", type=int, help="The MEMM's beam width: 1 is greedy, 0 is Viterbi.")
@click.option("--unknown", metavar="NAME", help="For new words: suffixes, hapax or uniform.")
@click.option("--order", type=int, help="Of a CRF (1 or 2), or of a word graph's language model.")
@click.option(
    "--sparse/--dense", default=None, help="A CRF's weights.  [default: sparse past 100 labels]"
)
@click.option("--hidden", type=int, help="The size of a hidden layer, such as 64 for a CRF.")
@click.option("--vectors", metavar="FILE", help="A CRF's word vectors: word2vec, GloVe or .vec.")
@click.option(
    "--pretrain", metavar="FILE", help="Model-labelled text for a CRF or a pipeline to learn from."
)
@click.option("--language", metavar="CODE", help="A pipeline's language, such as it.")
@click.option(
    "--word-list",
    "word_lists",
    metavar="FILE",
    multiple=True,
    help="Words, with optional frequencies, that a segmenter's CRF reads as features.",
)
@click.option("--add-k", type=float, help="The HMM's emission smoothing.")
@click.option(
    "--prune", type=click.IntRange(1), metavar="N", help="Keep a CRF's N strongest features."
)
@options.skip_bad
@options.shared
def command(
    files: tuple[str, ...],
    output: str,
    algorithm: str,
    task: str,
    dev: str | None,
    prune: int | None,
    start: str | None,
    add_types: bool,
    checkpoint: str | None,
    pretrain: str | None,
    language: str | None,
    word_lists: tuple[str, ...],
    partial: bool,
    request: Request,
    threads: int | None,
    **settings: Any,
) -> None:
    """Train a tagger on labelled text, a segmenter on spaced words, or a pipeline on a treebank.

    \b
    Examples:
      fasttag train train.conllu --task pipeline -o pipeline.ftag
      fasttag train train.conllu --label xpos --dev dev.conllu -o pos.ftag
    """
    if task == "pipeline":
        train_pipeline(files, output, dev, pretrain, language, request, threads)
        return
    if language:
        raise click.UsageError("--language applies only to --task pipeline")
    if add_types and not start:
        raise click.UsageError("--add-types needs --start MODEL")
    started, segments = time.perf_counter(), task == "segment"
    needs_crf_tagger = bool(start or checkpoint or partial or pretrain)
    if (prune or needs_crf_tagger) and algorithm != "crf":
        raise click.UsageError(
            "--prune, --start, --checkpoint, --pretrain and --partial apply only to -a crf"
        )
    suits_segmenter = algorithm in ("crf", "graph") and not needs_crf_tagger
    if not suits_segmenter if segments else algorithm == "graph":
        raise click.UsageError(
            "--task segment takes -a crf or -a graph, "
            "and no --start, --checkpoint, --pretrain or --partial"
        )
    model = _new_model(algorithm, settings)
    if segments and algorithm == "crf":
        model = CRFSegmenter(crf=model, word_lists=word_lists)
    elif word_lists:
        raise click.UsageError("--word-list applies only to --task segment with -a crf")
    with guarding_inputs():  # its own, since a model may be trained on in place
        more: dict[str, Any] = {"start": load(start)} if start else {}
    more |= {"add_types": True} if add_types else {}
    more |= {"checkpoint": checkpoint} if checkpoint else {}
    more |= {"pretrain": FileToStream(pretrain, _for_other_file(request))} if pretrain else {}
    for path in filter(None, [dev, pretrain, settings["vectors"]]):
        note_input(path)  # so that an output among them is refused before the work

    def read(paths: Sequence[str], is_partial: bool = False) -> Corpus:
        if segments:
            return Corpus(joined(sentence_batches(paths, request)))
        batch = read_files(paths, request._replace(labelled=True))
        labels = marked_as_partial(batch.gold()) if is_partial else batch.labels
        return Corpus(replace(batch, labels=labels))

    corpus = read(files, partial)
    check_writable(output)
    with training_progress() as progress:
        if algorithm != "graph":
            more |= {"dev": read([dev]) if dev else None, "threads": threads, "progress": progress}
        model.fit(corpus, **more)
    (model.pruned(prune) if prune else model).save(output)
    if checkpoint and not (os.path.exists(checkpoint) and os.path.samefile(checkpoint, output)):
        Path(checkpoint).unlink(missing_ok=True)
    reason = model.info().get("training", {}).get("stopped")
    options.note(
        f"Trained on {corpus.token_count:,} tokens in {time.perf_counter() - started:.1f} s"
        f"{f': {reason}' if reason else ''}.\n"
        f"Saved {output} ({os.path.getsize(output) / 1e6:.1f} MB)."
    )
