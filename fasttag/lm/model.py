"""The language model's interface."""

from __future__ import annotations

import os
import re
import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from fasttag.corpus import Vocabulary
from fasttag.errors import FasttagError, LimitError
from fasttag.files.compression import ANY_SUFFIX
from fasttag.files.model_file import ModelFile
from fasttag.files.ngram_tables import END, HIGHEST_ORDER, START, UNKNOWN, Tables
from fasttag.files.reading import FilePath
from fasttag.files.saved import Trainable, stored_options, with_model, with_options
from fasttag.helpers import Doubles, require_memory
from fasttag.helpers.options import check_choice, check_count, check_number, check_unused
from fasttag.lm.arpa import read_arpa, write_arpa
from fasttag.lm.counting import Counts, NGrams
from fasttag.lm.held_out import best_value, interpolation_weights
from fasttag.lm.ngrams import NGramModel
from fasttag.lm.smoothing import METHODS, Smoother, deleted_interpolation
from fasttag.lm.text import Text, units_of

_OWN_OPTIONS: dict[str, list[str]] = {method: [] for method in METHODS}
_OWN_OPTIONS |= {"add-k": ["k"], "absolute": ["discount"], "linear": ["discount"]}
_SEARCHED = {"add-k": (1e-7, 10.0), "absolute": (0.01, 0.999), "linear": (0.001, 0.999)}
_EXACT_BAG, _LARGEST_BAG = 12, 256


class Perplexity(NamedTuple):
    """What `LanguageModel.evaluate` found.

    Attributes:
        perplexity: That of all tokens.
        perplexity_known: That without the unknown words.
        oov: The number of unknown words.
        tokens: The number of tokens, in which the end of each sentence counts too.

    Example:
        >>> import fasttag
        >>> model = fasttag.LanguageModel(order=2, smoothing="interpolation")
        >>> model = model.fit(["the dog runs", "the dog sleeps", "the cat runs"])
        >>> found = model.evaluate(["the bird runs"])
        >>> found.tokens, found.oov
        (4, 1)
    """

    perplexity: float
    perplexity_known: float
    oov: int
    tokens: int


def names_arpa(path: FilePath) -> bool:
    return bool(re.search(rf"\.arpa({ANY_SUFFIX})?$", os.fspath(path), re.IGNORECASE))


