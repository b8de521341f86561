"""Finds the column of a table that holds its texts."""

import re
from collections.abc import Mapping, Sequence
from typing import TypeVar

from fasttag.errors import FormatError
from fasttag.formats.cell_heuristics import holds_running_text, is_number

Name = TypeVar("Name", str, int)
_CLASS_HEADING = re.compile(
    r"(?i)label|class|categor|^cats$|sentiment|polarity|topic|intent|stars|rating|target|accept|spam|^[0-9]+$"
)
CLASSIFICATION = (
    "this is a table of whole texts. Giving each text one label is text classification, which "
    "fasttag does not do. It needs a label for each token, or spans."
)


def lack_of_labels(other_columns: Sequence[str]) -> str:
    """For a table of whole texts, in which no spans and no labels of tokens were found."""
    if any(re.match(r"(?i)start|begin", name) for name in other_columns):
        return "this has a span in each row. Gather each text's spans in one list, in JSON or in a cell."
    if any(map(_CLASS_HEADING.search, other_columns)):
        return CLASSIFICATION
    others = f" Its other columns are {', '.join(other_columns):.200}." * bool(other_columns)
    return f"this has whole texts, but no spans and no label for each token.{others}"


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
