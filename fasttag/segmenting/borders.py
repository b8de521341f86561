"""Where a segmenter must cut, and where it must not, whatever its model says."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from fasttag._constants import (
    BORDER_AT_SIGN,
    BORDER_DIGIT,
    BORDER_GRAPHEME,
    BORDER_LATIN,
    BORDER_OTHER,
    BORDER_SPACE,
    CAPITAL,
    DIGIT,
    KIND,
    SMALL,
    SPACE,
)
from fasttag.corpus.spans import Spans
from fasttag.helpers import Array, Ids, Mask, Offsets, ranges
from fasttag.tokenizing.native import may_be_respelled, wholes_in, wholes_in_short
from fasttag.tokenizing.raw import Raw, character_facts

_POINTS, _PERCENT = [ord(x) for x in ".．"], [ord(x) for x in "%％‰"]
_BORDER_KINDS = {
    SPACE: BORDER_SPACE,
    SMALL: BORDER_LATIN,
    CAPITAL: BORDER_LATIN,
    DIGIT: BORDER_DIGIT,
}


def border_kind(character: str) -> int:
    """For the line cutter, which leaves graphemes and invisible characters to the general way."""
    if may_be_respelled(character):
        return BORDER_GRAPHEME
    if character == "@":
        return BORDER_AT_SIGN
    facts = character_facts(character)
    return _BORDER_KINDS.get(facts, BORDER_GRAPHEME if facts > KIND else BORDER_OTHER)


def find_wholes(text: str) -> list[tuple[int, int]]:
    """The starts and ends of its addresses, dates, times and telephone numbers."""
    return wholes_in_short(text, character_facts)


def _unbreakable(raw: Raw) -> Mask:
    """Before each character: inside a grapheme, a run of Latin letters and digits, or a number."""
    digit = np.append(raw.kinds == DIGIT, [False] * 4)
    latin = (raw.kinds == SMALL) | (raw.kinds == CAPITAL) | digit[:-4]
    glued = raw.glued.copy()
    glued[1:-1] |= latin[1:] & latin[:-1]
    after = 1 + np.flatnonzero(digit[:-1] & ~digit[1:])
    signs, thousands = (
        raw.codes[after],
        digit[after + 2] & digit[after + 3] & ~digit[np.minimum(after + 4, len(digit) - 1)],
    )
    inner = after[
        digit[after + 1] & ((signs[:, None] == _POINTS).any(1) | ((signs == ord(",")) & thousands))
    ]
    glued[inner] = glued[inner + 1] = glued[after[(signs[:, None] == _PERCENT).any(1)]] = True
    return glued


class DictionaryMatches(NamedTuple):
    """What a user dictionary says of a text. All places are in the raw text."""

    winners: Offsets  # starts and ends; each must be a token
    tagged: Callable[[], Spans]  # each gives its tag, which is its type, if it is a token
    banned: Offsets  # starts and ends; none may be a token
    on_path: Mask  # the places at which the likeliest path has a border


class Borders(NamedTuple):
    """The characters that are not white space, in runs between `offsets`."""

    places: Offsets  # in the raw text
    codes: Ids
    offsets: Offsets
    cuts: Array  # the characters before which a word must end
    joins: Array  # and those before which none may
    matches: DictionaryMatches | None  # of a user dictionary

    @classmethod
    def of(
        cls, raw: Raw, find_matches: Callable[[Raw, Mask], DictionaryMatches] | None = None
    ) -> "Borders":
        glued, cut = _unbreakable(raw), np.zeros(len(raw.codes) + 1, bool)
        matches = find_matches(raw, glued) if find_matches else None
        wholes: list[Any] = [wholes_in(raw).T]
        wholes += [matches.winners] if matches else []
        for starts, ends in wholes:
            inside = ranges(starts + 1, ends)[1]
            glued[inside], cut[inside] = True, False
            for edges in (starts, ends):
                cut[edges], glued[edges] = ~raw.glued[edges], raw.glued[edges]
        filled = raw.kinds != SPACE
        places = np.flatnonzero(filled).astype(np.int64, copy=False)
        offsets = np.searchsorted(
            places, np.append(0, np.flatnonzero(filled[:-1] & ~filled[1:]) + 1)
        )
        glued[places[offsets[:-1]]] = False
        cuts, joins = (np.flatnonzero(x.take(places)) for x in (cut, glued))
        return cls(places, raw.codes.take(places), offsets.astype(np.int64), cuts, joins, matches)

    def forced(self) -> Array:
        """For each character: 1 if a word must start at it, -1 if none may, and otherwise 0."""
        forced = np.zeros(len(self.codes), np.int8)
        forced[self.cuts] = 1
        forced[self.joins] = -1
        return forced

    def is_banned(self, starts: Array, ends: Array) -> Mask:
        """For spans of these characters, whether the user dictionary bars each from being a word."""
        if not self.matches:
            return np.zeros(len(starts), bool)
        banned_starts, banned_ends = self.matches.banned
        size = len(self.matches.on_path)
        keys = self.places[starts] * size + self.places[ends - 1] + 1
        return np.isin(keys, banned_starts * size + banned_ends)

    def cuts_in_banned_words(self, is_first: Mask) -> Array:
        """One place in each, on the likeliest path if that has any. A Latin word has none."""
        if not (self.matches and self.matches.banned.size):
            return np.zeros(0, np.int64)
        starts = np.flatnonzero(is_first)
        ends = np.append(starts[1:], len(is_first))
        is_banned = self.is_banned(starts, ends)
        inside = ranges(starts[is_banned] + 1, ends[is_banned])[1]
        inside = inside[self.forced()[inside] == 0]
        inside = inside[np.argsort(~self.matches.on_path[self.places[inside]], kind="stable")]
        owners = np.searchsorted(starts, inside, "right")
        return inside[np.unique(owners, return_index=True)[1]]
