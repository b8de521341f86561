from fasttag._arrays import Floats, Ids, Offsets

class ScanError(Exception):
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
