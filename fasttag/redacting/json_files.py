"""JSON and JSON Lines. A string is replaced where it stands, so every other byte stays."""

import json
import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from fasttag.errors import FormatError
from fasttag.files.decoding import BAD_BYTE
from fasttag.files.json_text import parsed_json, record_lines
from fasttag.files.reading import Block, Skipped
from fasttag.formats.jsonl import JsonLines
from fasttag.formats.records import first_records
from fasttag.redacting.job import Job, holds_text

_SPACE = re.compile(r"[ \t\r\n\ufeff]*")
_SEPARATOR = re.compile(r"[ \t\r\n\ufeff,:]*")
_HALF_OF_A_PAIR = re.compile("[\ud800-\udfff]")
_CHARACTERS_PER_PART, _RECORDS_TO_JUDGE = 1 << 20, 2000
_value_at = json.JSONDecoder().raw_decode


class _Value(NamedTuple):
    start: int
    end: int
    text: str
    record: int


def _past(pattern: re.Pattern[str], text: str, at: int) -> int:
    return pattern.match(text, at).end()  # type: ignore[union-attr]


class _Reader:
    """Finds the values under some keys. The JSON must have been checked."""

    def __init__(self, keys: list[str]) -> None:
        self._keys = set(keys)
        self._outer_keys = {key[:k] for key in keys for k, x in enumerate(key) if x == "."}
        self.others: set[str] = set()  # that hold text

    def read_record(self, text: str, at: int, record: int, found: list[_Value]) -> int:
        """Gives its end. A record that is no object is all text."""
        return self._read(text, at, None if text[at] != "{" else "", record, found)

    def _read(self, text: str, at: int, path: str | None, record: int, found: list[_Value]) -> int:
        """The path is None within a wanted value."""
        if text[at] not in "[{":
            value, end = _value_at(text, at)
            if path is None and (isinstance(value, str) or type(value) is int):
                found.append(_Value(at, end, str(value), record))
            elif path and holds_text(value):
                self.others.add(path)
            return end
        is_object = text[at] == "{"
        at = _past(_SEPARATOR, text, at + 1)
        while text[at] not in "]}":
            inner = path
            if is_object:
                key, at = _value_at(text, at)
                at = _past(_SEPARATOR, text, at)
                inner = path and f"{path}.{key}" if path != "" else key
            if inner is None or inner in self._keys or inner in self._outer_keys:
                at = self._read(text, at, None if inner in self._keys else inner, record, found)
            else:
                value, at = _value_at(text, at)
                self._note(inner, value)
            at = _past(_SEPARATOR, text, at)
        return at + 1

    def _note(self, path: str, value: Any) -> None:
        if path not in self.others and holds_text(value):
            self.others.add(path)


def _keys(job: Job, head: Block) -> list[str]:
    """Each is checked against the first records."""
    records = "".join(json.dumps(fields) for fields in first_records(head))
    keys = []
    for column in job.wanted:
        # Unlike `tag`, this also reaches the strings in a list, as under messages.content.
        is_named = column is not None and column not in ("tokens", "words")
        if is_named and any(_values_in(_Reader([str(column)]), records, in_arrays=False)):
            keys.append(str(column))
            continue
        reader = JsonLines(head, job.request._replace(words=column))
        if not reader.has_texts:
            raise FormatError(
                f"{job.name}: found tokens under {reader.text_key!r}, but redact needs texts"
            )
        job.tell(reader.description())
        keys.append(reader.text_key)
    return keys


def _rewritten(
    job: Job, text: str, values: list[_Value], start: int = 0, end: int | None = None
) -> bytes:
    """text[start:end], which has these values."""
    pieces, done = [], start
    redacted = job.redact([x.text for x in values], [x.record for x in values])
    for value, new in zip(values, redacted, strict=True):
        if new != value.text:
            was_escaped = text[value.start : value.end].isascii() and not value.text.isascii()
            as_ascii = was_escaped or bool(_HALF_OF_A_PAIR.search(new))
            pieces += [text[done : value.start], json.dumps(new, ensure_ascii=as_ascii)]
            done = value.end
    return "".join([*pieces, text[done:end]]).encode()


def _problem(line: str, keys: list[str]) -> str | None:
    try:
        fields = parsed_json(line)
    except (ValueError, RecursionError) as error:
        reason = getattr(error, "msg", "it is too deep or too long")
        return f"this is no JSON: {reason}. jsonl has one object a line."
    if not isinstance(fields, dict):
        return "expected an object, in { }."
    has_key = any(key in fields or key.partition(".")[0] in fields for key in keys)
    if not has_key and holds_text(fields):
        return f"this record has text, but no key {keys[0]!r}. Name its key too, with --column."
    return None


def redacted_lines(job: Job, head: Block, blocks: Iterator[Block]) -> Iterator[bytes]:
    keys = _keys(job, head)
    reader, skipped = _Reader(keys), Skipped()

    def redact(block: Block) -> tuple[bytes, list[str]]:
        lines, problems = [], []
        for number, line in enumerate(block.as_saved.splitlines(keepends=True), block.first_line):
            record = line.decode().strip(" \t\r\n\ufeff")
            if problem := record and _problem(record, keys):
                problems.append(f"{block.name}:{number}: {problem}")
            else:
                lines.append(line)
        text = b"".join(lines).decode()
        return _rewritten(job, text, list(_values_in(reader, text, in_arrays=False))), problems

    for data, problems in job.in_turn(redact, blocks):
        if problems and not job.request.skip_bad:
            raise FormatError(problems[0])
        skipped.add(len(problems), problems[0] if problems else "")
        yield data
    skipped.report()
    job.note_left_alone(reader.others)


def _values_in(reader: _Reader, text: str, in_arrays: bool) -> Iterator[_Value]:
    between = re.compile(r"[ \t\r\n\ufeff,\]]*") if in_arrays else _SPACE
    at, record, is_in_array = _past(_SPACE, text, 0), 0, False
    while at < len(text):
        if text[at] == "[" and not is_in_array:
            is_in_array, end = True, at + 1
        else:
            found: list[_Value] = []
            end, record = reader.read_record(text, at, record, found), record + 1
            yield from found
        at = _past(between, text, end)
        is_in_array &= "]" not in text[end:at]


def redacted_json(job: Job, data: bytes) -> Iterator[bytes]:
    """An array of records, or records that take several lines each. It is read whole."""
    if BAD_BYTE in data:
        raise FormatError(
            f"{job.name}: a byte cannot be decoded. Name the encoding with --encoding."
        )
    lines = list(record_lines(iter([data]), job.name))  # which checks it
    if not lines:
        yield data
        return
    keys = _keys(job, Block(b"".join(lines[:_RECORDS_TO_JUDGE]), job.name, 1, numbered=False))
    for number, line in enumerate(lines, 1):
        if problem := _problem(line.decode(), keys):
            raise FormatError(f"{job.name}, record {number}: {problem}")
    reader, text = _Reader(keys), data.decode()

    def parts() -> Iterator[tuple[list[_Value], int, int | None]]:
        values: list[_Value] = []
        start = 0
        for value in _values_in(reader, text, in_arrays=True):
            if (
                values
                and value.start - start > _CHARACTERS_PER_PART
                and value.record > values[-1].record
            ):
                yield values, start, value.start
                values, start = [], value.start
            values.append(value)
        yield values, start, None

    yield from job.in_turn(lambda part: _rewritten(job, text, *part), parts())
    job.note_left_alone(reader.others)
