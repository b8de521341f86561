"""The native contest between a user's words and the model's, against a plain reference."""

import math
from functools import cache

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from fasttag.segmenting.native import Contest
from fasttag.segmenting.word_index import ENTRY, WordIndex
from fasttag.strings.codes import codes_of, joined
from fasttag.strings.native import Trie

WORDS = st.text("ab", min_size=1, max_size=7)
SCORES = st.sampled_from([-math.inf, -16.0, -8.0, -4.0, -2.0, -1.0])  # so that ties are common
# Whether it is listed, its tag, its score, and whether it is general and forced.
ENTRIES = st.tuples(st.booleans(), st.just(0), SCORES, st.booleans(), st.booleans())


def plain_contest(text, users, known):
    """The forced words, the banned words and the path's borders."""
    spans = [(a, b) for a in range(len(text)) for b in range(a + 1, len(text) + 1)]
    rivals = {(a, b): users[text[a:b]] for a, b in spans if users.get(text[a:b], [False])[0]}
    others = [(a, b) for a, b in spans if text[a:b] in known and (a, b) not in rivals]

    @cache
    def best_from(start):
        if start == len(text):
            return 0, []
        choices = [(b, entry[2], entry[4]) for (a, b), entry in rivals.items() if a == start]
        choices += [(b, known[text[a:b]], False) for a, b in others if a == start]
        choices += [(start + 1, -8, False)]
        end, score, is_forced = max(choices, key=lambda x: x[1] + best_from(x[0])[0])
        return score + best_from(end)[0], [(start, end, is_forced), *best_from(end)[1]]

    path = best_from(0)[1]
    borders = {0, *(end for _, end, _ in path)}
    banned = set()
    for (start, end), (_, _, score, is_general, _) in rivals.items():
        is_crossed = not {start, end} <= borders and borders & set(range(start + 1, end))
        if score == -math.inf or (is_crossed and not is_general):
            banned.add((start, end))
    return {(start, end) for start, end, is_forced in path if is_forced}, banned, borders


@settings(max_examples=300, deadline=None)
@given(
    st.text("ab", min_size=1, max_size=20),
    st.dictionaries(WORDS, ENTRIES, max_size=20),
    st.dictionaries(WORDS, ENTRIES, max_size=2),
    st.dictionaries(WORDS, SCORES, min_size=1, max_size=20),
)
def test_the_contest_equals_its_reference(text, earlier, later, known):
    index, users = WordIndex(), {}
    for changes in (earlier, later):
        users.update(changes)
        index = index.updated(changes, lambda words: np.array([users[x] for x in words], ENTRY))
    spelled, offsets = joined(list(known), "")
    contest = Contest(index.levels, codes_of(text), np.zeros(len(text) + 1, bool))
    trie, scores = Trie(codes_of(spelled), offsets), np.array(list(known.values()))
    forced, banned, on_path = contest.decide(trie, codes_of(text), scores)
    found = set(map(tuple, forced)), set(map(tuple, banned)), set(np.flatnonzero(on_path))
    assert found == plain_contest(text, users, known)
