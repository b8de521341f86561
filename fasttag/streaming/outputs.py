"""Puts the parts of `tag`'s output in order, and adds what only that last step knows."""

from collections.abc import Iterator
from itertools import count
from typing import NamedTuple, TypeAlias

from fasttag.corpus import Batch
from fasttag.corpus.formats.base import Extras
from fasttag.corpus.formats.csv import Csv
from fasttag.errors import FormatError


class TokenRows(NamedTuple):
    """To be written as CSV, whose sentences have running numbers."""

    batch: Batch
    extras: Extras


class Unnumbered(NamedTuple):
    """CoNLL-U whose sentences have a text, but no id yet."""

    data: bytes


class Header(NamedTuple):
    """Of a table. The rows of several files stand under one."""

    data: bytes
    file_name: str


Output: TypeAlias = bytes | TokenRows | Unnumbered | Header


def written_out(parts: Iterator[Output]) -> Iterator[bytes]:
    sentences = 0
    ids = count(1)
    header = None
    for part in parts:
        if isinstance(part, TokenRows):
            yield Csv.write(*part, before=sentences)
            sentences += len(part.batch.without_empty_sentences())
        elif isinstance(part, Unnumbered):
            first, *others = (b"\n" + part.data).split(b"\n# text = ")
            numbered = (b"\n# sent_id = %d\n# text = %b" % (next(ids), text) for text in others)
            yield b"".join([first, *numbered])[1:]
        elif not isinstance(part, Header):
            yield part
        elif header is None:
            header = part.data
            yield header
        elif part.data != header:
            raise FormatError(
                f"{part.file_name}: its columns differ from the earlier files'. Tag them one at a time."
            )
