"""fasttag tag"""

from typing import Any

import click

from fasttag.cli import _options as options
from fasttag.errors import FasttagError
from fasttag.files.reading import STANDARD_STREAM, is_keyboard
from fasttag.files.writing import check_not_among, text_output
from fasttag.lattice import Beam
from fasttag.loading import load
from fasttag.streaming import FileTagger
from fasttag.taggers.guided import Guide


def _beam(text: str) -> Beam:
    if text.endswith("%"):
        return Beam(fraction=float(text[:-1]) / 100)
    return Beam(width=int(text)) if text.isdigit() else Beam(threshold=float(text))


@click.command("tag")
@click.argument("files", metavar="[FILE]...", nargs=-1)
@click.option(
    "-m", "--model", default="en-upos", show_default=True, help="A file or a bundled name."
)
@click.option(
    "--to", type=options.format_choice, help="The output's format.  [default: the input's]"
)
@options.output
@click.option("--confidence", is_flag=True, help="Add each label's probability.")
@click.option(
    "--nbest", type=click.IntRange(1), metavar="N", help="Write each sentence's N best labellings."
)
@click.option(
    "--beam",
    type=_beam,
    metavar="RULE",
    help="A width (5), a share of the states (10%), or a probability beside the best (0.001).",
)
@click.option(
    "--guide", metavar="MODEL", help="Choose only among the labels that these rules leave."
)
@options.shared
def command(
    files: tuple[str, ...], model: str, guide: str | None, output: str, **settings: Any
) -> None:
    """Label the tokens of each FILE, or of standard input.

    \b
    Example:
      fasttag tag corpus.conllu -m pos.ftag -o tagged.conllu
    """
    chosen = load(model)
    if guide:
        if not isinstance(rules := load(guide), Guide):
            raise FasttagError(
                f"{guide}: a {rules._kind} model cannot guide another. See fasttag rules."
            )
        chosen = rules.guide(chosen)
    tagger = FileTagger(tagger=chosen, **settings)
    check_not_among(output, [model, guide, *files])
    with text_output(output) as out:
        for path in files or [STANDARD_STREAM]:
            if is_keyboard(path):
                options.note("Type a sentence and press Enter. Ctrl-D ends.")
            for text in tagger.output(path):
                out.write(text)
                out.flush()
