"""python-crfsuite, with a feature function of the usual kind."""

from collections.abc import Callable
from itertools import groupby
from pathlib import Path

import pycrfsuite

import fasttag
from benchmarks.measure import limited, timed
from benchmarks.tagging import Sentences

NAME = "python-crfsuite"
Features = Callable[[list[str]], list[list[str]]]
_OPTIONS = {"lbfgs": {"c1": 0.05, "c2": 0.05, "max_iterations": 100}, "ap": {"max_iterations": 10}}


def _shape(word: str) -> str:
    marks = [
        "X" if c.isupper() else "x" if c.isalpha() else "d" if c.isdigit() else c for c in word
    ]
    return "".join([mark for mark, _ in groupby(marks)])


def word_features(words: list[str]) -> list[list[str]]:
    lower = ["<s>"] * 2 + [word.lower() for word in words] + ["</s>"] * 2
    shapes = ["<s>"] + [_shape(word) for word in words] + ["</s>"]
    result = []
    for t, word in enumerate(words):
        before, own, after = lower[t + 1 : t + 4]
        features = ["B", f"W{word}", f"L{own}", f"a{lower[t]}", f"b{before}", f"c{after}"]
        features += [f"d{lower[t + 4]}", f"e{before} {own}", f"f{own} {after}"]
        features += [f"g{shapes[t]}", f"h{shapes[t + 1]}", f"i{shapes[t + 2]}"]
        features += ["j" + " ".join(shapes[t : t + 3]), f"k{before[-3:]}", f"l{after[-3:]}"]
        features += [f"s{own[-size:]}" for size in range(1, min(5, len(own)) + 1)]
        features += [f"p{own[:size]}" for size in range(1, min(4, len(own)) + 1)]
        result.append(features)
    return result


def train(
    corpus: fasttag.Corpus,
    model: Path,
    features: Features = word_features,
    algorithm: str = "lbfgs",
) -> float:
    """Returns the seconds from a corpus in memory to the saved model."""

    def work() -> None:
        trainer = pycrfsuite.Trainer(algorithm, _OPTIONS[algorithm], verbose=False)
        for words, labels in zip(corpus.words(), corpus.labels(), strict=True):
            trainer.append(features(words), labels)
        trainer.train(str(model))

    return limited(lambda: timed(work)[1])


def tag(
    model: Path, sentences: Sentences, features: Features = word_features
) -> tuple[Sentences, float]:
    def work() -> tuple[Sentences, float]:
        tagger = pycrfsuite.Tagger()
        tagger.open(str(model))
        return timed(lambda: [tagger.tag(features(words)) for words in sentences])

    return limited(work)
