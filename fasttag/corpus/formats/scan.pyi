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
    ids: bool = False,
    comments: bool = False,
    untabbed_comments: bool = False,
    markup: bool = False,
    documents: bool = False,
) -> tuple[Ids, Offsets]:
    """A token a line: spans [tokens, wanted, 2] and sentence offsets.

    spaces_too: a row that tabs do not divide into `width` cells may be divided by spaces.
    ids: the first cell is a CoNLL-U id, and only words are kept.
    comments, untabbed_comments: pass over lines that start with #, or only those without a tab.
    markup, documents: pass over XML tags, and over -DOCSTART- lines.
    """

def scan_plain_words(text: bytes) -> tuple[Ids, Offsets]:
    """Spans [words, 2] and each line's offset, where only spaces and tabs separate words."""

def scan_lines(text: bytes, mark: int = 0, tags: int = 0) -> tuple[Ids, Offsets]:
    """A sentence a line: spans [tokens, 1 + tags, 2] and offsets. Each tag follows a `mark`."""

def scan_records(text: bytes, delimiter: int, is_last: bool) -> tuple[bytes, Ids, Offsets, Ids]:
    """Like scan_cells, but a quoted cell may hold line breaks, and no cell is trimmed.

    It stops before a row whose quote is still open. The starts end with the place where it stopped.
    """

def scan_numbers(text: bytes, spans: Ids) -> Floats: ...
def scan_cells(text: bytes, start: int, delimiter: int) -> tuple[bytes, Ids, Offsets, Ids]:
    """CSV: the cells' text without quotes, their spans in it, each line's cells, and its start."""
