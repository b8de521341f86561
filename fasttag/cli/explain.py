"""fasttag explain"""

import os

import click

from fasttag.cli import _options as options
from fasttag.errors import FasttagError
from fasttag.explaining.explanation import as_html, as_lines
from fasttag.explaining.sentences import explain_text
from fasttag.files.reading import STANDARD_STREAM, read_text
from fasttag.helpers import html
from fasttag.loading import load
from fasttag.strings.scripts import is_chinese

_KEY = "<p>The orange line is the best path. A reason above 0 speaks for its label, and one below for the rival.</p>"


@click.command("explain")
@click.argument("text", metavar="[TEXT|FILE]", nargs=-1)
@click.option("-m", "--model", help="A file or a bundled name.  [default: en or zh, by the script]")
@click.option("--word", metavar="WORD", help="Explain only this word.")
@click.option("--tokens", is_flag=True, help="The text is spaced words, a sentence a line.")
@click.option("--html", "page", metavar="FILE", help="Write a page that draws the lattice.")
@options.as_json
@options.encoding
@options.quiet
def command(
    text: tuple[str, ...],
    model: str | None,
    word: str | None,
    tokens: bool,
    page: str | None,
    as_json: bool,
    encoding: str | None,
) -> None:
    """Show each word's likeliest labels, and why the first one won.

    \b
    Examples:
      fasttag explain "Janet will back the bill." --word back
      fasttag explain "Dr. Li flew to Chicago." -m en-ner --html why.html
    """
    source = " ".join(text) or STANDARD_STREAM
    if source == STANDARD_STREAM or os.path.isfile(source):
        options.hint_if_keyboard(source)
        source = read_text(source, encoding)
    found = explain_text(
        load(model or options.default_model("zh" if is_chinese(source) else "en")), source, tokens
    )
    found = [x for x in found if word is None or word in (choice.word for choice in x.choices)]
    if word is not None and not found:
        raise FasttagError(f"the text has no token {word!r}")
    if page:
        body = _KEY + "<hr>".join(as_html(x, word) for x in found)
        options.write_page(page, html.page("Why these labels?", body))
    elif as_json:
        shown = [[c._asdict() for c in x.choices if word in (None, c.word)] for x in found]
        options.print_json(shown)
    else:
        for explanation in found:
            click.echo("\n".join(as_lines(explanation, word, _strong)) + "\n")


def _strong(text: str) -> str:
    """click takes the colour out again unless the output is a terminal."""
    return text if os.environ.get("NO_COLOR") else click.style(text, "cyan", bold=True)
