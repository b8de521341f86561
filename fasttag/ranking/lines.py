"""Template lines such as `lower[-1] suffix3`, whose features are hashed."""

from __future__ import annotations

import re
import zlib
from collections.abc import Sequence

import numpy as np

from fasttag._constants import MOST_RANKER_LINES, RANKER_REACH
from fasttag.files.model_file import ModelFile, as_damage
from fasttag.ranking.attributes import ATTRIBUTES
from fasttag.ranking.native import LineHasher

_CELLS = 4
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
        cells += [RANKER_REACH + int(match[2] or 0), ATTRIBUTES[match[1]]]
    return cells


class Lines:
    """A cell is an attribute of the token itself, or of the one at the offset in brackets."""

    def __init__(self, texts: Sequence[str]) -> None:
        if len(texts) > MOST_RANKER_LINES:
            raise ValueError(f"there are more than {MOST_RANKER_LINES} lines")
        self.texts = list(texts)
        cells = np.array(list(map(_cells_of, texts)), np.int32).reshape(-1, 2 * _CELLS)
        seeds = np.array([zlib.crc32(text.encode()) for text in texts], np.uint64)
        self.hasher = LineHasher(cells, seeds)

    @classmethod
    def read_from(cls, file: ModelFile, key: str) -> Lines:
        with as_damage(ValueError, AttributeError):
            return cls(file.value(key, list))
