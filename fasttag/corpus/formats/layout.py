"""Which of a file's columns are the inputs, and which is the label."""

import re
from typing import NamedTuple

from fasttag.corpus.formats.base import Request
from fasttag.errors import FormatError

WORD_HEADING = re.compile(r"(word|token|form|char|character|text)s?", re.IGNORECASE)
OTHER_HEADING = re.compile(
    r"(\w+[_ -])?(tag|label|[ux]?pos|ner|chunk|lemma|entity|gold|predicted|confidence|bio|iob)s?",
    re.IGNORECASE,
)


class Layout(NamedTuple):
    inputs: list[int]
    label: int | None
    label_name: str | None  # None for the last column

    @classmethod
    def of(cls, width: int, header: list[str], request: Request, place: str) -> "Layout":
        label = _label_column(width, header, request, place)
        inputs = [column for column in range(width) if column != label]
        read = None if request.labelled is False else label
        return cls(inputs, read, None if read in (None, width - 1) else str(read))


def _usual_label_column(width: int, names: list[str]) -> int:
    """The last, unless it holds confidences, or notes that follow a column named for the labels."""
    named = [k for k, name in enumerate(names) if name in ("tag", "tags", "label", "labels")]
    if named and not OTHER_HEADING.fullmatch(names[-1]):
        return named[-1]
    return width - 1 - (width > 2 and names[-1:] == ["confidence"])


def _label_column(width: int, header: list[str], request: Request, place: str) -> int | None:
    label, columns, names = request.label, request.columns, [name.lower() for name in header]
    if request.predicted and ("predicted" in names or str(label).lower() not in names):
        label = names.index("predicted") if "predicted" in names else None
    elif isinstance(label, str) and label.lower() in names:
        label = names.index(label.lower())
    elif isinstance(label, str) and re.fullmatch(r"-?[0-9]{1,9}", label):
        label = int(label)
    if request.labelled is False:
        # A gold column is only in the way where it stands among the inputs.
        return label if isinstance(label, int) and 0 <= label < (columns or 0) < width else None
    if width == 1:
        if request.labelled:
            raise FormatError(f"{place}: found 1 column, but expected words and labels")
        return None
    if label is None:
        return _usual_label_column(width, names)
    if isinstance(label, str) or not -width <= label < width:
        raise FormatError(
            f"{place}: no label column {label!r}. Give its number, from 0 to "
            f"{width - 1}{''.join(f', or {name}' for name in header)}."
        )
    return label % width
