"""Finds the column of a table that holds its texts."""

from collections.abc import Mapping, Sequence
from typing import TypeVar

from fasttag.corpus.formats.looks import holds_running_text, is_number
from fasttag.errors import FormatError

Name = TypeVar("Name", str, int)
CLASSIFICATION = (
    "this is a table of whole texts. Giving each text one label is text classification, which "
    "fasttag does not do. It needs a label for each token, or spans with offsets in JSON."
)


def text_column(
    columns: Mapping[Name, Sequence[str]], place: str, option: str = "--column"
) -> Name:
    """The one with running text; failing that, the one with anything but numbers."""
    if not any(columns.values()):
        return list(columns)[-1]  # there are no rows, so any will do
    found = [name for name, cells in columns.items() if holds_running_text(cells)]
    if len(found) > 1:
        listed = ", ".join(map(str, found))
        raise FormatError(f"{place}: several columns hold text. Name one with {option}: {listed}")
    worded = [
        name
        for name, cells in columns.items()
        if any(x.strip() and not is_number(x) for x in cells)
    ]
    usual = [name for name in columns if str(name).lower() == "text"]
    for candidates in (found, usual, worded, list(columns)):
        if len(candidates) == 1:
            return candidates[0]
    listed = ", ".join(map(str, columns))
    raise FormatError(f"{place}: found no column of running text. Name one with {option}: {listed}")
