"""Where a segmenter must cut, and where it must not, whatever its model says."""

import re
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from fasttag.corpus.spans import Spans
from fasttag.helpers import Array, Ids, Mask, Offsets, ranges
from fasttag.text.raw import CAPITAL, DIGIT, KIND, SMALL, SPACE, Raw, character_facts

_URL = re.compile(r"(?:https?://|ftp://|www\.)[!#-&*-;=?-Z_a-z|~]*[#&+/-9=A-Z_a-z~-]")
_EMAIL = re.compile(r"(?<![\w.+-])[\w.+-]{1,64}@[a-zA-Z0-9-]+(?:\.[a-zA-Z0-9-]+)+", re.ASCII)
_POINTS, _PERCENT = [ord(x) for x in ".．"], [ord(x) for x in "%％‰"]

# _cut.pyx has the same numbers.
_BORDER_KINDS = {SPACE: 1, SMALL: 2, CAPITAL: 2, DIGIT: 3}
_OTHER = 4
_DIFFICULT = 5
_AT_SIGN = 6


def border_kind(character: str) -> int:
    """For the line cutter, which leaves graphemes to `Borders`."""
    facts = character_facts(character)
    if facts > KIND:
        return _DIFFICULT
    return _AT_SIGN if character == "@" else _BORDER_KINDS.get(facts, _OTHER)


def addresses(text: str) -> list[list[tuple[int, int]]]:
    """The spans of its URLs and of its e-mail addresses. Where two overlap, the later one wins."""
    searches = [_URL] * ("://" in text or "www." in text) + [_EMAIL] * ("@" in text)
    return [[match.span() for match in each.finditer(text)] for each in searches]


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


class Verdict(NamedTuple):
    """What a user dictionary says of a text. All places are in the raw text."""

    winners: Spans  # each must be a token
    tagged: Spans  # each gives its tag, which is its type, if it is a token
    banned: Spans  # none may be a token
    on_path: Mask  # the places at which the likeliest path has a border


class Borders(NamedTuple):
    """The characters that are not white space, in runs between `offsets`."""

    places: Offsets  # in the raw text
    codes: Ids
    offsets: Offsets
    cuts: Array  # the characters before which a word must end
    joins: Array  # and those before which none may
    verdict: Verdict | None  # on the words of a user dictionary

    @classmethod
    def of(cls, raw: Raw, judge: Callable[[Raw, Mask], Verdict] | None = None) -> "Borders":
        glued, cut = _unbreakable(raw), np.zeros(len(raw.codes) + 1, bool)
        verdict = judge(raw, glued) if judge else None
        wholes: list[Any] = [np.array(x, int).reshape(-1, 2).T for x in addresses(raw.text)]
        wholes += [verdict.winners[:2]] if verdict else []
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
        cuts, joins = (
            np.searchsorted(places, np.flatnonzero(x[:-1] & filled)) for x in (cut, glued)
        )
        return cls(places, raw.codes.take(places), offsets.astype(np.int64), cuts, joins, verdict)

    def forced(self) -> Array:
        """For each character: 1 if a word must start at it, -1 if none may, and otherwise 0."""
        forced = np.zeros(len(self.codes), np.int8)
        forced[self.cuts] = 1
        forced[self.joins] = -1
        return forced

    def is_banned(self, starts: Array, ends: Array) -> Mask:
        """For spans of these characters, whether the user dictionary bars each from being a word."""
        if not self.verdict:
            return np.zeros(len(starts), bool)
        banned = self.verdict.banned
        size = len(self.verdict.on_path)
        keys = self.places[starts] * size + self.places[ends - 1] + 1
        return np.isin(keys, banned.starts * size + banned.ends)

    def cuts_in_banned_words(self, is_first: Mask) -> Array:
        """One place in each, on the likeliest path if that has any. A Latin word has none."""
        if not (self.verdict and len(self.verdict.banned.starts)):
            return np.zeros(0, int)
        starts = np.flatnonzero(is_first)
        ends = np.append(starts[1:], len(is_first))
        is_banned = self.is_banned(starts, ends)
        inside = ranges(starts[is_banned] + 1, ends[is_banned])[1]
        inside = inside[self.forced()[inside] == 0]
        inside = inside[np.argsort(~self.verdict.on_path[self.places[inside]], kind="stable")]
        owners = np.searchsorted(starts, inside, "right")
        return inside[np.unique(owners, return_index=True)[1]]
