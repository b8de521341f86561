"""Decides whether the letters on both sides of a line break or a zero-width space are one word."""

import re
from collections import Counter
from collections.abc import Iterable
from functools import cache
from pathlib import Path

import numpy as np

from fasttag._constants import CAPITAL, DELETED, SMALL, UNDECIDED
from fasttag.corpus import Strings, Vocabulary
from fasttag.features.native import lower
from fasttag.helpers import Array, Mask, Offsets
from fasttag.tokenizing.native import letters_around, slices_of
from fasttag.tokenizing.raw import Raw
from fasttag.tokenizing.rewriting import Changes

ENGLISH_WORDS = Path(__file__).with_name("english_words.txt")
_HYPHENATED = re.compile(r"[^\W\d_]+(?:-[^\W\d_]+)*")
# A hyphen before one of these waits for the rest of its word, as in "pre- and post-war".
_CONJUNCTIONS = Vocabulary(["and", "or", "to", "und", "oder", "bzw", "sowie", "och", "og", "eller"])
_WORDS_PER_PART = 15  # a list with fewer compounds than that takes a part that it has seen once


def word_list(texts: Iterable[str], min_count: int = 1) -> list[str]:
    """Their words in lower case, and the parts of compounds as "well-" and "-known"."""
    spellings = Counter(word for text in texts for word in _HYPHENATED.findall(text))
    words: Counter[str] = Counter()
    parts: Counter[str] = Counter()
    for spelling, count in spellings.items():
        pieces = spelling.lower().split("-")
        words.update(dict.fromkeys(pieces, count))
        if len(pieces) > 1 and spelling.rpartition("-")[2].islower():
            parts.update([f"{piece}-" for piece in pieces[:-1]] + [f"-{x}" for x in pieces[1:]])
    fewest_compounds = 1 + min_count // _WORDS_PER_PART * 2
    listed = [word for word, count in words.items() if count >= min_count]
    return sorted(listed + [part for part, count in parts.items() if count >= fewest_compounds])


@cache
def english_words() -> Vocabulary:
    return Vocabulary(ENGLISH_WORDS.read_text(encoding="utf-8").split())


def _lower_case(raw: Raw, starts: Offsets, ends: Offsets) -> Strings:
    return lower(slices_of(raw, starts, ends))


def _joined(strings: Strings, ids: Array, offsets: Array) -> Strings:
    return strings.joined(ids.astype(np.int32), offsets.astype(np.int64), b"")


def _changes_case(raw: Raw, starts: Offsets, ends: Offsets) -> Mask:
    return (raw.kinds[starts - 1] == SMALL) & (raw.kinds[ends] == CAPITAL)


def with_hyphens_decided(raw: Raw, changes: Changes, known: Vocabulary) -> Changes:
    """A hyphen goes with the line break, unless it is that of a compound."""
    undecided = np.flatnonzero(changes.codes == UNDECIDED)
    starts, ends, count = changes.starts[undecided], changes.ends[undecided], len(undecided)
    firsts, lasts = letters_around(raw, starts, ends)
    pieces = _lower_case(raw, np.append(firsts, ends), np.append(starts, lasts))
    pieces.extend(Strings(["-"]))
    heads, tails, hyphens = np.arange(count), count + np.arange(count), np.full(count, 2 * count)

    def are_known(*parts: Array) -> Mask:
        ids, offsets = (
            np.stack(parts, axis=1).ravel(),
            len(parts) * np.arange(count + 1, dtype=np.int64),
        )
        return known.find_all(_joined(pieces, ids, offsets)) >= 0

    is_word = are_known(heads, tails)
    # A name such as Woodward is often made of words, so it needs better evidence.
    is_name = (raw.kinds[firsts] == CAPITAL) & (raw.kinds[ends] == SMALL)
    has_listed_head = are_known(heads, hyphens) & are_known(tails) & ~is_name
    has_listed_tail = are_known(heads) & are_known(hyphens, tails)
    is_compound = has_listed_head | has_listed_tail | _changes_case(raw, starts, ends)
    waits = (_CONJUNCTIONS.find_all(pieces)[tails] >= 0) & ~is_word & (~is_name | are_known(heads))
    changes.starts[undecided] += waits | (is_compound & ~is_word)
    changes.codes[undecided] = np.where(waits, ord(" "), DELETED)
    return changes


def with_spaces_decided(raw: Raw, changes: Changes, known: Vocabulary) -> Changes:
    """Zero-width spaces separate known words that do not make a known word together."""
    undecided = np.flatnonzero(changes.codes == UNDECIDED)
    starts, ends = changes.starts[undecided], changes.ends[undecided]
    firsts, lasts = letters_around(raw, starts, ends)
    # A run of letters may hold several. Its pieces are the one before each, and one more.
    ends_run = np.append(lasts[:-1] != starts[1:], True)
    piece_starts = np.sort(np.append(firsts, ends[ends_run]))
    piece_ends = np.sort(np.append(starts, lasts[ends_run]))
    pieces = _lower_case(raw, piece_starts, piece_ends)
    runs = np.cumsum(ends_run) - ends_run
    offsets = np.append(0, np.flatnonzero(ends_run) + runs[ends_run] + 2)

    is_word = known.find_all(_joined(pieces, np.arange(len(pieces)), offsets)) >= 0
    is_plain_word = (known.find_all(pieces) >= 0) & (piece_ends - piece_starts > 1)
    is_plain_word |= np.isin(raw.codes[piece_starts], [ord("a"), ord("I")]) & (
        piece_ends - piece_starts == 1
    )
    known_counts = np.add.reduceat(is_plain_word.astype(int), offsets[:-1])
    sizes = np.diff(offsets)
    is_name = (raw.kinds[piece_starts[offsets[:-1]]] == CAPITAL) & (sizes == 2)
    holds_words = (4 * known_counts >= 3 * sizes) & ~is_name
    separates = (holds_words[runs] | _changes_case(raw, starts, ends)) & ~is_word[runs]
    changes.codes[undecided] = np.where(separates, ord(" "), DELETED)
    return changes
