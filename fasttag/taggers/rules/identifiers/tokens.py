"""The same patterns for a tagger, which is given tokens."""

from collections.abc import Collection

import numpy as np

from fasttag.corpus import Batch
from fasttag.corpus.spans import Spans
from fasttag.helpers import Mask, offsets_of, ranges
from fasttag.strings.codes import first_codes, spelled
from fasttag.taggers.rules.identifiers.finding import find_identifiers

_JOIN_THE_NEXT, _JOIN_THE_LAST = "-.:/@+(_=?&", "-.:/@)_=?&"
_LONGEST_PART = 12  # a longer token is an address by itself, and a stop after it is no part of it


def _guess_touching(batch: Batch) -> Mask:
    """No space lies around the signs that these patterns have, or between single characters."""
    ids, words = batch.words
    codes, offsets = spelled(words)
    lengths = np.diff(offsets)
    signs = np.where(lengths == 1, first_codes(codes, offsets), 0)
    joins_next, joins_last = (
        np.isin(signs, list(map(ord, marks)))[ids] for marks in (_JOIN_THE_NEXT, _JOIN_THE_LAST)
    )
    is_single, is_short = (lengths == 1)[ids], (lengths <= _LONGEST_PART)[ids]
    touches = joins_next[:-1] | (joins_last[1:] & is_short[:-1]) | (is_single[:-1] & is_single[1:])
    touches = np.append(touches, False)
    touches[batch.offsets[1:] - 1] = False
    return touches


def identifiers_in_tokens(batch: Batch, types: Collection[str]) -> Spans:
    """Each takes all the tokens that it touches, up to the end of its sentence."""
    ids, words = batch.words
    letters, offsets = spelled(words)
    touches = _guess_touching(batch) if batch.touches_next is None else batch.touches_next
    lengths = np.diff(offsets)[ids]
    borders = offsets_of(lengths + ~touches)
    starts, ends = borders[:-1], borders[:-1] + lengths
    codes = np.full(borders[-1] + 1, ord(" "), np.int32)
    codes[ends[batch.offsets[1:] - 1]] = ord("\n")
    codes[ranges(starts, ends)[1]] = letters[ranges(offsets[ids], offsets[ids + 1])[1]]
    found = find_identifiers(codes, types)
    firsts = np.searchsorted(ends, found.starts, "right")
    sentence_ends = batch.offsets[np.searchsorted(batch.offsets, firsts, "right")]
    return Spans(
        firsts, np.minimum(np.searchsorted(starts, found.ends), sentence_ends), found.types
    )