@dataclass(kw_only=True, eq=False)
class LanguageModel(Trainable[NGramModel]):
    """An n-gram model. A sentence is a str or a list of words, and scores are base-10 logarithms.

    Args:
        order: The length of the longest n-grams.
        smoothing: "kneser-ney", "interpolation", "katz", "absolute", "linear", "good-turing",
            "add-k" or "none".
        unit: "words" or "characters".
        min_count: N-grams above order 1 are dropped if they occur less often. A list gives a number
            for each order.
        k: What add-k adds. By default it is fitted on held-out text if there is any, and is 1
            otherwise.
        discount: That of absolute or linear discounting. By default it is fitted on held-out text,
            or estimated from the counts.

    Raises:
        FasttagError: If an option is out of range.

    Example:
        >>> import fasttag
        >>> model = fasttag.LanguageModel(order=2, smoothing="interpolation")
        >>> model = model.fit(["the dog runs", "the dog sleeps", "the cat runs"])
        >>> model.score("the dog runs") > model.score("runs dog the")
        True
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
        for count in self._min_counts:
            check_count("min_count", count)
        if len(self._min_counts) != self.order or sorted(self._min_counts) != self._min_counts:
            raise FasttagError(
                "min_count must be one number, or one for each order from 2 on that never falls"
            )
        check_unused(self, "smoothing", _OWN_OPTIONS)
        check_number("k", 1 if self.k is None else self.k, zero=False)
        check_number("discount", 0.5 if self.discount is None else self.discount, 1, zero=False)

    @property
    def _min_counts(self) -> list[int]:
        given = self.min_count
        return [1, *(given if isinstance(given, Sequence) else [given] * (self.order - 1))]

    def _acts_at_once(self, option: str) -> bool:
        return option == "unit" and self._model.report.get("source") == "ARPA"  # it names no unit

    @classmethod
    def from_arpa(
        cls, path: FilePath, *, unit: str = "words", encoding: str | None = None
    ) -> LanguageModel:
        """Read an ARPA file.

        Args:
            path: The file, which may be compressed.
            unit: "words" or "characters".
            encoding: The name of a codec. By default it is recognised.

        Returns:
            The model.

        Raises:
            FormatError: If the file breaks the format. The message names the line.

        Example:
            >>> import fasttag
            >>> model = fasttag.LanguageModel(order=2, smoothing="interpolation")
            >>> model = model.fit(["the dog runs", "the dog sleeps", "the cat runs"])
            >>> model.save("tiny.arpa")
            >>> fasttag.LanguageModel.from_arpa("tiny.arpa").order
            2
        """
        tables = read_arpa(path, encoding)
        model = cls(order=len(tables.levels), unit=unit)
        return with_model(model, NGramModel(tables, stored_options(model), {"source": "ARPA"}))

    def fit(self, text: Text, *, held_out: Text | None = None) -> LanguageModel:
        """Count the n-grams of a text, and smooth the counts.

        Args:
            text: An iterable of sentences, or a Corpus.
            held_out: Other text, on which the parameters of add-k, absolute, linear and
                interpolation are fitted.

        Returns:
            This model.

        Raises:
            FasttagError: If the text is empty.

        Example:
            >>> import fasttag
            >>> model = fasttag.LanguageModel(order=2, smoothing="interpolation")
            >>> model = model.fit(["the dog runs", "the dog sleeps", "the cat runs"])
            >>> list(model.next_words("the", top=1))
            ['dog']
        """
        checked = replace(self)
        words, offsets = units_of(text, self.unit)
        if not len(words.ids):
            raise FasttagError("no training tokens")
        size = (70 + 40 * self.order) * len(words.ids)
        remedy = "Use less text, or a lower order."
        require_memory(size, f"counting {len(words.ids):,} tokens", remedy)
        return with_model(self, smoothed(checked, NGrams.of(words, offsets, self.order), held_out))

    def score(self, sentence: str | Sequence[str]) -> float:
        """Score one sentence, from <s> to </s>.

        Args:
            sentence: A str, or a list of words.

        Returns:
            Its log10 probability.

        Raises:
            FasttagError: If the model is not trained.

        Example:
            >>> import fasttag
            >>> model = fasttag.LanguageModel(order=2, smoothing="interpolation")
            >>> model = model.fit(["the dog runs", "the dog sleeps", "the cat runs"])
            >>> round(model.score("the dog runs"), 2)
            -1.16
        """
        return float(self.score_many([sentence], threads=1)[0])

    def score_many(self, sentences: Text, *, threads: int | None = None) -> Doubles:
        """Score many sentences.

        Args:
            sentences: An iterable of sentences, or a Corpus.
            threads: How many threads to use. Default: one for each core.

        Returns:
            An array with the log10 probability of each.

        Raises:
            FasttagError: If the model is not trained.

        Example:
            >>> import fasttag
            >>> model = fasttag.LanguageModel(order=2, smoothing="interpolation")
            >>> model = model.fit(["the dog runs", "the dog sleeps", "the cat runs"])
            >>> model.score_many(["the dog runs", ["the", "cat"]]).round(2).tolist()
            [-1.16, -1.88]
        """
        ids, offsets = self._model.ids(sentences)
        scores = self._model.scores(ids, offsets, threads)
        return np.add.reduceat(scores, offsets[:-1] + np.arange(len(offsets) - 1))

    def evaluate(self, text: Text, *, threads: int | None = None) -> Perplexity:
        """Measure the perplexity of a text.

        Args:
            text: An iterable of sentences, or a Corpus.
            threads: How many threads to use. Default: one for each core.

        Returns:
            The perplexity, with and without unknown words.

        Raises:
            FasttagError: If the model is not trained.

        Example:
            >>> import fasttag
            >>> model = fasttag.LanguageModel(order=2, smoothing="interpolation")
            >>> model = model.fit(["the dog runs", "the dog sleeps", "the cat runs"])
            >>> round(model.evaluate(["the cat sleeps"]).perplexity, 1)
            3.8
        """
        ids, offsets = self._model.ids(text)
        if not len(ids):
            raise FasttagError("no tokens to score")
        offsets = np.unique(offsets)
        scores = self._model.scores(ids, offsets, threads)
        known = np.insert(ids, offsets[1:], END) != UNKNOWN
        with np.errstate(over="ignore"):
            of_all, of_known = (float(10 ** -x.mean()) for x in (scores, scores[known]))
        return Perplexity(of_all, of_known, int((~known).sum()), len(scores))

    def next_words(
        self, history: str | Sequence[str], *, top: int | None = None, start: bool = True
    ) -> dict[str, float]:
        """Predict the next word.

        Args:
            history: The words so far.
            top: How many words to list. Default: all.
            start: Whether the history opens a sentence.

        Returns:
            Each word's probability, the likeliest first. The words include <unk> and </s>.

        Raises:
            FasttagError: If the model is not trained.

        Example:
            >>> import fasttag
            >>> model = fasttag.LanguageModel(order=2, smoothing="interpolation")
            >>> model = model.fit(["the dog runs", "the dog sleeps", "the cat runs"])
            >>> list(model.next_words("the", top=2))
            ['dog', 'cat']
        """
        model = self._model
        shares = model.next_probabilities([START] * start + model.ids([history])[0].tolist())
        order = np.argsort(-shares, kind="stable")
        shown = order[order != START][:top].tolist()
        return {model.tables.vocabulary[k]: float(shares[k]) for k in shown}

    def sample(self, count: int = 1, *, seed: int = 0, max_length: int = 200) -> list[str]:
        """Draw random sentences. They never hold <unk>.

        Args:
            count: How many sentences to draw.
            seed: Decides the sentences.
            max_length: The most words in a sentence.

        Returns:
            The sentences.

        Raises:
            FasttagError: If the model is not trained.

        Example:
            >>> import fasttag
            >>> fasttag.LanguageModel(smoothing="none").fit(["the dog runs"]).sample(2)
            ['the dog runs', 'the dog runs']
        """
        model, random, sentences = self._model, np.random.RandomState(seed), []
        for _ in range(count):
            history = [START]
            while len(history) <= max_length and history[-1] != END:
                recent = history[-len(model.tables.levels) :]
                totals = np.cumsum(model.next_probabilities(recent)[END:])
                drawn = np.searchsorted(totals[:-1], random.uniform(0, totals[-1]), "right")
                history.append(END + int(drawn))
            units = [model.tables.vocabulary[k] for k in history if k > END]
            sentences.append(model.as_text(units))
        return sentences

    def reorder(self, words: str | Sequence[str], *, beam: int = 2000) -> list[str]:
        """Put words in their likeliest order. The search is exact for up to 12 words.

        Args:
            words: The words, in any order.
            beam: The width of the search for more than 12 words.

        Returns:
            The same words.

        Raises:
            LimitError: If there are more than 256 words.

        Example:
            >>> import fasttag
            >>> model = fasttag.LanguageModel(order=2, smoothing="interpolation")
            >>> model = model.fit(["the dog runs", "the dog sleeps", "the cat runs"])
            >>> model.reorder("runs the cat")
            ['the', 'cat', 'runs']
        """
        check_count("beam", beam, 1, 100_000)
        bag, _ = units_of([words], self._model.options["unit"])
        if len(bag.ids) > _LARGEST_BAG:
            raise LimitError(
                f"found {len(bag.ids):,} words, but at most {_LARGEST_BAG} can be reordered"
            )
        # Sorted first, so that ties do not give away the order in which the words came.
        bag = bag.sorted()
        bag.ids.sort()
        tables = self._model.tables
        width = beam if len(bag.ids) > _EXACT_BAG else 0
        places = tables.machine.best_order(tables.ids_of(bag).tolist(), width)
        return [bag.vocabulary[bag.ids[k]] for k in places]

    def save(self, path: FilePath) -> None:
        """Write the model to one file, which `fasttag.load` opens.

        Args:
            path: The file's name. One that ends in .arpa, .arpa.gz, .arpa.bz2 or .arpa.xz gets the
                ARPA format.

        Raises:
            FasttagError: If the model is not trained, or ARPA cannot hold one of its words.
            OSError: If the file cannot be written.

        Example:
            >>> import fasttag
            >>> model = fasttag.LanguageModel(order=2, smoothing="interpolation")
            >>> model = model.fit(["the dog runs", "the dog sleeps", "the cat runs"])
            >>> model.save("tiny.arpa.gz")
            >>> fasttag.load("tiny.arpa.gz").reorder("runs the cat")
            ['the', 'cat', 'runs']
        """
        if not names_arpa(path):
            return super().save(path)
        if self._model.options["smoothing"] == "none":
            note = "ARPA has no exact form for a probability of 0: it is written as 1e-99"
            warnings.warn(note, stacklevel=2)
        return write_arpa(self._model.tables, path)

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
            smoother = Smoother(self.smoothing, levels, values, self._min_counts)
            tables = Tables(vocabulary, smoother.tables())
            return float(tables.machine.score(ids, offsets, 1).sum(dtype=float))

        # One k serves all orders; each order has a discount of its own.
        values: list[float | None] = [None] * self.order
        groups = [slice(n, n + 1) for n in range(self.order)]
        if self.smoothing == "add-k":
            groups = [slice(None)]
        for orders in groups:
            best = best_value(partial(likelihood, orders), *_SEARCHED[self.smoothing])
            values[orders] = [best] * len(values[orders])
        return values

    @classmethod
    def _from_file(cls, file: ModelFile) -> LanguageModel:
        model = with_options(cls, file)
        tables = Tables.get(file, model.order)
        tables.machine  # noqa: B018 - built now, so that no thread waits for it
        report = file.value("training", dict)
        return with_model(model, NGramModel(tables, stored_options(model), report))


def smoothed(options: LanguageModel, counts: NGrams, held_out: Text | None = None) -> NGramModel:
    vocabulary, levels = counts
    parameters = options._parameters(vocabulary, levels, held_out)
    smoother = Smoother(options.smoothing, levels, parameters, options._min_counts)
    report = {"tokens": counts.tokens, "parameters": [x for x in parameters if x is not None]}
    return NGramModel(Tables(vocabulary, smoother.tables()), stored_options(options), report)
