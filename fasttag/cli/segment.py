"""fasttag segment"""

import click

from fasttag.cli import _options as options
from fasttag.files.reading import STANDARD_STREAM
from fasttag.files.writing import text_output
from fasttag.loading import load_as
from fasttag.segmenting.segmenter import Segmenter
from fasttag.streaming.segmenting import segmented


@click.command("segment")
@click.argument("files", metavar="[FILE]...", nargs=-1)
@click.option("-m", "--model", help="A file or a bundled name.  [default: zh-seg]")
@click.option(
    "--dict",
    "dictionaries",
    metavar="FILE",
    multiple=True,
    help="Your own words, in jieba's format.",
)
@click.option("--search", is_flag=True, help="Also give the known words inside long ones.")
@options.output
@options.encoding
@options.threads
@options.quiet
def command(
    files: tuple[str, ...],
    model: str | None,
    dictionaries: tuple[str, ...],
    search: bool,
    output: str,
    encoding: str | None,
    threads: int | None,
) -> None:
    """Cut each line into words, separated by spaces.

    \b
    Example:
      echo "我们明天去北京" | fasttag segment
    """
    segmenter = load_as(model or options.default_model("zh-seg"), Segmenter)
    for path in dictionaries:
        segmenter.load_dictionary(path, encoding=encoding)
    with text_output(output, threads) as out:
        for path in files or [STANDARD_STREAM]:
            options.hint_if_keyboard(path)
            options.write_all(out, segmented(segmenter, path, search, encoding, threads))
