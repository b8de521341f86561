"""fasttag tag"""

import os
from typing import Any

import click

from fasttag.cli import _options as options
from fasttag.corpus.formats import WRITERS
from fasttag.corpus.formats.detect import format_of_name, is_parquet, output_format
from fasttag.errors import FasttagError
from fasttag.files.folder import files_in, is_text_file
from fasttag.files.reading import STANDARD_STREAM
from fasttag.files.saved import model_of
from fasttag.files.writing import check_not_among, text_output
from fasttag.lattice import Beam
from fasttag.loading import bundled_models, load, load_as
from fasttag.streaming.tagging import FileTagger
from fasttag.taggers import Tagger
from fasttag.taggers.guided import Guide
from fasttag.text import Pipeline


def _beam(text: str) -> Beam:
    if text.endswith("%"):
        return Beam(fraction=float(text[:-1]) / 100)
    return Beam(width=int(text)) if text.isdigit() else Beam(threshold=float(text))


@click.command("tag")
@click.argument("files", metavar="[FILE|FOLDER]...", nargs=-1)
@click.option("-m", "--model", help="A file or a bundled name.  [default: en or zh, by the script]")
@click.option(
    "--to",
    type=click.Choice([*WRITERS, "parquet"]),
    help="The output's format.  [default: by the output's name, or the input's]",
)
@options.output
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
    "--placeholder-heads",
    is_flag=True,
    help="Write CoNLL-U with flat trees, which UD's scorer and validator accept.",
)
@options.exact
@options.skip_bad
@options.shared
def command(
    files: tuple[str, ...],
    model: str | None,
    guide: str | None,
    output: str,
    to: str | None,
    exact: bool,
    **settings: Any,
) -> None:
    """Label the raw or tokenised text of each FILE or FOLDER, or of standard input.

    \b
    Examples:
      echo "Dr. Li flew to Chicago." | fasttag tag
      fasttag tag reviews.csv --column review -m en-ner -o tagged.csv
      fasttag tag corpus.conllu -m pos.ftag -o tagged.conllu
    """
    chosen = options.exactly(load(model) if model else None, exact)
    if not isinstance(chosen, Tagger | Pipeline | None):
        raise FasttagError(
            f"{model}: found a {type(chosen).__name__}, but expected a tagger or a pipeline"
        )
    if settings["placeholder_heads"]:
        if (to or output_format(output) or "conllu") != "conllu" or is_parquet(output):
            raise click.UsageError("--placeholder-heads applies only to CoNLL-U output")
        to = "conllu"
    paths = files or (STANDARD_STREAM,)
    settings |= {"model": chosen, "guide": model_of(load_as(guide, Guide)) if guide else None}
    settings["output_name"] = output
    if model in bundled_models() and not os.path.isfile(model):
        settings["language"] = model[:2]
    if to == "parquet" or any(map(is_parquet, [output, *paths])):
        from fasttag.streaming.parquet import ParquetTagger

        named = "jsonl" if output == STANDARD_STREAM else format_of_name(output) or "parquet"
        tagger: FileTagger = ParquetTagger(to=to or named, **settings)
    else:
        tagger = FileTagger(to=to or output_format(output), **settings)
    check_not_among(output, [model, guide, *files])
    for folder in filter(os.path.isdir, files):
        check_not_among(output, [path for path in files_in(folder) if is_text_file(path)])
    if STANDARD_STREAM in paths:
        options.hint_if_keyboard(STANDARD_STREAM)
    with text_output(output) as out:
        options.write_all(out, tagger.output(paths))
