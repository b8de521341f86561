"""The language model's interface."""

from __future__ import annotations

import math
import os
import re
import warnings
from collections.abc import Sequence
from dataclasses import dataclass, fields
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from fasttag.corpus.strings import Vocabulary
from fasttag.errors import FasttagError, LimitError
from fasttag.files.model_file import ModelFile
from fasttag.files.reading import FilePath
from fasttag.files.saved import Saved, with_options
from fasttag.helpers.arrays import Doubles, Ids, Offsets
from fasttag.helpers.memory import require_memory
from fasttag.helpers.options import (
    check_choice,
    check_count,
    check_number,
    check_unused,
    json_value,
)
from fasttag.helpers.threads import thread_count
from fasttag.lm.arpa import read_arpa, write_arpa
from fasttag.lm.counting import Counts, NGrams
from fasttag.lm.held_out import best_value, interpolation_weights
from fasttag.lm.smoothing import METHODS, Smoother, deleted_interpolation
from fasttag.lm.tables import END, HIGHEST_ORDER, NEVER, START, UNKNOWN, Tables
from fasttag.lm.text import SPACE, Text, units_of

_OWN_OPTIONS = dict.fromkeys(METHODS, ()) | {
    "add-k": ("k",),
    "absolute": ("discount",),
    "linear": ("discount",),
}
_SEARCHED = {"add-k": (1e-7, 10.0), "absolute": (0.01, 0.999), "linear": (0.001, 0.999)}
_EXACT_BAG, _LARGEST_BAG = 12, 256


class Perplexity(NamedTuple):
    """`tokens` counts the end of each sentence too. `perplexity_known` leaves out the `oov` tokens."""

    perplexity: float
    perplexity_known: float
    oov: int
    tokens: int


def names_arpa(path: FilePath) -> bool:
    return bool(re.search(r"\.arpa(\.(gz|bz2|xz))?$", os.fspath(path), re.IGNORECASE))


