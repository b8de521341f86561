"""fasttag pinyin"""

import click

from fasttag.cli import _options as options
from fasttag.files.reading import STANDARD_STREAM, line_batches
from fasttag.lm.pinyin import Pinyin
from fasttag.loading import load_as


@click.command("pinyin")
@click.argument("text", nargs=-1)
@click.option("-m", "--model", help="A file or a bundled name.  [default: zh-pinyin]")
@click.option(
    "--nbest",
    type=click.IntRange(1, 1000),
    metavar="N",
    help="Print N choices, each with its log10 score.",
)
@options.quiet
def command(text: tuple[str, ...], model: str | None, nbest: int | None) -> None:
    """Turn pinyin into characters: TEXT, or each line of standard input.

    \b
    Example:
      fasttag pinyin woaini
    """
    pinyin = load_as(model or options.default_model("zh-pinyin"), Pinyin)
    if not text:
        options.hint_if_keyboard(STANDARD_STREAM)
    for lines in [[" ".join(text)]] if text else line_batches(STANDARD_STREAM, None):
        if nbest:
            lines = [
                f"{choice}\t{score:.3f}"
                for line in lines
                for choice, score in pinyin.nbest(line, nbest)
            ]
        click.echo("\n".join(lines if nbest else pinyin.convert_many(lines)))
