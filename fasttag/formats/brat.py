"""brat's standoff files: NAME.ann holds the spans of NAME.txt."""

import os
import re
from itertools import accumulate

from fasttag.errors import FormatError
from fasttag.files.compression import ANY_SUFFIX
from fasttag.files.reading import FilePath, Skipped, read_text, utf8_chunks
from fasttag.formats.base import Request
from fasttag.formats.records import json_line
from fasttag.formats.spans.counting import Counting, Evidence, Text
from fasttag.formats.spans.shapes import Span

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
    sizes = [end - start for start, end in edges]
    if len(quote := match[3] or "") != sum(sizes) + len(sizes) - 1:
        return [Span(start, end, match[1]) for start, end in edges]
    firsts = accumulate((size + 1 for size in sizes), initial=0)
    pairs = zip(edges, firsts, strict=False)
    return [Span(a, b, match[1], quote[first : first + b - a]) for (a, b), first in pairs]


def _merged(text: str, fragments: list[Span]) -> list[Span]:
    """brat also breaks a span into fragments at the end of a line."""
    spans = fragments[:1]
    for fragment in fragments[1:]:
        if fragment.start >= spans[-1].end and not text[spans[-1].end : fragment.start].strip():
            spans[-1] = spans[-1]._replace(end=fragment.end)
        else:
            spans.append(fragment)
    return spans


def brat_record(path: FilePath, request: Request) -> bytes:
    """The text and its spans as a line of JSON."""
    name = os.fspath(path)
    text_name = re.sub(rf"(?i)\.ann(?=({ANY_SUFFIX})?$)", ".txt", name)
    if text_name == name or not os.path.isfile(text_name):
        raise FormatError(
            f"{name}: brat needs NAME.ann, and its text in NAME.txt in the same folder"
        )
    # Its line ends stay as they are, since the offsets may count them.
    text = b"".join(utf8_chunks(text_name, 1 << 20, request.encoding)).decode()
    entities: dict[int, list[Span]] = {}  # by line
    skipped = Skipped()

    def refuse(line: int, problem: str) -> None:
        if not request.skip_bad:
            raise FormatError(f"{name}:{line}: {problem}")
        skipped.add(1, f"{name}:{line}: {problem}")

    for number, line in enumerate(read_text(path, request.encoding).split("\n"), 1):
        if match := _ENTITY.fullmatch(line):
            entities[number] = _fragments(match)
        elif not _OTHER_LINE.fullmatch(line):
            refuse(number, "expected an id, a tab, and TYPE START END")
    known, evidence = Text(text), Evidence(Counting(), is_known=True)
    evidence.look_at(known, [span for fragments in entities.values() for span in fragments])
    try:
        counting = evidence.counting()
    except ValueError as error:
        raise FormatError(f"{name}: {error}") from None
    by_line: dict[int, list[Span]] = {}
    numbered = [(number, span) for number, fragments in entities.items() for span in fragments]
    places = known.edges([span for _, span in numbered], counting)
    for (number, span), edges in zip(numbered, places, strict=True):
        try:
            placed, is_moved = known.placed(span, edges)
        except ValueError as error:
            refuse(number, str(error))
            continue
        by_line.setdefault(number, []).append(placed)
        moved = "moved {} to the quoted string nearby"
        request.summary.count(moved, "span", is_moved, f"{name}:{number}")
    skipped.report()
    whole = [_merged(text, fragments) for fragments in by_line.values()]
    broken = sum(len(spans) > 1 for spans in whole)
    request.summary.count("read each part of {} as a span", "discontinuous span", broken, name)
    text = re.sub("^\ufeff", " ", text)  # a byte-order mark is no token
    spans = [
        {"start": x.start, "end": x.end, "label": x.label, "text": text[x.start : x.end]}
        for own in whole
        for x in own
    ]
    return json_line({"text": text, "spans": spans})
