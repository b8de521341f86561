"""Labelled sentences in tables, in Parquet and inside one JSON object, each as a line of JSON."""

import json
import re
from collections.abc import Iterator
from typing import Any

from fasttag.errors import FormatError
from fasttag.files.inputs import note_input
from fasttag.files.json_text import literal_in
from fasttag.files.reading import Block, FilePath, display_name
from fasttag.formats.base import Request, split_on_spaces
from fasttag.formats.cell_heuristics import holds_running_text, is_tag
from fasttag.formats.records import FILLED_LINE, fields_of, first_records, json_line
from fasttag.formats.spans.keys import LABELS_NAME
from fasttag.formats.spans.shapes import inline_spans
from fasttag.formats.table import Table
from fasttag.formats.table_shape import Shape
from fasttag.helpers.extras import optional

_TEXT_KEYS = {"text", "tokens", "words"}
_WORD_KEYS = ["orth", "form", "word", "token", "text"]
_TOKEN_FIELDS = {"ner": "ner_tags", "label": "labels", "tag": "pos_tags", "pos": "upos"}
_ROWS_TO_JUDGE = 200
_DEEPEST = 4


def _holds_lists(cells: list[str]) -> bool:
    filled = [cell for cell in cells if cell.strip()]
    return bool(filled) and sum(literal_in(x) is not None for x in filled) > 0.8 * len(filled)


def _holds_spaced_labels(name: str, cells: list[str], texts: list[list[str]]) -> bool:
    """As many in each cell as another column has words."""
    rows = list(map(split_on_spaces, cells))
    labels = [label for row in rows for label in row]
    if len(labels) <= len(rows) or not (LABELS_NAME.search(name) or all(map(is_tag, labels))):
        return False
    pairs = (zip(rows, own, strict=True) for own in texts if own is not cells)
    agreeing = (
        sum(len(a) == len(literal_in(b) or split_on_spaces(b)) for a, b in x) for x in pairs
    )
    return max(agreeing, default=0) > 0.8 * len(rows)


def _readers(shape: Shape) -> dict[int, str]:
    """The columns that hold a list, spaced labels or inline marks."""
    columns = [cells[:_ROWS_TO_JUDGE] for cells in shape.columns]
    found = {}
    for c, (name, cells) in enumerate(
        zip(shape.header or [""] * shape.width, columns, strict=True)
    ):
        if _holds_lists(cells):
            found[c] = "list"
        elif any("</" in cell and inline_spans(cell)[1] for cell in cells):
            found[c] = "inline"
        elif _holds_spaced_labels(name, cells, columns):
            found[c] = "spaced"
    return found


def holds_labelled_rows(head: Block) -> bool:
    """Whether this is a table with a labelled sentence or text in each row."""
    if not re.search(rb"[\[{]|</|[\w$.] [^\s,;]+[\t,;|\n\"]", head.data[: 1 << 14]):
        return False
    shape = Shape.of(head)
    if shape.width < 2 - bool(shape.header) or shape.agreement < 0.8:
        return False
    readers = _readers(shape)
    # A token's own cell may hold a bracket, but hardly all cells of a column do.
    return bool(readers) and (len(readers) > 1 or any(map(holds_running_text, shape.columns)))


def table_records(head: Block, blocks: Iterator[Block], request: Request) -> Iterator[bytes]:
    table = Table(head, request._replace(labelled=False, words="0", columns=None))
    readers = {table.names[c]: kind for c, kind in _readers(table.shape).items()}
    for rows in table.rows(blocks):
        for cells in table.records(rows):
            record: dict[str, Any] = dict(cells)
            for name, kind in readers.items():
                if kind == "spaced":
                    record[name] = split_on_spaces(cells[name])
                elif kind == "list":
                    parsed = literal_in(cells[name]) if cells[name].strip() else []
                    record[name] = cells[name] if parsed is None else parsed
            is_unnamed = not table.shape.header and table.shape.width == 2
            yield json_line(
                dict(zip(["text", "labels"], record.values(), strict=True))
                if is_unnamed
                else record
            )