@dataclass(kw_only=True, eq=False)
class LanguageModel(Saved):
    """An n-gram model. A sentence is a str or a list of words; scores are base-10 logarithms.

    smoothing: kneser-ney, interpolation, katz, absolute, linear, good-turing, add-k or none.
    unit: "words" or "characters".
    min_count: n-grams above order 1 are dropped if they occur less often; or a number for each order.
    k: add-k's. Default: fitted on held-out text if there is any, else 1.
    discount: absolute discounting's b, or linear's alpha. Default: fitted, or from the counts.
    """

    _kind = "ngrams"

    order: int = 3
    smoothing: str = "kneser-ney"
    unit: str = "words"
    min_count: int | Sequence[int] = 1
    k: float | None = None
    discount: float | None = None

    def __post_init__(self) -> None:
        check_count("order", self.order, 1, HIGHEST_ORDER)
        check_choice("smoothing", self.smoothing, METHODS)
        check_choice("unit", self.unit, ["words", "characters"])
        given = self.min_count
        self._min_counts = [
            1,
            *(given if isinstance(given, Sequence) else [given] * (self.order - 1)),
        ]
        for count in self._min_counts:
            check_count("min_count", count)
        if len(self._min_counts) != self.order or sorted(self._min_counts) != self._min_counts:
            raise FasttagError(
                "min_count must be one number, or one for each order from 2 on that never falls"
            )
        check_unused(self, "smoothing", _OWN_OPTIONS)
        check_number("k", 1 if self.k is None else self.k, zero=False)
        check_number("discount", 0.5 if self.discount is None else self.discount, 1, zero=False)
        self._trained: Tables | None = None
        self._report: dict[str, Any] = {}

    @classmethod
    def from_arpa(
        cls, path: FilePath, *, unit: str = "words", encoding: str | None = None
    ) -> LanguageModel:
        tables = read_arpa(path, encoding)
        model = cls(order=len(tables.levels), unit=unit)
        model._trained, model._report = tables, {"source": "ARPA"}
        return model

    def fit(self, text: Text, *, held_out: Text | None = None) -> LanguageModel:
        """`held_out` fits the parameters of add-k, absolute, linear and interpolation."""
        words, offsets = units_of(text, self.unit)
        if not len(words.ids):
            raise FasttagError("no training tokens")
        require_memory(
            (70 + 40 * self.order) * len(words.ids),
            f"counting {len(words.ids):,} tokens",
            "Use less text, or a lower order.",
        )
        return self._learn(NGrams.of(words, offsets, self.order), held_out)

    def _learn(self, counts: NGrams, held_out: Text | None) -> LanguageModel:
        vocabulary, levels = counts
        parameters = self._parameters(vocabulary, levels, held_out)
        self._trained = Tables(
            vocabulary, Smoother(self.smoothing, levels, parameters, self._min_counts).tables()
        )
        self._report = {
            "tokens": counts.tokens,
            "parameters": [x for x in parameters if x is not None],
        }
        return self

    def score(self, sentence: str | Sequence[str]) -> float:
        """Its log10 probability, from <s> to </s>."""
        return float(self.score_many([sentence], threads=1)[0])

    def score_many(self, sentences: Text, *, threads: int | None = None) -> Doubles:
        ids, offsets = self._ids(sentences)
        return np.add.reduceat(
            self._scores(ids, offsets, threads), offsets[:-1] + np.arange(len(offsets) - 1)
        )

    def evaluate(self, text: Text, *, threads: int | None = None) -> Perplexity:
        ids, offsets = self._ids(text)
        if not len(ids):
            raise FasttagError("no tokens to score")
        offsets = np.unique(offsets)
        scores, known = (
            self._scores(ids, offsets, threads),
            np.insert(ids, offsets[1:], END) != UNKNOWN,
        )
        with np.errstate(over="ignore"):
            of_all, of_known = (float(10 ** -x.mean()) for x in (scores, scores[known]))
        return Perplexity(of_all, of_known, int((~known).sum()), len(scores))

    def next_words(
        self, history: str | Sequence[str], *, top: int | None = None, start: bool = True
    ) -> dict[str, float]:
        """Each word's probability after `history`, the likeliest first, with <unk> and </s>.

        `start` says whether the history opens a sentence.
        """
        shares = self._next([START] * start + self._ids([history])[0].tolist())
        order = np.argsort(-shares, kind="stable")
        return {
            self._tables.vocabulary[k]: float(shares[k])
            for k in order[order != START][:top].tolist()
        }

    def sample(self, count: int = 1, *, seed: int = 0, max_length: int = 200) -> list[str]:
        """Random sentences, without <unk>."""
        random, sentences = np.random.RandomState(seed), []
        for _ in range(count):
            history = [START]
            while len(history) <= max_length and history[-1] != END:
                totals = np.cumsum(self._next(history[-self.order :])[END:])
                history.append(
                    END + int(np.searchsorted(totals[:-1], random.uniform(0, totals[-1]), "right"))
                )
            sentences.append(
                self._as_text([self._tables.vocabulary[k] for k in history if k > END])
            )
        return sentences

    def reorder(self, words: str | Sequence[str], *, beam: int = 2000) -> list[str]:
        """The likeliest order of these words: exact for up to 12, and by a beam search beyond."""
        check_count("beam", beam, 1, 100_000)
        bag, _ = units_of([words], self.unit)
        if len(bag.ids) > _LARGEST_BAG:
            raise LimitError(
                f"found {len(bag.ids):,} words, but at most {_LARGEST_BAG} can be reordered"
            )
        # Sorted first, so that ties do not give away the order in which the words came.
        bag = bag.sorted()
        bag.ids.sort()
        places = self._tables.machine.best_order(
            self._tables.ids_of(bag).tolist(), beam * (len(bag.ids) > _EXACT_BAG)
        )
        return [bag.vocabulary[bag.ids[k]] for k in places]

    def save(self, path: FilePath) -> None:
        """As ARPA if the name ends in .arpa, perhaps with .gz, .bz2 or .xz after that."""
        if not names_arpa(path):
            return super().save(path)
        if self.smoothing == "none":
            warnings.warn(
                "ARPA has no exact form for a probability of 0: it is written as 1e-99",
                stacklevel=2,
            )
        return write_arpa(self._tables, path)

    def info(self) -> dict[str, Any]:
        options = {field.name: json_value(getattr(self, field.name)) for field in fields(self)}
        sizes = [len(level.words) for level in self._tables.levels]
        return {
            "kind": self._kind,
            "options": options,
            "ngrams": sizes,
            "training": dict(self._report),
        }

    @property
    def _tables(self) -> Tables:
        if self._trained is None:
            raise FasttagError("this LanguageModel is not trained: call fit first")
        return self._trained

    def _as_text(self, units: list[str]) -> str:
        return " ".join(units) if self.unit == "words" else "".join(units).replace(SPACE, " ")

    def _ids(self, text: Text) -> tuple[Ids, Offsets]:
        words, offsets = units_of(text, self.unit)
        return self._tables.ids_of(words), offsets

    def _scores(self, ids: Ids, offsets: Offsets, threads: int | None) -> Doubles:
        scores = self._tables.machine.score(ids, offsets, thread_count(threads)).astype(float)
        if self.smoothing == "none":
            scores[scores < NEVER / 2] = -math.inf
        return scores

    def _next(self, history: list[int]) -> Doubles:
        scores = self._tables.machine.next_scores(history, len(self._tables.vocabulary)).astype(
            float
        )
        return np.where(scores < NEVER / 2, 0, 10**scores)

    def _parameters(
        self, vocabulary: Vocabulary, levels: list[Counts], held_out: Text | None
    ) -> Sequence[float | None]:
        given = self.k or self.discount
        usual = deleted_interpolation(levels) if self.smoothing == "interpolation" else None
        if held_out is None:
            return usual or [given] * self.order
        words, offsets = units_of(held_out, self.unit)
        if not len(words.ids):
            raise FasttagError("the held-out text has no tokens")
        ids, offsets = Tables(vocabulary, []).ids_of(words), np.unique(offsets)
        if usual:
            return interpolation_weights(levels, usual, ids, offsets)
        if given or self.smoothing not in _SEARCHED:
            raise FasttagError(f"{self.smoothing} has no parameter left to fit on held-out text")

        def likelihood(orders: slice, value: float) -> float:
            values[orders] = [value] * len(values[orders])
            tables = Tables(
                vocabulary, Smoother(self.smoothing, levels, values, self._min_counts).tables()
            )
            return float(tables.machine.score(ids, offsets, 1).sum(dtype=float))

        # One k serves all orders; each order has a discount of its own.
        values: list[float | None] = [None] * self.order
        groups = (
            [slice(None)]
            if self.smoothing == "add-k"
            else [slice(n, n + 1) for n in range(self.order)]
        )
        for orders in groups:
            best = best_value(partial(likelihood, orders), *_SEARCHED[self.smoothing])
            values[orders] = [best] * len(values[orders])
        return values

    def _to_file(self) -> ModelFile:
        file = ModelFile(self.info())
        self._tables.put(file)
        return file

    @classmethod
    def _from_file(cls, file: ModelFile) -> LanguageModel:
        model = with_options(cls, file)
        model._trained, model._report = Tables.get(file, model.order), file.value("training", dict)
        model._trained.machine  # noqa: B018 - built now, so that no thread waits for it
        return model
