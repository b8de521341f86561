"""brat's standoff files: NAME.ann holds the spans of NAME.txt."""

import os
import re
import warnings

from fasttag.corpus.formats.offsets import Misplaced, Span, in_code_points
from fasttag.corpus.formats.records import json_line
from fasttag.errors import FormatError
from fasttag.files.reading import FilePath, Skipped, read_text, utf8_chunks

_ENTITY = re.compile(
    r"T\S*\s+(\S+) ((?:[0-9]{1,12} [0-9]{1,12};)*[0-9]{1,12} [0-9]{1,12})(?:\s(.*))?"
)
# Relations, events, attributes, normalisations and notes say nothing about spans.
_OTHER_LINE = re.compile(r"[REAMN#*]\S*\s.*|\s*")


def _fragments(match: re.Match[str]) -> list[Span]:
    """A discontinuous span's quotation is its fragments with a space between them."""
    edges = [tuple(map(int, pair.split())) for pair in match[2].split(";")]
    if len(edges) == 1:
        return [Span(edges[0][0], edges[0][1], match[1], match[3])]
    return [Span(start, end, match[1]) for start, end in edges]


def _merged(text: str, fragments: list[Span]) -> list[Span]:
    """brat also breaks a span into fragments at the end of a line."""
    spans = fragments[:1]
    for fragment in fragments[1:]:
        if fragment.start >= spans[-1].end and not text[spans[-1].end : fragment.start].strip():
            spans[-1] = spans[-1]._replace(end=fragment.end)
        else:
            spans.append(fragment)
    return spans


def brat_record(path: FilePath, encoding: str | None, skip_bad: bool) -> bytes:
    """The text and its spans as a line of JSON."""
    name = os.fspath(path)
    text_name = re.sub(r"(?i)\.ann(?=(\.(gz|bz2|xz))?$)", ".txt", name)
    if text_name == name or not os.path.isfile(text_name):
        raise FormatError(
            f"{name}: brat needs NAME.ann, and its text in NAME.txt in the same folder"
        )
    # Its line ends stay as they are, since the offsets may count them.
    text = b"".join(utf8_chunks(text_name, 1 << 20, encoding)).decode()
    entities: dict[int, list[Span]] = {}  # by line
    skipped = Skipped()

    def refuse(line: int, problem: str) -> None:
        if not skip_bad:
            raise FormatError(f"{name}:{line}: {problem}")
        skipped.add(1, f"{name}:{line}: {problem}")

    for number, line in enumerate(read_text(path, encoding).split("\n"), 1):
        if match := _ENTITY.fullmatch(line):
            entities[number] = _fragments(match)
        elif not _OTHER_LINE.fullmatch(line):
            refuse(number, "expected an id, a tab, and TYPE START END")
    while True:
        lines = [line for line, fragments in entities.items() for _ in fragments]
        try:
            placed = in_code_points(text, [x for own in entities.values() for x in own], False)
            break
        except Misplaced as error:
            refuse(lines[error.number], str(error))
            del entities[lines[error.number]]
    skipped.report()
    by_line: dict[int, list[Span]] = {}
    for number, span in zip(lines, placed, strict=True):
        by_line.setdefault(number, []).append(span)
    whole = [_merged(text, fragments) for fragments in by_line.values()]
    if broken := sum(len(spans) > 1 for spans in whole):
        note = f"{name}: {broken:,} of its spans are discontinuous; each part is read as a span"
        warnings.warn(note, stacklevel=2)
    text = re.sub("^\ufeff", " ", text)  # a byte-order mark is no token
    spans = [
        {"start": x.start, "end": x.end, "label": x.label, "text": text[x.start : x.end]}
        for own in whole
        for x in own
    ]
    return json_line({"text": text, "spans": spans})
