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
    tabs: bool,
    conllu: bool,
    documents: bool,
) -> tuple[Ids, Offsets]:
    """A token a line: spans [tokens, wanted, 2] and sentence offsets."""

def scan_lines(text: bytes, slash: bool) -> tuple[Ids, Offsets]:
    """A sentence a line: spans [tokens, 1, 2], or [tokens, 2, 2] for word/TAG, and offsets."""

def scan_numbers(text: bytes, spans: Ids) -> Floats: ...
def scan_cells(text: bytes, start: int, delimiter: int) -> tuple[bytes, Ids, Offsets, Ids]:
    """CSV: the cells' text without quotes, their spans in it, each line's cells, and its start."""
