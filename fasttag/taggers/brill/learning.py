"""Picks the rule that mends the most errors, applies it, and goes on."""

from collections.abc import Iterator

import numpy as np

from fasttag._constants import BRILL_EDGE
from fasttag.corpus import Batch, Vocabulary
from fasttag.helpers import Ids, require_memory
from fasttag.taggers.brill.rules import KINDS, STREAMS, Place, Rule
from fasttag.taggers.brill.text import Text, template_array
from fasttag.taggers.native import Learner

# Of rules with equal gains, the one from the earlier template wins.
_TEMPLATES = """
    tag[-1], tag[1], tag[-2], tag[2], tag[-2..-1], tag[1..2], tag[-3..-1], tag[1..3],
    tag[-1] tag[1], tag[-2] tag[-1], tag[1] tag[2],
    word[0], lower[-1], lower[1], lower[-2], lower[2], lower[-2..-1], lower[1..2],
    lower[0] tag[-1], lower[0] tag[1], lower[0] tag[2], lower[0] tag[-2..-1], lower[0] tag[1..2],
    lower[0] tag[-3..-1], lower[0] tag[1..3], lower[-1] tag[1], tag[-1] lower[1],
    lower[-1] lower[0], lower[0] lower[1], lower[0] tag[-1] tag[1], lower[0] tag[1] tag[2],
    shape[0] tag[-1], shape[0] tag[1], suffix2[0] tag[-1], suffix2[0] tag[1], suffix3[0]
"""
TEMPLATES = [tuple(filter(None, map(Place.parse, each.split()))) for each in _TEMPLATES.split(",")]
_TOKENS_PER_CALL = 1 << 15
_BYTES_PER_TOKEN = 600


def learn(batch: Batch, start: Ids, least_gain: int) -> Iterator[tuple[Rule, int]]:
    """Rules and their gains, in order. `start` has the initial tagger's labels."""
    size = _BYTES_PER_TOKEN * batch.token_count
    require_memory(size, "learning Brill rules", "Use a part of the corpus.")
    values = [batch.gold().vocabulary, *(Vocabulary() for _ in STREAMS)]
    text = Text(batch, start, values, grow=True)
    gold = np.full(text.borders[-1], BRILL_EDGE, np.int32)
    gold[text.places] = batch.gold().ids
    learner = Learner(text.streams, gold, template_array(TEMPLATES))
    for first in range(0, len(gold), _TOKENS_PER_CALL):
        learner.count(first, min(len(gold), first + _TOKENS_PER_CALL))
    while best := learner.best(least_gain):
        template, old, *ids, new = best[0]
        tests = zip(TEMPLATES[template], ids, strict=False)
        named = tuple(
            (x, None if k == BRILL_EDGE else values[KINDS.index(x.kind)][k]) for x, k in tests
        )
        yield Rule(values[0][old], values[0][new], named), best[1]
        learner.apply(best[0])
