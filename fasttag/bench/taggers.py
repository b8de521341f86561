"""Accuracy against speed, for every tagger and beam width, on a real corpus."""

import time
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

from fasttag.bench.decoders import shortest_time
from fasttag.corpus import Corpus
from fasttag.evaluation.scores import compare
from fasttag.files.saved import model_of
from fasttag.lattice import Beam
from fasttag.taggers import CRF, TAGGERS
from fasttag.taggers.scoring import ScoringTagger

_WIDTHS = [1, 2, 4, 16]
_TIMED = TAGGERS | {"crf2": (CRF, dict[str, object](order=2))}


class Result(NamedTuple):
    tagger: str
    beam: int | None  # None: the exact search
    accuracy: float
    tokens_per_second: float
    training_seconds: float


def time_taggers(train: Corpus, test: Corpus) -> Iterator[Result]:
    words = test.words()
    for name, (kind, options) in _TIMED.items():
        started = time.perf_counter()
        tagger = kind(**options).fit(train, threads=1)
        seconds = time.perf_counter() - started
        calls = {0: partial(tagger.tag_many, words, threads=1)}
        if isinstance(tagger, ScoringTagger):
            beams = {width: Beam(width=width) for width in _WIDTHS}
            beams[0] = Beam() if model_of(tagger).default_beam else None  # type: ignore[assignment]
            calls = {width: partial(calls[0], beam=beam) for width, beam in beams.items()}
        for width, call in calls.items():
            accuracy = compare(test, Corpus.from_sentences(words, call())).accuracy
            rate = test.token_count / shortest_time(call, budget=0.5)
            yield Result(name, width or None, accuracy, rate, seconds)
