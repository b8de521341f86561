"""JSON objects, one a line: how they are parsed, looked into and written."""

import json
import re
from collections.abc import Container
from itertools import islice
from typing import Any, NamedTuple

from fasttag.errors import FormatError
from fasttag.files.json_text import parsed_json
from fasttag.files.reading import Block

_RECORDS_TO_JUDGE = 500
LABEL_KEYS = ["tags", "ner_tags", "labels", "pos_tags", "upos", "predicted"]
FILLED_LINE = re.compile(rb"[^\n]*[^ \t\n][^\n]*")


def json_line(fields: dict[str, Any]) -> bytes:
    text = json.dumps(fields, ensure_ascii=False)
    if not text.isascii():  # some readers end a line at these
        text = re.sub("[\x85\u2028\u2029]", lambda found: f"\\u{ord(found[0]):04x}", text)
    return text.encode(errors="backslashreplace") + b"\n"


class Record(NamedTuple):
    line: bytes
    position: int
    fields: dict[str, Any]

    @property
    def head(self) -> str:
        """The line without its closing brace, and ready for another key."""
        return self.line.rstrip()[:-1].decode() + ", " * bool(self.fields)


def key_for(name: str, taken: Container[str]) -> str:
    """For a result, in a record that has these keys."""
    if name == "tags" and any(key in taken for key in LABEL_KEYS):
        name = "predicted"
    while name in taken:
        name = f"predicted_{name}"
    return name


def extended(record: Record, more: dict[str, Any]) -> bytes:
    """The line as it was, with more keys."""
    more = {key_for(name, record.fields): x for name, x in more.items()}
    return record.head.encode() + json_line(more)[1:]


def fields_of(line: bytes) -> dict[str, Any]:
    try:
        fields = parsed_json(line.decode())
    except (ValueError, RecursionError) as error:
        raise FormatError(
            f"this is no JSON: {getattr(error, 'msg', error)}. jsonl has one object a line."
        ) from None
    if not isinstance(fields, dict):
        raise FormatError("expected an object, in { }. jsonl has one object a line.")
    return fields


def first_records(head: Block, count: int = _RECORDS_TO_JUDGE) -> list[dict[str, Any]]:
    records = []
    for match in islice(FILLED_LINE.finditer(head.data), count):
        try:
            records.append(fields_of(match[0]))
        except FormatError:
            continue
    return records


def value_under(fields: dict[str, Any], key: str) -> Any:
    """A key such as data.text reaches into an inner object."""
    while key not in fields and "." in key:
        outer, _, key = key.partition(".")
        fields = fields[outer] if isinstance(fields.get(outer), dict) else {}
    return fields.get(key)


def flat_tokens(tokens: list[Any]) -> list[Any]:
    """Beside spans that count through a document, each inner list is a sentence."""
    return [token for item in tokens for token in (item if isinstance(item, list) else [item])]


def values_by_key(records: list[dict[str, Any]]) -> dict[str, list[Any]]:
    """The values that are not null, also those of inner objects."""
    found: dict[str, list[Any]] = {}
    for fields in records:
        for key, value in fields.items():
            inner = {f"{key}.{x}": y for x, y in value.items()} if isinstance(value, dict) else {}
            for name, each in (inner or {key: value}).items():
                found.setdefault(name, []).extend([] if each is None else [each])
    return found
