"""Which of a file's columns hold the words, the other inputs, and the label."""

import re
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from fasttag.errors import FormatError
from fasttag.formats.base import Label, Request
from fasttag.formats.cell_heuristics import (
    FILLERS,
    fraction,
    is_heading,
    is_number,
    is_running_text,
    is_tag,
    mark_spans,
)

WORD_HEADING = re.compile(r"(word|token|form|char|character|text)s?", re.IGNORECASE)
OTHER_HEADING = re.compile(
    r"(\w+[_ -])?(tag|label|[ux]?pos|ner|chunk|lemma|entity|gold|predicted|confidence|bio|iob)s?",
    re.IGNORECASE,
)
_NOTES_HEADING = re.compile(r"(?i)misc|notes?|comments?|links?|nel.*|render|seg")
NUMBER_HEADING = re.compile(
    r"|#|unnamed: 0|((token|word)[ _.-]?)?(id|idx|index|no\.?|nr|num|number|#)", re.IGNORECASE
)
BORDER_HEADING = re.compile(
    r"(sentence|sent|doc|document|s(?=_?id))[ _.-]?(#|id|idx|index|no\.?|nr|num|number)?",
    re.IGNORECASE,
)


def is_header(
    cells: list[str], texts_below: list[list[str]] | None = None, may_be_prose: bool = False
) -> bool:
    """Above rows of texts, any short cells will do. Above tokens, which are short too, it takes
    known headings: a word's and one more, or nothing else if the line may be prose."""
    if texts_below is not None:
        # A heading may be a whole question. Then another must stand over a column of numbers.
        has_numbers = (
            fraction(is_number, column) > 0.9 for column in zip(*texts_below, strict=True)
        )
        has_question = any(map(is_running_text, cells))
        return all(map(is_heading, cells)) and (not has_question or any(has_numbers))
    words = [k for k, cell in enumerate(cells) if WORD_HEADING.fullmatch(cell)]
    others = [x for x in cells if OTHER_HEADING.fullmatch(x) or BORDER_HEADING.fullmatch(x)]
    if not (words and others):
        return False
    first = 1 if NUMBER_HEADING.fullmatch(cells[0]) else 0
    return not may_be_prose or (words[0] == first and len(others) == len(cells) - first - 1)


def heads_spans(cells: list[str], rows_below: list[list[str]]) -> bool:
    """Whether a word's heading stands here, and each column of span labels has no label above it."""
    columns = zip(cells, zip(*rows_below, strict=True), strict=False)
    above = [cell for cell, own in columns if mark_spans(own) and any(len(x) > 2 for x in own)]
    has_words = any(map(WORD_HEADING.fullmatch, cells[:2]))
    return has_words and bool(above) and not any(mark_spans([cell]) for cell in above)


def count_up(cells: Sequence[str]) -> bool:
    """Whether these are token numbers: each follows the one before, or starts again."""
    if not cells or not all(re.fullmatch(r"[0-9]{1,9}", cell) for cell in cells):
        return False
    numbers = list(map(int, cells))
    follow = sum(b == a + 1 for a, b in pairwise(numbers))
    restart = sum(b <= min(a, 1) for a, b in pairwise(numbers))
    if len(numbers) == 1:
        return numbers[0] <= 1
    return follow > 0 and follow + restart >= 0.9 * (len(numbers) - 1)


def column_named(name: Label, header: Sequence[str], width: int, place: str, role: str) -> int:
    """By its heading, or by its number from 0."""
    for spelled in (str, str.lower):
        headings = [spelled(heading.strip()) for heading in header]
        if spelled(str(name).strip()) in headings:
            return headings.index(spelled(str(name).strip()))
    if re.fullmatch(r"-?[0-9]{1,9}", str(name)) and -width <= int(str(name)) < width:
        return int(str(name)) % width
    shown = int(name) if isinstance(name, str) and re.fullmatch(r"-?[0-9]{1,9}", name) else name
    raise FormatError(
        f"{place}: no {role} column {shown!r}. Give its number, from 0 to "
        f"{width - 1}{''.join(f', or {heading}' for heading in header)}."
    )


def column_title(column: int, header: Sequence[str]) -> str:
    return f"column {header[column]!r}" if header else f"column {column}"


