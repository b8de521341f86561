"""Builds zh-pinyin, from counted text, word frequencies and a masked language model's guesses."""

from collections import Counter
from collections.abc import Iterable
from functools import cache
from pathlib import Path

import numpy as np

import fasttag
from fasttag.corpus import Vocabulary
from fasttag.files.ngram_tables import END, MARKERS, START
from fasttag.files.saved import model_of, stored_options, with_model
from fasttag.helpers import Array
from fasttag.lm.ngrams import NGramModel
from scripts.chinese import gold, lists, text
from scripts.chinese.mixing import Mixture, mixed
from scripts.chinese.readings import readings
from scripts.chinese.scores import pinyin_accuracy
from scripts.chinese.sources import Counted, Guessed, Lookup
from scripts.chinese.spelling import CHARACTERS, HAN, clauses

_SHARES = {"news": 0.2, "open text": 0.06, "guesses": 0.74}
_BIGRAMS = 900_000
_TRIGRAMS = 120_000
_LEAST_DOUBT = 0.05  # the same syllables may also be other words
_ENDS = 0.15  # of all tokens, the ends of clauses
_LEAST_FREQUENCY = 100  # in a billion words
_LEAST_IN_NEWS = 2
_LEAST_IN_TEXT = 10
_LONGEST_DEFINED = 4


def vocabulary_of(news_text: list[list[str]], open_text: list[list[str]]) -> Vocabulary:
    news, counts = _counts(news_text), _counts(open_text)
    frequencies = lists.frequencies()
    words = {x for x in CHARACTERS if x.encode("gb2312", "ignore")}
    words |= {word for word, count in news.items() if count >= _LEAST_IN_NEWS or len(word) == 1}
    words |= {word for word, count in counts.items() if count >= _LEAST_IN_TEXT}
    words |= {word for word, count in frequencies.items() if count >= _LEAST_FREQUENCY}
    defined = (x.word for x in lists.cedict() if len(x.word) <= _LONGEST_DEFINED)
    words |= {word for word in defined if word in frequencies or word in counts}
    return Vocabulary([*MARKERS, *sorted(filter(HAN.fullmatch, words))])


def counted(sentences: list[list[str]], vocabulary: Vocabulary, min_count: list[int]) -> Counted:
    """Rare words are spelled out, which teaches it how new words are made."""
    words = set(vocabulary)
    spelled = [[y for x in clause for y in ([x] if x in words else x)] for clause in sentences]
    model = fasttag.LanguageModel(order=3, min_count=min_count).fit(
        list(filter(words.issuperset, spelled))
    )
    return Counted(model_of(model).tables, vocabulary)


def _counts(sentences: list[list[str]]) -> Counter[str]:
    return Counter(word for sentence in sentences for word in sentence)


def _word_probabilities(vocabulary: Vocabulary) -> Array:
    frequencies = lists.frequencies()
    found = np.array([frequencies.get(word, 0) for word in vocabulary], float)
    found *= (1 - _ENDS) / found.sum()
    found[[START, END]] = _ENDS
    return found


def guessed(frames: list[dict], vocabulary: Vocabulary, segmenter: fasttag.Segmenter) -> Guessed:
    """P(a b) is the mean of P(a) P(b follows a) and P(b) P(a precedes b), each over its frames."""
    ids = {word: k for k, word in enumerate(vocabulary)}
    probabilities = _word_probabilities(vocabulary)

    @cache
    def neighbour(piece: str, is_after: bool) -> int | None:
        if not HAN.match(piece):
            return END if is_after else START
        return ids.get(segmenter.cut(piece)[0 if is_after else -1])

    joint: Counter[int] = Counter()
    for word in filter(ids.__contains__, frames[0]):
        own = ids[word]
        for is_after in (False, True):
            for piece, share in _mean(x[word][is_after] for x in frames if word in x).items():
                if (other := neighbour(piece, is_after)) is not None:
                    first, second = (own, other) if is_after else (other, own)
                    joint[first * len(ids) + second] += probabilities[own] * share / 2
    return Guessed(
        probabilities, Lookup.sorted(np.array(list(joint)), np.array(list(joint.values())))
    )


def _mean(guesses: Iterable[dict[str, float]]) -> dict[str, float]:
    given = list(filter(None, guesses))
    totals: Counter[str] = Counter()
    for each in given:
        totals.update(each)
    return {piece: total / len(given) for piece, total in totals.items()}


def _doubts(usual_readings: list[str], probabilities: Array) -> Array:
    """For each word, the chance that two words that are read like it differ."""
    groups = np.unique(usual_readings, return_inverse=True)[1]
    shares = probabilities / np.bincount(groups, probabilities)[groups]
    return 1 - np.bincount(groups, shares**2)[groups] + _LEAST_DOUBT


def build(path: Path) -> str:
    from scripts.chinese.neighbours import guesses_by_frame  # only this needs PyTorch

    news = clauses((gold.daily("train") + gold.daily("dev")).words())
    segmenter = fasttag.load("zh-seg")
    lines = text.sentences("commonvoice") + text.sentences("wikipedia")
    open_text = clauses(segmenter.cut_many(lines))
    vocabulary = vocabulary_of(news, open_text)
    sources = {
        "news": counted(news, vocabulary, [1, 1]),
        "open text": counted(open_text, vocabulary, [1, 2]),
        "guesses": guessed(guesses_by_frame(), vocabulary, segmenter),
    }
    mixture = Mixture({sources[name]: share for name, share in _SHARES.items()})
    spoken = readings(filter(HAN.fullmatch, vocabulary), news)
    usual = [max(spoken[x], key=spoken[x].get) if spoken.get(x) else x for x in vocabulary]
    tables = mixed(
        mixture, vocabulary, _doubts(usual, mixture.words), _BIGRAMS, _TRIGRAMS
    ).rounded()
    model = fasttag.LanguageModel(order=3)
    model = with_model(model, NGramModel(tables, stored_options(model), {"shares": _SHARES}))
    fasttag.Pinyin(model, spoken).save(path)
    return f"{pinyin_accuracy(fasttag.load(path), gold.daily('test')):.2%} of characters right"
