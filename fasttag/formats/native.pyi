from typing import Any, TypeAlias

from fasttag.corpus import Strings, Vocabulary
from fasttag.helpers.arrays import Floats, Ids, Offsets

class ScanError(Exception):
    positions: list[int]  # one in each bad line
    position: int
    found: int  # the number of cells in a row, or the size of a token

def scan_rows(
    text: bytes,
    start: int,
    width: int,
    wanted: list[int],
    *,
    tabs: bool,
    spaces_too: bool = False,
    id_column: int = -1,
    comments: bool = False,
    untabbed_comments: bool = False,
    markup: bool = False,
    documents: bool = False,
    space_tokens: bool = False,
) -> tuple[Ids, Offsets]:
    """A token a line: spans [tokens, wanted, 2] and sentence offsets.

    spaces_too: a row that tabs do not divide into `width` cells may be divided by spaces.
    id_column: the cell that is a CoNLL-U id, if only words are to be kept.
    space_tokens: a row that starts with a space and lacks a cell has that space as its word.
    comments, untabbed_comments: pass over lines that start with #, or only those without a tab.
    markup, documents: pass over XML tags, and over -DOCSTART- lines.
    """

def scan_plain_words(text: bytes) -> tuple[Ids, Offsets]:
    """Spans [words, 2] and each line's offset, where only spaces and tabs separate words."""

def scan_lines(text: bytes, mark: int = 0, tags: int = 0) -> tuple[Ids, Offsets]:
    """A sentence a line: spans [tokens, 1 + tags, 2] and offsets. Each tag follows a `mark`."""

def scan_records(
    text: bytes, delimiter: int, is_last: bool, token_rows: bool = False
) -> tuple[bytes, Ids, Offsets, Ids]:
    """CSV: the cells' text without quotes, their spans in it, each row's cells, and its start.

    It stops before a row whose quote is still open. The starts end with the place where it stopped.
    In `token_rows` no cell holds a line break, since a quote may be a word, and cells are trimmed.
    """

def scan_numbers(text: bytes, spans: Ids) -> Floats: ...

# A literal, then strings[ids[token]].
Field: TypeAlias = tuple[bytes, Ids, Strings]

class Rows:
    """Text that is put together from columns. See formats/rendering.py for its sections."""

    def __init__(self, count: int, sections: list[Any]) -> None: ...
    def to_bytes(self) -> bytes: ...
    def to_strings(self) -> Strings: ...

def scan_json(
    text: bytes, text_key: bytes, keys: Vocabulary
) -> tuple[Strings, Offsets, Strings] | None:
    """For each record: its line, open for more keys; a bit for each of `keys` that it has; its text.

    None if a line is not strictly a JSON object, or a text is neither a string nor null.
    """

def json_strings(strings: Strings) -> Strings:
    """In quotes, and escaped as `json_line` does it."""

def with_endings(
    text: bytes, spans: Ids, offsets: Offsets, ids: Ids, endings: list[bytes]
) -> bytes:
    """A line a sentence, in which token t is its span of `text` and then endings[ids[t]]."""

def splice(text: bytes, spans: Ids, source: list[Field]) -> bytes:
    """`text` with each field in the place of its span; spans [tokens, fields, 2] are in order.

    Rows lose their trailing white space, and one blank line follows each sentence.
    """