class Layout(NamedTuple):
    inputs: list[int]  # the words come first
    label: int | None
    label_name: str | None  # None for the column that is taken unasked

    @classmethod
    def of(
        cls,
        width: int,
        header: list[str],
        request: Request,
        place: str,
        rows: Sequence[Sequence[str]] = (),
        is_vertical: bool = False,
    ) -> "Layout":
        """`rows` are the first ones. Without them, the words come first and the label last."""
        columns = list(zip(*rows, strict=True))
        is_numbered = _is_numbered(columns, header, request)
        words = int(is_numbered)
        if request.words is not None:
            words = column_named(request.words, header, width, place, "word")
        elif request.label is None and _labels_come_first(columns):
            words = 1
        usual = _usual_label_column(width, [name.lower() for name in header])
        says_nothing = bool(columns) and set(columns[-1]) <= FILLERS and not header
        says_nothing |= _ends_in_notes(columns, header)
        by_looks = (is_numbered and not header) or is_vertical or says_nothing
        # `tag` adds its labels last; a file of predictions may also be laid out like the gold one.
        is_tagged = request.predicted and bool(columns) and _ends_in_labels(columns)
        if by_looks and not is_tagged:
            usual = _likeliest_label_column(columns, words, usual)
        elif usual == words:
            usual = words - 1
        label = _label_column(width, header, request, place, usual)
        if label == words and request.words is not None and request.labelled is not False:
            raise FormatError(f"{place}: column {label} cannot hold both the words and the labels")
        last_input = (
            0 if is_vertical else usual if by_looks and request.labelled is not False else width
        )
        others = [c for c in range(is_numbered, last_input) if c not in (words, label)]
        inputs = [words, *others] if label != words else others or [width - 1]
        read = None if request.labelled is False else label
        is_usual = read in (None, usual if by_looks or usual < words else width - 1)
        return cls(inputs, read, None if is_usual else str(read))

    def description(self, header: Sequence[str]) -> str:
        words = f"words in {column_title(self.inputs[0], header)}"
        return (
            words
            if self.label is None
            else f"{words} and labels in {column_title(self.label, header)}"
        )


def _is_numbered(columns: list[tuple[str, ...]], header: list[str], request: Request) -> bool:
    if header:
        return bool(columns and NUMBER_HEADING.fullmatch(header[0]))
    if len(columns) < (2 if request.labelled is False else 3) or not count_up(columns[0]):
        return False
    # In a file of a few rows, the words themselves may happen to count up.
    return len(columns[0]) > 20 or not set(columns[1]) <= {"CD", "NUM", "O"}


def _usual_label_column(width: int, names: list[str]) -> int:
    """The last, unless it holds confidences, or notes that follow a column named for the labels."""
    named = [k for k, name in enumerate(names) if name in ("tag", "tags", "label", "labels")]
    if named and not OTHER_HEADING.fullmatch(names[-1]):
        return named[-1]
    return width - 1 - (width > 2 and names[-1:] == ["confidence"])


def _ends_in_notes(columns: list[tuple[str, ...]], header: list[str]) -> bool:
    """Such as MISC, after a column of span labels."""
    if len(columns) < 3 or mark_spans(columns[-1]) or not any(map(mark_spans, columns[1:-1])):
        return False
    if header:
        return bool(_NOTES_HEADING.fullmatch(header[-1]))
    return fraction(FILLERS.__contains__, columns[-1]) > 0.5


def _labels_come_first(columns: list[tuple[str, ...]]) -> bool:
    if len(columns) != 2 or not mark_spans(columns[0]) or fraction(is_tag, columns[1]) > 0.5:
        return False
    return any(len(label) > 2 for label in columns[0])


def _ends_in_labels(columns: list[tuple[str, ...]]) -> bool:
    last = columns[-1]
    return fraction(is_tag, last) > 0.9 and not set(last) <= FILLERS


def _likeliest_label_column(columns: list[tuple[str, ...]], words: int, otherwise: int) -> int:
    """That with the most entities, as nested ones come second; or else the first that holds tags."""
    filled = [
        c
        for c in range(words + 1, len(columns))
        if not set(columns[c]) <= FILLERS and fraction(is_number, columns[c]) < 0.9
    ]
    if spans := [c for c in filled if mark_spans(columns[c])]:
        entities = [c for c in spans if not {"B-NP", "B-VP"} & set(columns[c])] or spans
        return min(entities, key=lambda c: columns[c].count("O"))
    tags = [c for c in filled if fraction(is_tag, columns[c]) > 0.9]
    varied = [c for c in filled if len(set(columns[c])) > 1] or filled
    return tags[0] if tags else min(varied, key=lambda c: len(set(columns[c])), default=otherwise)


def _label_column(
    width: int, header: list[str], request: Request, place: str, usual: int
) -> int | None:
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
    return usual if label is None else column_named(label, header, width, place, "label")
