"""python-crfsuite, with a feature function of the usual kind."""

from collections.abc import Callable
from itertools import groupby
from pathlib import Path

import pycrfsuite

NAME = "python-crfsuite"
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
    words: list[list[str]], labels: list[list[str]], model: Path, algorithm: str = "lbfgs"
) -> None:
    trainer = pycrfsuite.Trainer(algorithm, _OPTIONS[algorithm], verbose=False)
    for sentence, own_labels in zip(words, labels, strict=True):
        trainer.append(word_features(sentence), own_labels)
    trainer.train(str(model))


def opened(model: Path) -> Callable[[list[str]], list[str]]:
    tagger = pycrfsuite.Tagger()
    tagger.open(str(model))
    return lambda words: tagger.tag(word_features(words))