def _class_names(feature: Any) -> list[str] | None:
    """Of a list of classes, as Hugging Face's datasets describes it."""
    feature = feature[0] if isinstance(feature, list) and feature else feature
    feature = feature.get("feature", feature) if isinstance(feature, dict) else None
    names = feature.get("names") if isinstance(feature, dict) else None
    return list(map(str, names)) if isinstance(names, list) else None


def _names_by_column(metadata: dict[bytes, bytes] | None) -> dict[str, dict[int, str]]:
    try:
        features = json.loads((metadata or {})[b"huggingface"])["info"]["features"].items()
    except (KeyError, ValueError, TypeError, AttributeError):
        return {}
    return {key: dict(enumerate(names)) for key, x in features if (names := _class_names(x))}


def parquet_records(path: FilePath, request: Request) -> Iterator[bytes]:
    pa, parquet = optional("pyarrow", "Parquet"), optional("pyarrow.parquet", "Parquet")
    note_input(path)
    with open(path, "rb") as opened:
        try:
            file = parquet.ParquetFile(opened)
            names = {} if request.label_names else _names_by_column(file.schema_arrow.metadata)
            for batch in file.iter_batches(1024):
                for row in batch.to_pylist():
                    for key in (x for x in names if isinstance(row.get(x), list)):
                        row[key] = [names[key].get(x, str(x)) for x in row[key]]
                    yield json.dumps(row, default=str).encode() + b"\n"
        except (pa.ArrowException, OSError, ValueError, TypeError) as error:
            raise FormatError(f"{display_name(path)}: {' '.join(str(error).split())}") from None


def _of_token_objects(tokens: list[Any]) -> dict[str, Any] | None:
    """Such as [{"orth": "Oslo", "ner": "U-LOC"}], whose labels stand beside their words."""
    if not (tokens and all(isinstance(token, dict) for token in tokens)):
        return None
    word = next((key for key in _WORD_KEYS if key in tokens[0]), None)
    keys = {key: name for key, name in _TOKEN_FIELDS.items() if key in tokens[0]}
    if word is None or not keys:
        return None
    return {name: [x.get(key) for x in tokens] for key, name in ({word: "tokens"} | keys).items()}


def _inner_records(value: Any, depth: int) -> Iterator[dict[str, Any]]:
    if isinstance(value, dict):
        tokens = value.get("tokens")
        if "spans" not in value and isinstance(tokens, list) and (own := _of_token_objects(tokens)):
            yield own
        elif value.keys() & _TEXT_KEYS or (isinstance(value.get("data"), dict) and not depth):
            yield value
        elif depth < _DEEPEST:
            inner = (x for x in value.values() if isinstance(x, dict | list))
            yield from (record for x in inner for record in _inner_records(x, depth + 1))
    elif isinstance(value, list):
        for item in value:
            if isinstance(item, list) and list(map(type, item)) == [str, dict]:
                yield {**item[1], "text": item[0]}
            elif isinstance(item, dict):
                yield from _inner_records(item, depth)


def wraps_records(head: Block) -> bool:
    """Whether its first object is no record, but holds some."""
    for fields in first_records(head, 1):
        strings = [x for x in fields.values() if isinstance(x, str)]
        is_record = any(holds_running_text([x]) for x in strings) and "tokens" not in fields
        is_record |= any(isinstance(x, dict) and "text" in x for x in fields.values())
        inner = next(_inner_records(fields, 0), fields)
        return inner is not fields and not is_record
    return False


def unwrapped_records(blocks: Iterator[Block]) -> Iterator[bytes]:
    for block in blocks:
        for line in FILLED_LINE.finditer(block.data):
            try:
                fields = fields_of(line[0])
            except FormatError as error:
                raise FormatError(f"{block.place(line.start())}: {error}") from None
            yield from map(json_line, _inner_records(fields, 0))
