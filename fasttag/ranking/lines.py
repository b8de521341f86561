"""Template lines such as `lower[-1] suffix3`, whose features are hashed."""

from __future__ import annotations

import re
import zlib
from collections.abc import Sequence

import numpy as np

from fasttag.files.model_file import ModelFile, as_damage
from fasttag.helpers import Array, Ids, Offsets
from fasttag.ranking._hashing import token_places, word_keys
from fasttag.ranking.items import ATTRIBUTES, Items

_REACH = 3  # _hashing.pxd has the same number
_CELLS = 4
_MOST_LINES = 100
_CELL = re.compile(r"(\w+)(?:\[(-?[0-3])\])?")


def _cells_of(line: str) -> list[int]:
    names = line.split()
    if len(names) > _CELLS:
        raise ValueError(f"the line {line!r} has more than {_CELLS} cells")
    cells = []
    for name in names + ["nothing"] * (_CELLS - len(names)):
        match = _CELL.fullmatch(name)
        if not match or match[1] not in ATTRIBUTES:
            raise ValueError(f"{name!r} is no attribute")
        cells += [_REACH + int(match[2] or 0), ATTRIBUTES[match[1]]]
    return cells


class Lines:
    """A cell is an attribute of the token itself, or of the one at the offset in brackets."""

    def __init__(self, texts: Sequence[str]) -> None:
        if len(texts) > _MOST_LINES:
            raise ValueError(f"there are more than {_MOST_LINES} lines")
        self.texts = list(texts)
        self.cells = np.array(list(map(_cells_of, texts)), np.int32).reshape(-1, 2 * _CELLS)
        self.seeds = np.array([zlib.crc32(text.encode()) for text in texts], np.uint64)

    def keys(self, items: Items, rows: Offsets | None = None) -> Array:
        """For these rows, or for all. The lines must read no other token."""
        rows = np.arange(items.row_count) if rows is None else rows
        return word_keys(self.cells, self.seeds, items.table, rows)

    def row_places(self, items: Items, rows: Offsets, bits: int) -> Ids:
        """Where their features lie in a table of 2**bits weights."""
        return (self.keys(items, rows) >> np.uint64(64 - bits)).astype(np.int32)

    def places(self, items: Items, offsets: Offsets, tokens: Offsets, bits: int) -> Ids:
        """The same for tokens, in ascending order, in the sentences between `offsets`."""
        return token_places(self.cells, self.seeds, items.table, items.ids, offsets, tokens, bits)

    @classmethod
    def read_from(cls, file: ModelFile, key: str) -> Lines:
        with as_damage(ValueError, AttributeError):
            return cls(file.value(key, list))
