"""JSON objects, one a line: how they are parsed, looked into and written."""

import json
import re
from itertools import islice
from typing import Any, NamedTuple

from fasttag.corpus._lists import to_lists
from fasttag.corpus.column import Column
from fasttag.errors import FormatError
from fasttag.files.json_text import parsed_json
from fasttag.files.reading import Block
from fasttag.helpers import Offsets

_RECORDS_TO_JUDGE = 500
LABEL_KEYS = ["tags", "ner_tags", "labels", "pos_tags", "upos", "predicted"]
FILLED_LINE = re.compile(rb"[^\n]*[^ \t\n][^\n]*")


def json_line(fields: dict[str, Any]) -> bytes:
    text = json.dumps(fields, ensure_ascii=False)
    if not text.isascii():  # some readers end a line at these
        text = re.sub("[\x85\u2028\u2029]", lambda found: f"\\u{ord(found[0]):04x}", text)
    return text.encode(errors="backslashreplace") + b"\n"


def extra_lists(column: Column, offsets: Offsets) -> list[list[Any]]:
    """Probabilities are numbers in JSON."""
    return to_lists(column.ids, offsets, tuple(map(float, column.vocabulary)))


class Record(NamedTuple):
    line: bytes
    position: int
    fields: dict[str, Any]

    def extended(self, more: dict[str, Any]) -> bytes:
        """The line as it was, with more keys. One that it has already is added as predicted_KEY."""
        if any(key in self.fields for key in LABEL_KEYS) and "tags" in more:
            more = {"predicted" if key == "tags" else key: value for key, value in more.items()}
        more = {
            f"predicted_{key}" if key in self.fields and key != "predicted" else key: x
            for key, x in more.items()
        }
        if more.keys() & self.fields.keys():
            return json_line(self.fields | more)
        return self.line.rstrip()[:-1] + b", " + json_line(more)[1:]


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


def first_records(head: Block) -> list[dict[str, Any]]:
    records = []
    for match in islice(FILLED_LINE.finditer(head.data), _RECORDS_TO_JUDGE):
        try:
            records.append(fields_of(match[0]))
        except FormatError:
            continue
    return records


def value_under(fields: dict[str, Any], key: str) -> Any:
    """A key such as data.text reaches into an inner object."""
    if key in fields or "." not in key:
        return fields.get(key)
    outer, _, inner = key.partition(".")
    return fields[outer].get(inner) if isinstance(fields.get(outer), dict) else None


def values_by_key(records: list[dict[str, Any]]) -> dict[str, list[Any]]:
    """The values that are not null, also those of inner objects."""
    found: dict[str, list[Any]] = {}
    for fields in records:
        for key, value in fields.items():
            inner = {f"{key}.{x}": y for x, y in value.items()} if isinstance(value, dict) else {}
            for name, each in (inner or {key: value}).items():
                found.setdefault(name, []).extend([] if each is None else [each])
    return found
