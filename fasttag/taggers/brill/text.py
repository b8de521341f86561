"""A corpus as the streams of ids that Brill rules read."""

import numpy as np

from fasttag._constants import BRILL_EDGE, BRILL_OTHER, BRILL_REACH
from fasttag.corpus import Batch, Strings, Vocabulary
from fasttag.features.native import Describer
from fasttag.helpers import Ids, runs
from fasttag.taggers.brill.rules import KINDS, STREAMS, Place, Rule
from fasttag.taggers.model import TagsSentence
from fasttag.taggers.native import RuleTagger, apply_rules

_TOKENS_PER_RUN = 1 << 12  # all rules pass over a run while it is in the cache


def template_array(templates: list[tuple[Place, ...]]) -> Ids:
    array = np.full((len(templates), 3, 3), -1, np.int32)
    for row, places in zip(array, templates, strict=True):
        for test, (kind, first, last) in zip(row, places, strict=False):
            test[:] = KINDS.index(kind), first, last
    return array


def _describer() -> Describer:
    return Describer([(name, size, None) for name, size in STREAMS.values()])


class Text:
    def __init__(self, batch: Batch, labels: Ids, values: list[Vocabulary], grow: bool) -> None:
        """`values` numbers each kind's strings. With `grow` it takes in the corpus's."""
        self.borders = batch.offsets + BRILL_REACH * np.arange(1, len(batch) + 2)
        shifts = np.repeat(self.borders[:-1] - batch.offsets[:-1], np.diff(batch.offsets))
        self.places = np.arange(batch.token_count) + shifts
        self.streams = np.full((len(KINDS), self.borders[-1]), BRILL_EDGE, np.int32)
        self.streams[0, self.places] = labels
        words = batch.words
        attributes = _describer().describe_all(words.vocabulary)
        for stream, names, strings in zip(self.streams[1:], values[1:], attributes, strict=True):
            ids = names.add_all(strings) if grow else names.find_all(strings)
            stream[self.places] = (
                np.where(ids < 0, BRILL_OTHER, ids)[words.ids] if len(names) else BRILL_OTHER
            )


class RuleList:
    def __init__(self, rules: list[Rule], labels: Vocabulary) -> None:
        self._values = [labels, *(Vocabulary() for _ in STREAMS)]
        places = [tuple(place for place, _ in rule.tests) for rule in rules]
        self._templates = template_array(places)
        self._rules = np.zeros((len(rules), 6), np.int32)
        for k, (old, new, tests) in enumerate(rules):
            self._rules[k, [0, 1, 5]] = k, *labels.find_all(Strings([old, new]))
            value_ids = [self._id(place.kind, value) for place, value in tests]
            self._rules[k, 2 : 2 + len(tests)] = value_ids

    def __len__(self) -> int:
        return len(self._rules)

    def _id(self, kind: str, value: str | None) -> int:
        if value is None:
            return BRILL_EDGE
        return int(self._values[KINDS.index(kind)].add_all(Strings([value]))[0])

    def after(self, initial: TagsSentence) -> TagsSentence:
        return RuleTagger(initial, _describer(), self._values, self._templates, self._rules)

    def apply(self, batch: Batch, labels: Ids) -> Ids:
        text = Text(batch, labels, self._values, grow=False)
        for first, last in runs(text.borders, _TOKENS_PER_RUN):
            start, end = text.borders[[first, last]]
            apply_rules(
                text.streams, self._templates, self._rules, len(self._values[0]), start, end
            )
        return text.streams[0, text.places]
