"""Copies of labelled sentences as headlines, and with datelines. The task is "ner"."""

import calendar
import random
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from fasttag.teaching.sentences import Sentence
from scripts.name_swapping import Names

# The chance that a sentence gets each kind of copy.
_HEADLINE, _CAPITALS, _DATELINE = 0.12, 0.02, 0.004
_LONGEST_HEADLINE = 30  # tokens; a longer sentence is less often copied
_SMALL_WORDS = "a an and as at but by for from in into nor of on or the to with n't n’t"
_KEPT_SMALL = frozenset(_SMALL_WORDS.split())
_ARTICLES = frozenset(["a", "an", "the"])
_AGENCIES = "Reuters AP AFP UPI CNN Bloomberg Xinhua dpa PTI ANI IANS Yonhap Kyodo TASS"
_DASHES = ["-", "-", "--", "—", "–", ":"]


class Types(NamedTuple):
    """What a label set calls the parts of a dateline."""

    town: str
    date: str | None


def capitalised(word: str) -> str:
    return word[:1].upper() + word[1:]


def as_headline(sentence: Sentence, chance: random.Random) -> Sentence:
    """Some papers keep small words in lower case, and most drop articles and the final stop."""
    pairs = list(zip(sentence.words, sentence.labels["ner"], strict=True))
    kept_small = _KEPT_SMALL if chance.random() < 0.5 else frozenset()
    if len(pairs) > 1 and pairs[-1] == (".", "O") and chance.random() < 0.6:
        pairs.pop()
    if chance.random() < 0.4:
        pairs = [x for x in pairs if x[1] != "O" or x[0].lower() not in _ARTICLES] or pairs
    words = [word if word in kept_small else capitalised(word) for word, _ in pairs]
    return Sentence([capitalised(words[0]), *words[1:]], {"ner": [label for _, label in pairs]})


def with_dateline(
    sentence: Sentence, names: Names, types: Types, chance: random.Random
) -> Sentence:
    """Such as "LONDON, May 4 (Reuters) -"."""
    words: list[str] = []
    labels: list[str] = []

    def add(part: list[str], kind: str | None = None) -> None:
        words.extend(part)
        labels.extend(f"{'I' if k else 'B'}-{kind}" if kind else "O" for k in range(len(part)))

    add([word.upper() for word in chance.choice(names[types.town]).words], types.town)
    if chance.random() < 0.25:
        add([","])
        add(chance.choice(names[types.town]).words, types.town)
    if chance.random() < 0.3:
        month = chance.choice([calendar.month_abbr, calendar.month_name])[chance.randint(1, 12)]
        add([","])
        add([month, str(chance.randint(1, 28))], types.date)
    if chance.random() < 0.7:
        is_agency = chance.random() < 0.8
        add(["("])
        add(
            [chance.choice(_AGENCIES.split())] if is_agency else chance.choice(names["ORG"]).words,
            "ORG",
        )
        add([")"])
    add([chance.choice(_DASHES)])
    return Sentence(words + sentence.words, {"ner": labels + sentence.labels["ner"]})


def news_copies(
    sentences: Iterable[Sentence], names: Names, types: Types, chance: random.Random
) -> Iterator[Sentence]:
    for sentence in sentences:
        shortness = min(1, _LONGEST_HEADLINE / len(sentence.words)) ** 2
        if chance.random() < _HEADLINE * shortness:
            yield as_headline(sentence, chance)
        if chance.random() < _CAPITALS * shortness:
            headline = as_headline(sentence, chance)
            yield headline._replace(words=[word.upper() for word in headline.words])
        if chance.random() < _DATELINE:
            yield with_dateline(sentence, names, types, chance)
