"""Where a segmenter must cut, and where it must not, whatever its model says."""

import re
from typing import Any, NamedTuple

import numpy as np

from fasttag.corpus.spans import Spans
from fasttag.helpers import Array, Ids, Mask, Offsets, ranges
from fasttag.text.dictionary import UserDictionary
from fasttag.text.raw import CAPITAL, DIGIT, SMALL, SPACE, Raw

_URL = re.compile(r"(?:https?://|ftp://|www\.)[!#-&*-;=?-Z_a-z|~]*[#&+/-9=A-Z_a-z~-]")
_EMAIL = re.compile(r"(?<![\w.+-])[\w.+-]{1,64}@[a-zA-Z0-9-]+(?:\.[a-zA-Z0-9-]+)+", re.ASCII)
_POINTS, _PERCENT = [ord(x) for x in ".．"], [ord(x) for x in "%％‰"]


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


class Borders(NamedTuple):
    """The characters that are not white space, in runs between `offsets`."""

    places: Offsets  # in the raw text
    codes: Ids
    offsets: Offsets
    cuts: Array  # the characters before which a word must end
    joins: Array  # and those before which none may
    user_words: Spans | None  # in the raw text

    @classmethod
    def of(cls, raw: Raw, dictionary: UserDictionary) -> "Borders":
        glued, cut = _unbreakable(raw), np.zeros(len(raw.codes) + 1, bool)
        user_words = dictionary.find(raw, glued)
        searches = [_URL] * ("://" in raw.text or "www." in raw.text) + [_EMAIL] * ("@" in raw.text)
        wholes: list[Any] = [
            np.array([x.span() for x in each.finditer(raw.text)], int).reshape(-1, 2).T
            for each in searches
        ]
        wholes += [user_words[:2]] if user_words else []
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
        return cls(
            places, raw.codes.take(places), offsets.astype(np.int64), cuts, joins, user_words
        )
