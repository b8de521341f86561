"""WebAnno TSV 3, PubTator and text with inline marks, each as lines of JSON with spans."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from fasttag.errors import FormatError
from fasttag.files.reading import Block, Skipped
from fasttag.formats.base import Request, sample_lines
from fasttag.formats.records import json_line
from fasttag.formats.spans.shapes import inline_spans

_NUMBER = "[0-9]{1,12}"
_PASSAGE = re.compile(r"([^\s|]{1,100})\|([a-z])\|(.*)", re.DOTALL)
_MENTION = re.compile(rf"[^\t]+\t({_NUMBER})\t({_NUMBER})\t([^\t]*)\t([^\t]+)(?:\t.*)?", re.DOTALL)
_RELATION = re.compile(r"[^\t]+\t[^\t0-9][^\t]*(?:\t[^\t]*){2,}")
_LAYER = re.compile(r"#T_(SP|CH|RL)=(.*)")
_TOKEN = re.compile(rf"{_NUMBER}-{_NUMBER}(\.{_NUMBER})?\t({_NUMBER})-({_NUMBER})\t(.*)", re.DOTALL)
_STACKED = re.compile(r"((?:\\.|[^|\[\\])+)(?:\[([0-9]+)\])?")
_ESCAPES = {"t": "\t", "n": "\n", "r": "\r"}


def standoff_format(head: Block) -> str | None:
    if head.data[:100].lstrip().startswith(b"#FORMAT=WebAnno TSV 3"):
        return "webanno"
    return (
        "pubtator" if re.match(rb"\s*[^\s|]{1,100}\|t\|[^\n]*\n[^\s|]+[|\t]", head.data) else None
    )


def has_inline_marks(head: Block) -> bool:
    """In running text, with types in capitals."""
    if b"</" not in head.data[: 1 << 16] or head.data.lstrip()[:1] in b"{[":
        return False
    found = [inline_spans(line) for line in sample_lines(head)]
    spans = [(text, x) for text, own in found for x in own]
    inner = sum(x.label.isupper() and x.end - x.start < len(text.strip()) for text, x in spans)
    return 2 * inner > len(spans)


def _lines(blocks: Iterator[Block]) -> Iterator[tuple[str, str]]:
    """Each with its place."""
    for block in blocks:
        for number, line in enumerate(block.data.decode().split("\n")[:-1], block.first_line):
            yield f"{block.name}:{number}", line


def _refuse(place: str, problem: str, request: Request, skipped: Skipped) -> None:
    if not request.skip_bad:
        raise FormatError(f"{place}: {problem}")
    skipped.add(1, f"{place}: {problem}")


def inline_records(blocks: Iterator[Block], request: Request) -> Iterator[bytes]:
    return (json_line({"text": line}) for _, line in _lines(blocks))


def pubtator_records(blocks: Iterator[Block], request: Request) -> Iterator[bytes]:
    """Its offsets count through the title, one more character, and the abstract."""
    record: dict[str, Any] = {}
    skipped = Skipped()
    for place, line in _lines(blocks):
        if passage := _PASSAGE.fullmatch(line):
            if passage[2] != "t" and record.get("id") == passage[1]:
                record["text"] += f"\n{passage[3]}"
                continue
            if record:
                yield json_line(record)
            record = {"id": passage[1], "text": passage[3], "spans": []}
        elif (mention := _MENTION.fullmatch(line)) and line.startswith(f"{record.get('id')}\t"):
            start, end, quote, label = mention.groups()
            record["spans"].append(
                {"start": int(start), "end": int(end), "label": label, "text": quote}
            )
        elif line.strip() and not _RELATION.fullmatch(line):
            problem = (
                "expected a title, an abstract, or its id with a start, an end, a text and a type"
            )
            _refuse(place, problem, request, skipped)
    if record:
        yield json_line(record)
    skipped.report()


def _unescaped(cell: str) -> str:
    return re.sub(r"\\(.)", lambda found: _ESCAPES.get(found[1], found[1]), cell)


@dataclass
class _Sentence:
    """Its text is made of its tokens. A row is a token or a part of one, with its edges there."""

    text: str = ""
    tokens: list[dict[str, int]] = field(default_factory=list)
    rows: list[tuple[int, int, list[str]]] = field(default_factory=list)
    last: tuple[int, int] = (0, 0)  # the last token's edges in the file, in UTF-16 units

    def add(self, is_part: bool, start: int, end: int, cells: list[str]) -> None:
        if is_part and self.tokens:
            origin = self.tokens[-1]["start"]
            units = self.text[origin:].encode("utf-16-le")
            before = (units[: 2 * max(0, edge - self.last[0])] for edge in (start, end))
            start, end = (origin + len(x.decode("utf-16-le", "ignore")) for x in before)
        else:
            self.text += " " * (bool(self.tokens) and start > self.last[1])
            self.last = start, end
            start = len(self.text)
            self.text += _unescaped(cells[0])
            end = len(self.text)
            self.tokens.append({"start": start, "end": end})
        self.rows.append((start, end, cells[1:]))

    def spans(self, column: int) -> list[list[Any]]:
        """The tokens of one span share a number. * stands for a span that was given no value."""
        spans: dict[object, list[Any]] = {}
        for start, end, cells in self.rows:
            for value, number in _STACKED.findall(cells[column]):
                if value != "_":
                    label = value if value == "*" else _unescaped(value)
                    span = spans.setdefault(number or (start, end, value), [start, end, label])
                    span[:2] = min(span[0], start), max(span[1], end)
        return list(spans.values())


def _webanno_sentences(
    blocks: Iterator[Block], request: Request
) -> tuple[list[str | None], list[_Sentence]]:
    """The names of the columns, which only layers of spans have; and the sentences."""
    names: list[str | None] = []
    sentences = [_Sentence()]
    skipped = Skipped()
    for place, line in _lines(blocks):
        if layer := _LAYER.fullmatch(line.rstrip()):
            if not any(sentence.rows for sentence in sentences[:2]):
                name, *features = layer[2].split("|")
                own = [f"{name.rpartition('.')[2]}.{feature}" for feature in features or [""]]
                names += own if layer[1] == "SP" else [None] * len(own)
        elif line.startswith("#") or not line.strip():
            sentences += [_Sentence()] * bool(sentences[-1].rows)
        elif (row := _TOKEN.fullmatch(line)) and len(cells := row[4].split("\t")) > len(names):
            sentences[-1].add(bool(row[1]), int(row[2]), int(row[3]), cells)
        else:
            problem = (
                f"expected a number such as 1-2, offsets, a token and {len(names)} more columns"
            )
            _refuse(place, problem, request, skipped)
    skipped.report()
    return names, [sentence for sentence in sentences if sentence.rows]


def _webanno_column(name: str, filled: dict[str, int], request: Request) -> str:
    """The named entities, or the only layer that has values."""
    if request.label is not None:
        wanted = str(request.label).lower()
        found = [x for x in filled if wanted in [x.lower(), *x.lower().split(".")]]
    else:
        found = list(filled)
    for ending in ("NamedEntity.value", "alue", "label"):
        found = [x for x in found if x.endswith(ending)] or found
    if len(found) != 1:
        raise FormatError(f"{name}: name the layer to read with --label: {', '.join(filled)}")
    return found[0]


def webanno_records(blocks: Iterator[Block], request: Request, name: str) -> Iterator[bytes]:
    """A layer that gives every token one value is read as tags."""
    names, sentences = _webanno_sentences(blocks, request)
    layers = {x: [s.spans(k) for s in sentences] for k, x in enumerate(names) if x}
    counts = {x: sum(y[2] != "*" for own in layers[x] for y in own) for x in layers}
    filled = {x: count for x, count in counts.items() if count}
    if request.labelled is False or not filled:
        yield from (
            json_line({"tokens": [x.text[y["start"] : y["end"]] for y in x.tokens]})
            for x in sentences
        )
        return
    chosen = _webanno_column(name, filled, request)
    layer = chosen.partition(".")[0]
    for other in (x for x in filled if request.label is None and not x.startswith(f"{layer}.")):
        request.summary.note(f"the layer {other} was not read; --label names it", name)
    edges = ([list(token.values()) for token in sentence.tokens] for sentence in sentences)
    are_tags = layer != "NamedEntity" and all(
        [span[:2] for span in spans] == own
        for spans, own in zip(layers[chosen], edges, strict=True)
    )
    for sentence, spans in zip(sentences, layers[chosen], strict=True):
        if are_tags:
            words = [sentence.text[start:end] for start, end, _ in spans]
            yield json_line({"tokens": words, "tags": [span[2] for span in spans]})
            continue
        kept = [
            {"start": start, "end": end, "label": label, "text": sentence.text[start:end]}
            for start, end, label in spans
            if label != "*"
        ]
        request.summary.count("left out {}", "typeless span", len(spans) - len(kept), name)
        yield json_line({"text": sentence.text, "tokens": sentence.tokens, "spans": kept})
