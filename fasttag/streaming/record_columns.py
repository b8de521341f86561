"""The keys of JSON records and their types, which a table needs before its first row."""

import warnings
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from fasttag.errors import FormatError
from fasttag.files.reading import Block
from fasttag.formats.records import FILLED_LINE, fields_of
from fasttag.helpers.extras import optional
from fasttag.pipeline.writers.records import as_unicode


def _objects(block: Block) -> Iterator[dict[str, Any]]:
    for line in FILLED_LINE.findall(block.data):
        try:
            yield fields_of(line)
        except FormatError:  # the pass that tags them reports or skips it
            continue


def _common_type(earlier: Any, values: list[Any]) -> Any:
    """None if Parquet has none, so that the values must be written as text."""
    pa = optional("pyarrow", "Parquet")
    try:
        kinds = [earlier, pa.array(as_unicode(values)).type]
        schemas = [pa.schema({"key": kind}) for kind in kinds]
        common = pa.unify_schemas(schemas, promote_options="permissive").types[0]
    except (pa.ArrowException, OverflowError):
        return None
    return None if "struct<>" in str(common) else common


def record_columns(blocks: Iterable[Block], with_types: bool) -> dict[str, Any]:
    """In the order in which they first appear."""
    columns: dict[str, Any] = {}
    nothing = optional("pyarrow", "Parquet").null() if with_types else None
    for block in blocks:
        objects = list(_objects(block))
        for name in dict.fromkeys(name for fields in objects for name in fields):
            if (earlier := columns.setdefault(name, nothing)) is not None:
                columns[name] = _common_type(earlier, [fields.get(name) for fields in objects])
    return columns


def noting_new_keys(blocks: Iterator[Block], columns: Mapping[str, Any]) -> Iterator[Block]:
    """For a stream, of which only the start could be looked at beforehand."""
    left_out: dict[str, str] = {}
    for block in blocks:
        left_out |= dict.fromkeys(
            record_columns([block], False).keys() - columns.keys(), block.name
        )
        yield block
    for key, name in left_out.items():
        note = f"{name}: left out the key {key!r}, which the first records lack. Give a file, not a pipe."
        warnings.warn(note, stacklevel=2)
