"""A text with some stretches replaced, and the way back from it to the text that was given."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from fasttag.helpers import Ids, Offsets, offsets_of
from fasttag.tokenizing.native import changed_characters, shifted
from fasttag.tokenizing.raw import Raw, character_facts


class Changes(NamedTuple):
    """Stretches [starts, ends) in order. Each becomes one character, or is DELETED."""

    starts: Offsets
    ends: Offsets
    codes: Ids


class Rewritten:
    def __init__(self, source: Raw, changes: Changes) -> None:
        self.source = self.raw = source
        self.changes = changes
        if not self:
            return
        starts, ends, codes = changes
        # Before each change, and after the last: how many characters the text has lost.
        self._lost = offsets_of(ends - starts - (codes >= 0))
        self._new_ends = ends - self._lost[1:]
        self._is_deleted = codes < 0
        passed = np.searchsorted(ends, source.offsets, "right")
        characters = changed_characters(source, *changes, character_facts)
        self.raw = Raw(source.texts, source.offsets - self._lost[passed], *characters)

    def __bool__(self) -> bool:
        return len(self.changes.starts) > 0

    def in_source(self, starts: Offsets, ends: Offsets) -> tuple[Offsets, Offsets]:
        """What was deleted at the edge of a stretch is no part of it."""
        if not self:
            return starts, ends
        return (
            shifted(starts, self._new_ends, self._lost),
            shifted(ends, self._new_ends + self._is_deleted, self._lost),
        )
