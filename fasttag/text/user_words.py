"""Finds a user's words in text, and decides which of them win.

A word without a frequency always wins. The others compete with each other and with the model's
words, for a place on the likeliest path through the text under a unigram model.
"""

import re
from collections.abc import Container, Mapping

import numpy as np

from fasttag.corpus import Column, Strings, Vocabulary
from fasttag.corpus.codes import codes_of, joined
from fasttag.corpus.spans import Spans, without_overlaps
from fasttag.corpus.trie import Trie, best_path
from fasttag.helpers import Array, Mask, Offsets, offsets_of, ranges
from fasttag.text.borders import Verdict
from fasttag.text.raw import SPACE, Raw
from fasttag.text.segmenter_model import SegmenterModel

_TOTAL_FREQUENCY = 60e6  # that of jieba's own dictionary, so that its users' numbers carry over
_BENEFIT = 10  # for a word that a user chose, and so wants in a close case
_UNKNOWN_CHARACTER = -8.0
# No number or Latin word goes on past the first or the last character of such a word.
_HAS_FREE_EDGES = re.compile(r"[\u4e00-\u9fff](?:\S*[\u4e00-\u9fff])?")


class UserWords:
    def __init__(
        self,
        model: SegmenterModel,
        words: Mapping[str, str | None],
        patterns: Mapping[str, str | None],
        frequencies: Mapping[str, float],
        general: Container[str],
    ) -> None:
        """The `general` words leave to the model what it has learned to cut."""
        self.model = model
        self._patterns = dict(patterns)
        text, offsets = joined(list(words), "")
        codes = codes_of(text)
        self._trie = Trie(codes, offsets)
        self._tags = Vocabulary(sorted({"", *filter(None, [*words.values(), *patterns.values()])}))
        self._tag_ids = self._tags.find_all(Strings(tag or "" for tag in words.values()))

        counts = np.array([frequencies.get(word, np.nan) for word in words], float)
        self._always_wins = np.isnan(counts)
        self._is_forbidden = counts == 0
        self._is_general = np.array([word in general for word in words], bool)
        with np.errstate(divide="ignore"):
            self._scores = np.log10(
                counts * np.where(self._is_general, 1, _BENEFIT) / _TOTAL_FREQUENCY
            )
        self._is_forced = np.diff(offsets) > 1  # where it is on the path
        if self._is_general.any():
            is_met = model.has_met(model.alphabet.ids(codes), offsets)
            self._is_forced &= ~(self._is_general & is_met)

    def _spans(self, starts: Offsets, ends: Offsets, entries: Array) -> Spans:
        return Spans(starts, ends, Column(self._tag_ids[entries], self._tags))

    def plain_winners(self, text: str, with_tags: bool) -> list[tuple[int, int]] | None:
        """What `find` makes of one text, if all its matches simply win. Otherwise None."""
        if self._patterns and ("\n" in text or any(re.search(x, text) for x in self._patterns)):
            return None
        winners: list[tuple[int, int]] = []
        for start, end, entry in self._trie.matches_in(text):
            is_plain = self._always_wins[entry] and not (with_tags and self._tag_ids[entry])
            if not (is_plain and _HAS_FREE_EDGES.fullmatch(text, start, end)):
                return None
            if winners and winners[-1][0] == start:
                winners[-1] = start, end
            elif not winners or winners[-1][1] <= start:
                winners.append((start, end))
        return winners

    def find(self, raw: Raw, unbreakable: Mask) -> Verdict:
        """No match may cut what is `unbreakable`."""
        matches = np.array(self._trie.matches(raw.codes, raw.offsets, False))
        matches = matches[:, ~(unbreakable[matches[0]] | unbreakable[matches[1]])]
        parts = [self._spans(*matches[:, self._always_wins[matches[2]]])]
        for pattern, tag in self._patterns.items():
            found = _pattern_matches(pattern, tag, raw)
            parts.append(found.where(~(unbreakable[found.starts] | unbreakable[found.ends])))
        certain = without_overlaps(parts, self._tags)

        is_taken = np.zeros(len(raw.codes), bool)
        is_taken[ranges(certain.starts, certain.ends)[1]] = True
        taken_before = offsets_of(is_taken)
        is_free = taken_before[matches[0]] == taken_before[matches[1]]
        starts, ends, entries = matches[:, is_free & ~self._always_wins[matches[2]]]
        rivals = self._spans(starts, ends, entries)
        has_won, on_path = self._compete(raw, is_taken, rivals, self._scores[entries])

        forced = rivals.where(has_won & self._is_forced[entries])
        is_crossed = ~(on_path[starts] & on_path[ends]) & ~self._is_general[entries]
        is_crossed &= offsets_of(on_path)[ends] > offsets_of(on_path)[starts + 1]
        return Verdict(
            winners=without_overlaps([certain, forced], self._tags),
            tagged=_both(certain, rivals),
            banned=rivals.where(self._is_forbidden[entries] | is_crossed),
            on_path=on_path,
        )

    def _compete(self, raw: Raw, is_taken: Mask, rivals: Spans, scores: Array) -> tuple[Mask, Mask]:
        """Which rivals lie on the likeliest path, and where that has its borders."""
        size = len(raw.codes)
        on_path = np.ones(size + 1, bool)
        if not len(scores):
            return np.zeros(0, bool), on_path
        characters = self.model.alphabet.ids(raw.codes)
        characters[is_taken | (raw.kinds == SPACE)] = 0
        known = self.model.known_words(characters, raw.offsets)
        # A user's frequency replaces the model's.
        keys = known.starts * (size + 1) + known.ends
        known = known.where(~np.isin(keys, rivals.starts * (size + 1) + rivals.ends))

        places = np.arange(size)
        starts = np.concatenate([rivals.starts, known.starts, places])
        ends = np.concatenate([rivals.ends, known.ends, places + 1])
        all_scores = np.concatenate([scores, known.scores, np.full(size, _UNKNOWN_CHARACTER)])
        order = np.argsort(starts, kind="stable")
        chosen = np.zeros(len(order), bool)
        chosen[order] = best_path(starts[order], ends[order], all_scores[order], size)
        on_path[:size] = False
        on_path[starts[chosen]] = True
        return chosen[: len(scores)], on_path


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
