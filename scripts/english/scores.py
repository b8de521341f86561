"""The sets on which the English models, their teacher and their peer are scored."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import fasttag
from fasttag.teaching.sentences import Sentence
from scripts.english import gold

# Gives the labels of one task for sentences of words.
Labeller = Callable[[str, list[list[str]]], list[list[str]]]


class ScoredSet(NamedTuple):
    name: str
    task: str
    sentences: list[Sentence]

    def score(self, labeller: Labeller) -> float:
        """Accuracy, or F1 for entities. Tokens whose true label is unknown count as O."""
        words = [x.words for x in self.sentences]
        truth = [x.labels[self.task] for x in self.sentences]
        found = [
            [guess if label else "O" for guess, label in zip(guesses, labels, strict=True)]
            for guesses, labels in zip(labeller(self.task, words), truth, strict=True)
        ]
        truth = [[label or "O" for label in labels] for labels in truth]
        result = fasttag.compare(*(fasttag.Corpus.from_sentences(words, x) for x in (truth, found)))
        return result.f1 if self.task == "ner" else result.accuracy


def scored_sets(part: str) -> Iterator[ScoredSet]:
    """`part` is "dev", for making choices, or "test"."""
    is_dev = part == "dev"
    travel = gold.gum("dev" if is_dev else "train", unseen=True)
    for task in ("upos", "xpos"):
        yield ScoredSet("EWT", task, gold.ewt(part))
        yield ScoredSet("EWT in lower case", task, [x.lower_cased() for x in gold.ewt(part)])
        yield ScoredSet("travel guides (GUM)", task, travel)
    politics = gold.entities("crossner", "politics")
    half = len(politics) // 2
    yield ScoredSet("EWT", "ner", gold.uner(part))
    yield ScoredSet("EWT in lower case", "ner", [x.lower_cased() for x in gold.uner(part)])
    yield ScoredSet("politics (CrossNER)", "ner", politics[:half] if is_dev else politics[half:])
    yield ScoredSet("tweets (BTC)", "ner", gold.entities("btc", part))
    if not is_dev:
        yield ScoredSet("YouTube comments (WNUT-17)", "ner", gold.entities("wnut17", "dev"))
