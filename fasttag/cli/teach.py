"""fasttag teach"""

import os
import time
from pathlib import Path
from typing import Any

import click

from fasttag.cli import _options as options
from fasttag.corpus import Batch
from fasttag.files.inputs import note_input
from fasttag.files.writing import check_writable
from fasttag.formats.base import Request
from fasttag.reading.io import read_files
from fasttag.teaching.job import USUAL_TOKENS, TeachJob
from fasttag.teaching.reporting import duration


@click.command("teach")
@click.argument("files", metavar="TEXT...", nargs=-1, required=True)
@click.option("-o", "--output", required=True, metavar="MODEL", help="Where to save the model.")
@click.option(
    "--teacher", metavar="NAME|FOLDER", help="A Hugging Face model for token classification."
)
@click.option("--labels", metavar="CORPUS", help="Or fine-tune an encoder on this, as the teacher.")
@click.option(
    "--encoder",
    metavar="NAME|FOLDER",
    help="[default: FacebookAI/roberta-base for English, or else FacebookAI/xlm-roberta-base]",
)
@click.option("--dev", metavar="CORPUS", help="Score the teacher and the student on this.")
@click.option(
    "--minutes",
    type=click.FloatRange(0, min_open=True),
    metavar="N",
    help="Take about this long at most.",
)
@click.option(
    "--tokens",
    type=click.IntRange(1),
    metavar="N",
    help=f"Label at most this many.  [default: {USUAL_TOKENS}]",
)
@click.option(
    "--checkpoint",
    metavar="FOLDER",
    help="Keep the teacher's work here, and resume from it.  [default: MODEL.teaching]",
)
@click.option(
    "--column",
    "words",
    metavar="NAME",
    help="The text's column or key.  [default: the one with text]",
)
@click.option("--html", is_flag=True, help="The texts are HTML: skip their markup.")
@options.label
@options.label_names
@options.skip_bad
@options.shared
def command(
    files: tuple[str, ...],
    output: str,
    labels: str | None,
    dev: str | None,
    checkpoint: str | None,
    request: Request,
    **settings: Any,
) -> None:
    """Train a fast tagger on TEXT that a slow model labels.

    \b
    Examples:
      fasttag teach news/ --teacher dslim/bert-base-NER --minutes 30 -o news.ftag
      fasttag teach abstracts.jsonl --labels few.tsv --dev dev.tsv -o diseases.ftag
    """
    started = time.perf_counter()
    if bool(settings["teacher"]) == bool(labels):
        raise click.UsageError("give either --teacher or --labels")
    if settings["encoder"] and not labels:
        raise click.UsageError("--encoder goes with --labels")

    def read(path: str | None) -> Batch | None:
        own = request._replace(labelled=True, words=None, format=None, encoding=None)
        return read_files(path, own) if path else None

    job = TeachJob(
        labels=read(labels),
        dev=read(dev),
        request=request._replace(label=None, label_names=()),
        say=lambda line: options.note(f"fasttag: {line}"),
        **settings,
    )
    for path in files:
        note_input(path)  # so that an output among them is refused before the work
    check_writable(output)
    folder = Path(checkpoint or f"{output}.teaching")
    outcome = job.run(list(map(Path, files)), folder)
    outcome.tagger.save(output)
    click.echo(outcome.table)
    options.note(
        f"Saved {output} ({os.path.getsize(output) / 1e6:.1f} MB) "
        f"after {duration(time.perf_counter() - started)}. "
        f"The teacher's work is in {folder}, which you may delete."
    )
