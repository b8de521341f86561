"""fasttag encoding"""

import click

from fasttag.cli import _options as options
from fasttag.errors import FasttagError
from fasttag.files.chinese import detect_encoding
from fasttag.files.reading import display_name, raw_chunks


@click.command("encoding")
@click.argument("file")
@options.as_json
@options.quiet
def command(file: str, as_json: bool) -> None:
    """Name the codec of a Chinese text file: UTF-8, GB or Big5.

    \b
    Example:
      fasttag encoding news.txt
    """
    data = b"".join(raw_chunks(file, 1 << 20))
    try:
        found = detect_encoding(data)
    except FasttagError as error:
        raise FasttagError(f"{display_name(file)}: {error}") from None
    if as_json:
        options.print_json(found._asdict())
    else:
        click.echo(found.encoding)
        options.note(f"confidence {found.confidence:.4f}")
