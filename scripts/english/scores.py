"""The sets on which the English models, their teacher and their peer are scored."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import fasttag
from fasttag.corpus import batch_of
from fasttag.teaching.sentences import Sentence
from scripts.english import gold
from scripts.english.conventions import in_three_types
from scripts.english.news_copies import capitalised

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


def three_types_by(tagger: fasttag.CRF) -> Labeller:
    """Whether the tagger has those or spaCy's eighteen."""

    def labels(task: str, words: list[list[str]]) -> list[list[str]]:
        found = tagger.tag_corpus(fasttag.Corpus.from_sentences(words))
        return (
            in_three_types(batch_of(found)).label_lists()
            if "B-GPE" in tagger.labels
            else found.labels()
        )

    return labels


def _in_title_case(sentence: Sentence) -> Sentence:
    return sentence._replace(words=list(map(capitalised, sentence.words)))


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
    yield ScoredSet("EWT in title case", "ner", list(map(_in_title_case, gold.uner(part))))
    yield ScoredSet("politics (CrossNER)", "ner", politics[:half] if is_dev else politics[half:])
    yield ScoredSet("tweets (BTC)", "ner", gold.entities("btc", part))
    if not is_dev:
        yield ScoredSet("YouTube comments (WNUT-17)", "ner", gold.entities("wnut17", "dev"))
