"""Copies of sentences that have entities, from which a model learns more than from the original."""

import random
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import pairwise

from fasttag.teaching.sentences import Sentence
from scripts.languages import treebanks
from scripts.languages.descriptions import Language
from scripts.name_swapping import Names, with_other_names

# The chance that a sentence gets each kind of copy.
_LOWER_CASED = 0.03
_CONTRACTED = 0.2
_Contractions = dict[tuple[str, ...], str]


def _contractions(language: Language) -> _Contractions:
    """The pairs of words that are mostly written as one token, in lower case."""
    pairs: Counter[tuple[str, ...]] = Counter()
    merged: Counter[tuple[tuple[str, ...], str]] = Counter()
    for entry in treebanks.by_source(language)[treebanks.OWN]:
        words = [word.lower() for word in entry.values("form")]
        pairs.update(pairwise(words))
        for row in entry.rows:
            first, _, last = row[0].partition("-")
            if last:
                merged[tuple(words[int(first) - 1 : int(last)]), row[1].lower()] += 1
    return {pair: form for (pair, form), count in merged.items() if 2 * count > pairs[pair] > 0}


def _contracted(sentence: Sentence, contractions: _Contractions) -> Sentence:
    """As a file of tokens has it, if it does not follow Universal Dependencies."""
    words: list[str] = []
    labels: list[str] = []
    for word, label in zip(sentence.words, sentence.labels["ner"], strict=True):
        form = words and contractions.get((words[-1].lower(), word.lower()))
        if form and label[0] != "B":
            words[-1] = form.capitalize() if words[-1].istitle() else form
        else:
            words.append(word)
            labels.append(label)
    return Sentence(words, {"ner": labels})


def has_names(sentence: Sentence) -> bool:
    return set(sentence.labels["ner"]) != {"O"}


def with_copies(
    language: Language, sentences: Iterable[Sentence], names: Names | None = None
) -> Iterator[Sentence]:
    """With `names`, a sentence that has entities also gets a copy with others in their places."""
    chance, contractions = random.Random(0), _contractions(language)
    for sentence in sentences:
        versions = [sentence]
        if names and has_names(sentence):
            versions.append(with_other_names(sentence, names, chance))
        for each in versions:
            yield _contracted(each, contractions) if chance.random() < _CONTRACTED else each
        if language.has_spaces and chance.random() < _LOWER_CASED:
            yield sentence.lower_cased()
