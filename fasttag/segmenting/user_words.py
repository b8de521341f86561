"""Finds a user's words in text, and decides which of them win.

A word without a frequency always wins. The others compete with each other and with the model's
words, for a place on the likeliest path through the text under a unigram model.
"""

import math
import re
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from fasttag._constants import SPACE
from fasttag.corpus import Column, Vocabulary
from fasttag.corpus.spans import Spans, without_overlaps
from fasttag.helpers import Ids, Mask, Offsets, offsets_of, ranges
from fasttag.segmenting.borders import DictionaryMatches
from fasttag.segmenting.native import Contest
from fasttag.segmenting.segmenter_model import SegmenterModel
from fasttag.segmenting.word_index import WordIndex
from fasttag.tokenizing.raw import Raw

# No number or Latin word goes on past the first or the last character of such a word.
_HAS_FREE_EDGES = re.compile(r"[\u4e00-\u9fff](?:\S*[\u4e00-\u9fff])?")


class UserWords(NamedTuple):
    """A user dictionary as it was at one moment, prepared for one model."""

    model: SegmenterModel
    words: WordIndex
    patterns: Mapping[str, str | None]
    tags: Vocabulary  # the first is empty, and stands for none

    def plain_winners(self, text: str, with_tags: bool) -> list[tuple[int, int]] | None:
        """What `find_matches` makes of one text, if all its matches simply win. Otherwise None."""
        if self.patterns and ("\n" in text or any(re.search(x, text) for x in self.patterns)):
            return None
        winners: list[tuple[int, int]] = []
        for (start, end), (is_listed, tag, score, _, _) in self.words.matches_in(text):
            is_plain = is_listed and math.isnan(score) and not (with_tags and tag)
            if not (is_plain and _HAS_FREE_EDGES.fullmatch(text, start, end)):
                return None
            if winners and winners[-1][0] == start:
                winners[-1] = start, end
            elif not winners or winners[-1][1] <= start:
                winners.append((start, end))
        return winners

    def find_matches(self, raw: Raw, unbreakable: Mask) -> DictionaryMatches:
        """No match may cut what is `unbreakable`."""
        contest = Contest(self.words.levels, raw.codes, unbreakable)
        parts = [self._spans(*contest.certain())]
        for pattern, tag in self.patterns.items():
            found = _pattern_matches(pattern, tag, raw)
            parts.append(found.where(~(unbreakable[found.starts] | unbreakable[found.ends])))
        certain = without_overlaps(parts, self.tags)

        is_taken = raw.kinds == SPACE
        if len(certain.starts):
            is_certain = np.zeros(len(raw.codes), bool)
            is_certain[ranges(certain.starts, certain.ends)[1]] = True
            contest.keep_clear(offsets_of(is_certain))
            is_taken |= is_certain
        forced = banned = np.zeros((0, 2), np.int64)
        on_path = np.ones(len(raw.codes) + 1, bool)
        if contest.has_rivals():
            characters = self.model.alphabet.ids(raw.codes)
            characters[is_taken] = 0
            known, scores = self.model.scored_words
            forced, banned, on_path = contest.decide(known, characters, scores)
        return DictionaryMatches(
            winners=np.hstack([certain[:2], forced.T]),
            tagged=lambda: _both(certain, self._spans(*contest.rivals())),
            banned=banned.T,
            on_path=on_path,
        )

    def _spans(self, starts: Offsets, ends: Offsets, tags: Ids) -> Spans:
        return Spans(starts, ends, Column(tags, self.tags))


def _both(one: Spans, other: Spans) -> Spans:
    """Their types have one vocabulary."""
    types = one.types._replace(ids=np.append(one.types.ids, other.types.ids))
    return Spans(np.append(one.starts, other.starts), np.append(one.ends, other.ends), types)


def _pattern_matches(pattern: str, tag: str | None, raw: Raw) -> Spans:
    """Each line is searched by itself, and a match is trimmed of white space."""
    lines, search = re.finditer("[^\n]+", raw.text), re.compile(pattern).finditer
    matches = ((line.start(), x) for line in lines for x in search(line[0]) if x[0].strip())
    places = [(at + match.start(), at + match.end()) for at, match in matches]
    starts, ends = np.array(places, np.int64).reshape(-1, 2).T
    filled = np.flatnonzero(raw.kinds != SPACE)
    starts = filled[np.searchsorted(filled, starts)]
    ends = filled[np.searchsorted(filled, ends) - 1] + 1
    return Spans(starts, ends, Column(np.zeros(len(starts), np.int32), Vocabulary([tag or ""])))
