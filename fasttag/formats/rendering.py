"""Puts text together from columns, with no Python object for any token."""

from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

from fasttag.corpus import Column, Strings
from fasttag.formats.native import Rows
from fasttag.helpers import Array, Offsets

# A prefix, and for each item either an id among the strings or, without any, an int64 from 0 up.
# With neither, the field is the prefix alone.
Field: TypeAlias = tuple[bytes, Array | None, Strings | None]


class Section(NamedTuple):
    """A part of each row: its opening, and then the row's items, each as these fields."""

    opening: bytes
    fields: list[Field] = []  # noqa: RUF012
    offsets: Offsets | None = None  # of each row's items; None if it has one
    between: bytes = b""


def each_of(strings: Strings, prefix: bytes = b"") -> Field:
    return prefix, *Column.of_each(strings)


def sentence_rows(
    fields: Sequence[Field], offsets: Offsets, between: bytes, after: bytes, heads: Strings | None
) -> Rows:
    sections = [] if heads is None else [Section(b"", [each_of(heads)])]
    sections += [Section(b"", list(fields), offsets, between), Section(after)]
    return Rows(len(offsets) - 1, sections)


def render(
    fields: Sequence[Field],
    offsets: Offsets,
    between: bytes,
    after: bytes,
    heads: Strings | None = None,
) -> bytes:
    """Each sentence as its head, its tokens with `between` them, and `after`."""
    return sentence_rows(fields, offsets, between, after, heads).to_bytes()
