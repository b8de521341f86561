"""fasttag tag"""

import os
import warnings
from typing import Any

import click

from fasttag.cli import _options as options
from fasttag.cli._process import reuse_freed_memory
from fasttag.cli._progress import tagging_progress, totals_line
from fasttag.files.reading import STANDARD_STREAM
from fasttag.helpers import thread_count
from fasttag.lattice import Beam
from fasttag.pipeline.model import field_names
from fasttag.pipeline.writers import WRITERS
from fasttag.streaming.command import ClashingOptions, TagCommand
from fasttag.streaming.shards import names_folder

_LARGE_INPUT = 4 << 20  # a smaller job is over before anyone asks how it went


def _beam(text: str) -> Beam:
    if text.endswith("%"):
        return Beam(fraction=float(text[:-1]) / 100)
    return Beam(width=int(text)) if text.isdigit() else Beam(threshold=float(text))


def _named_file(argument: str) -> tuple[str, str]:
    name, _, path = argument.partition("=")
    return ("", argument) if os.path.exists(argument) or not path else (name, path)


@click.command("tag")
@click.argument("files", metavar="[FILE|FOLDER]...", nargs=-1)
@click.option(
    "-m",
    "--model",
    "models",
    multiple=True,
    help="A file or a bundled name.  [default: en or zh, by the script]",
)
@click.option(
    "--add",
    multiple=True,
    metavar="[NAME=]MODEL",
    help="Run this tagger too. Its entities join the model's, and other labels make a layer NAME.",
)
@click.option(
    "--to",
    type=click.Choice(list(WRITERS)),
    help="The output's format.  [default: by the output's name, or the input's]",
)
@click.option(
    "--fields",
    type=field_names,
    metavar="NAME,...",
    help="Add just these: tokens, offsets, sentences, upos, xpos, lemma, feats, entities, or another layer.",
)
@click.option(
    "-o",
    "--output",
    default=STANDARD_STREAM,
    metavar="FILE|FOLDER/",
    help="A folder gets an output for each shard that needs one.  [default: standard output]",
)
@click.option(
    "--column",
    "words",
    metavar="NAME",
    help="A table's column or key.  [default: the one with text]",
)
@click.option("--confidence", is_flag=True, help="Add each label's probability.")
@click.option(
    "--nbest", type=click.IntRange(1), metavar="N", help="Write each sentence's N best labellings."
)
@click.option(
    "--beam",
    type=_beam,
    metavar="RULE",
    help="A width (5), a fraction of the states (10%), or a probability relative to the best (0.001).",
)
@click.option(
    "--guide", metavar="MODEL", help="Choose only among the labels that these rules leave."
)
@click.option(
    "--line-breaks", is_flag=True, help="In raw text, end a sentence at every line break."
)
@click.option(
    "--html",
    is_flag=True,
    help="The texts are HTML: skip their markup.  [default: by a file's name]",
)
@click.option(
    "--placeholder-heads",
    is_flag=True,
    help="Write CoNLL-U with flat trees, which UD's scorer and validator accept.",
)
@options.exact
@options.skip_bad
@options.shared
def command(
    files: tuple[str, ...],
    models: tuple[str, ...],
    add: tuple[str, ...],
    output: str,
    **settings: Any,
) -> None:
    """Label the raw or tokenised text of each FILE or FOLDER, or of standard input.

    \b
    Examples:
      echo "Dr. Li flew to Chicago." | fasttag tag
      fasttag tag reviews.csv --column review -m en-ner -o tagged.csv
      fasttag tag shards/ -m en --fields entities -o tagged/
      fasttag tag news.txt -m en --add dates.ftag --to jsonl
      fasttag tag corpus.conllu -m pos.ftag -o tagged.conllu
    """
    model = models[-1] if models else None
    if len(set(models)) > 1:
        warnings.warn(f"only the last -m counts, {model}. To run several, use --add.", stacklevel=1)
    tag = TagCommand(model=model, add=list(map(_named_file, add)), **settings)
    reuse_freed_memory(thread_count(tag.threads))
    paths = files or (STANDARD_STREAM,)
    if STANDARD_STREAM in paths:
        options.hint_if_keyboard(STANDARD_STREAM)
    try:
        with tagging_progress(output) as totals:
            tag.run(paths, output, totals)
    except ClashingOptions as error:
        raise click.UsageError(str(error)) from None
    for failure in sorted(totals.failures):
        click.echo(f"fasttag: {failure}", err=True)
    is_large = totals.counts["bytes"] >= _LARGE_INPUT and output != STANDARD_STREAM
    if is_large or names_folder(output, paths):
        options.note(totals_line(totals))
    if totals.failures:
        raise click.exceptions.Exit(1)
