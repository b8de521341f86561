"""fasttag train --task pipeline"""

import os
import time
from collections.abc import Sequence

import click
from click.core import ParameterSource

from fasttag.cli import _options as options
from fasttag.cli._progress import progress_by_part
from fasttag.corpus.batch import counted
from fasttag.evaluation.report import pipeline_report
from fasttag.evaluation.treebank import evaluate_pipeline
from fasttag.files.writing import check_writable
from fasttag.formats.base import Request
from fasttag.optim.supervise import Listener
from fasttag.pipeline import Pipeline
from fasttag.pipeline.arguments import check_language
from fasttag.pipeline.training import FIELD_NAMES, trained_parts
from fasttag.reading.treebanks import read_treebank

_USABLE = {"files", "output", "task", "dev", "pretrain", "language"}
_USABLE |= {"skip_bad", "format", "encoding", "threads", "quiet"}


def _refuse_other_options() -> None:
    context = click.get_current_context()
    for option in context.command.params:
        is_given = context.get_parameter_source(str(option.name)) == ParameterSource.COMMANDLINE
        if is_given and option.name not in _USABLE:
            raise click.UsageError(f"{option.opts[-1]} does not apply to --task pipeline")


def _contents(pipeline: Pipeline) -> str:
    assert pipeline.morphology
    has = {"sentences": True, "tokens": True}
    has["multiword tokens"] = pipeline.tokenizer.info()["multiword_tokens"]
    has |= {name: field in pipeline.morphology.fills for field, name in FIELD_NAMES.items()}
    has["entities"] = bool(pipeline.entities)
    learned = ", ".join(name for name in has if has[name])
    missing = ", ".join(name for name in has if not has[name])
    return f"Learned: {learned}." + (f" Not in the treebank: {missing}." if missing else "")


def train_pipeline(
    files: Sequence[str],
    output: str,
    dev: str | None,
    pretrain: str | None,
    language: str | None,
    request: Request,
    threads: int | None,
) -> None:
    started = time.perf_counter()
    _refuse_other_options()
    check_language(language)
    treebank = read_treebank(files, request)
    by_model = read_treebank(pretrain, Request(skip_bad=request.skip_bad)) if pretrain else None
    held_out = read_treebank(dev, request) if dev else None
    check_writable(output)
    if not treebank.has_texts and not treebank.space_after.all():
        options.note("The treebank has no `# text`, so its text is rebuilt from SpaceAfter=No.")
    is_quiet = options.is_quiet()  # the training threads cannot see the command's options
    with progress_by_part() as listener_for:

        def start(part: str) -> Listener:
            if not is_quiet:
                click.echo(f"Learning the {part}.", err=True)
            return listener_for(part.capitalize())

        pipeline = Pipeline(**trained_parts(treebank, threads, start, by_model), language=language)
    pipeline.save(output)
    words = counted(len(treebank.words.ids), "word")
    if by_model:
        words += f" and {counted(len(by_model.words.ids), 'model-labelled word')}"
    options.note(
        f"Trained on {words} in {time.perf_counter() - started:.1f} s.\n"
        f"{_contents(pipeline)}\n"
        f"Saved {output} ({os.path.getsize(output) / 1e6:.1f} MB)."
    )
    if held_out:
        options.note(
            f"\nOn {dev}:\n{pipeline_report(evaluate_pipeline(pipeline, held_out, threads))}"
        )
