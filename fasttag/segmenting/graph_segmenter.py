"""Segments by the likeliest path through the graph of a dictionary's words."""

from __future__ import annotations

import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np

from fasttag._constants import ID_SHIFT
from fasttag.corpus import Batch, Column, Corpus, Strings, Vocabulary, batch_of
from fasttag.errors import FasttagError
from fasttag.files.model_file import ModelFile
from fasttag.files.ngram_tables import END, MARKERS, UNKNOWN, Level, Tables, as_scores
from fasttag.files.reading import FilePath
from fasttag.files.saved import get_inner, model_of, stored_options, with_model, with_options
from fasttag.helpers import Array, Doubles, Ids, Mask, Offsets, cached_property, offsets_of, one_run
from fasttag.helpers.options import check_choice
from fasttag.lm.model import LanguageModel
from fasttag.lm.ngrams import NGramModel
from fasttag.lm.word_graph import WordGraph
from fasttag.segmenting.alphabet import Alphabet
from fasttag.segmenting.borders import Borders, border_kind, find_wholes
from fasttag.segmenting.entries import read_entries
from fasttag.segmenting.native import GraphCutter, LineCutter
from fasttag.segmenting.segmenter import Segmenter
from fasttag.segmenting.segmenter_model import FoundWords, SegmenterModel
from fasttag.strings.native import Trie, substrings
from fasttag.tokenizing.raw import Raw


def _described(alphabet: Alphabet, character: str) -> int:
    return alphabet.id_of(character) << ID_SHIFT | border_kind(character)


class WordGraphModel(SegmenterModel):
    def __init__(self, alphabet: Alphabet, ngrams: NGramModel, search: str) -> None:
        self.alphabet, self.ngrams, self.search = alphabet, ngrams, search
        known = ngrams.tables.vocabulary
        words = known.take(np.arange(len(MARKERS), len(known), dtype=np.int32))
        self._trie = Trie(*alphabet.spelled(words))
        if search == "viterbi":
            cutter = GraphCutter(self._trie, ngrams.tables.machine, len(MARKERS), UNKNOWN)
            described = np.zeros(0x110000, np.int32)
            self.line_cutter = LineCutter(
                cutter, partial(_described, alphabet), described, find_wholes
            )

    def graph(self, characters: Ids, borders: Borders) -> WordGraph:
        """The smallest piece that may be cut off is always an edge, if only as an unknown word."""
        starts, ends, entries = self._trie.matches(characters, borders.offsets, False)
        may_cut, must_cut = np.ones(len(characters) + 1, bool), np.zeros(len(characters) + 1, bool)
        may_cut[borders.joins], must_cut[borders.cuts] = False, True
        cuts_before, pieces = offsets_of(must_cut), offsets_of(may_cut)
        kept = may_cut[starts] & may_cut[ends] & (cuts_before[ends] == cuts_before[starts + 1])
        kept &= ~borders.is_banned(starts, ends)
        unknown = may_cut[:-1].copy()
        unknown[starts[kept & (pieces[ends] - pieces[starts] == 1)]] = False
        firsts = np.flatnonzero(unknown)
        words = np.append(entries[kept] + len(MARKERS), np.full(len(firsts), UNKNOWN))
        lasts = np.flatnonzero(may_cut)[pieces[firsts] + 1]
        starts, ends = np.append(starts[kept], firsts), np.append(ends[kept], lasts)
        return WordGraph(borders.offsets, starts, ends, words, np.zeros(len(words)))

    def best_cuts(
        self, characters: Ids, borders: Borders, count: int
    ) -> list[list[tuple[Array, float]]]:
        """For each run of characters: its paths, as the starts of their words."""
        graph = self.graph(characters, borders)
        paths = graph.paths(self.ngrams.tables, count, self.search)
        word_starts = np.split(graph.starts[paths.edges], paths.offsets[1:-1])
        runs: list[list[tuple[Array, float]]] = [[] for _ in graph.offsets[1:]]
        for run, starts, score in zip(paths.sentences, word_starts, paths.scores, strict=True):
            runs[run].append((starts, float(score)))
        return runs

    def word_starts(self, characters: Ids, borders: Borders) -> Mask:
        graph, is_first = self.graph(characters, borders), np.zeros(len(characters), bool)
        is_first[graph.starts[graph.paths(self.ngrams.tables, 1, self.search).edges]] = True
        return is_first

    @cached_property
    def scored_words(self) -> tuple[Trie, Doubles]:
        return self._trie, self.ngrams.tables.levels[0].scores[len(MARKERS) :].astype(float)

    def known_words(self, characters: Ids, offsets: Offsets) -> FoundWords:
        starts, ends, entries = self._trie.matches(characters, offsets, False)
        return FoundWords(starts, ends, self.scored_words[1][entries], np.ones(len(starts), bool))

    def with_option(self, name: str, value: object) -> WordGraphModel:
        return WordGraphModel(self.alphabet, self.ngrams, str(value))

    def info(self) -> dict[str, Any]:
        options = {name: self.ngrams.options[name] for name in ("order", "smoothing")}
        options["search"] = self.search
        return {"kind": "word-graph", "options": options, "ngrams": self.ngrams.info()["ngrams"]}

    def to_file(self) -> ModelFile:
        file = ModelFile(self.info())
        self.alphabet.put(file)
        file.put_model("model", self.ngrams.to_file())
        return file


@dataclass(kw_only=True, eq=False)
class WordGraphSegmenter(Segmenter[WordGraphModel]):
    """A segmenter that takes the likeliest path through known words, under an n-gram model.

    It finds no new words, but it can list the runners-up.

    Args:
        order: That of its `LanguageModel`.
        smoothing: That of its `LanguageModel`.
        search: "viterbi" or "dijkstra". They find the same paths.
        variants: Characters to read as others, such as traditional ones as simplified.

    Raises:
        FasttagError: If an option is out of range.

    Example:
        >>> import fasttag
        >>> corpus = fasttag.Corpus.from_sentences([["我们", "去", "北京"], ["他们", "去", "上海"]])
        >>> fasttag.WordGraphSegmenter(smoothing="interpolation").fit(corpus).cut("他们去北京")
        ['他们', '去', '北京']
    """

    _kind = "word-graph"

    order: int = 2
    smoothing: str = "kneser-ney"
    search: str = "viterbi"
    variants: Mapping[str, str] = field(default_factory=dict, repr=False)

    def __post_init__(self) -> None:
        super().__post_init__()
        self._untrained_ngrams()

    def _untrained_ngrams(self) -> LanguageModel:
        """This checks the options."""
        check_choice("search", self.search, ["viterbi", "dijkstra"])
        return LanguageModel(order=self.order, smoothing=self.smoothing)

    def _acts_at_once(self, option: str) -> bool:
        return option == "search"

    def fit(self, corpus: Corpus) -> WordGraphSegmenter:
        """Learn from the words of a corpus. Its labels are not used.

        Args:
            corpus: Sentences of words.

        Returns:
            This segmenter.

        Raises:
            FasttagError: If the corpus is empty.

        Example:
            >>> import fasttag
            >>> corpus = fasttag.Corpus.from_sentences([["我们", "去", "北京"], ["他们", "去", "上海"]])
            >>> fasttag.WordGraphSegmenter(smoothing="interpolation").fit(corpus).cut("我们去上海")
            ['我们', '去', '上海']
        """
        batch = batch_of(corpus)
        alphabet = Alphabet.of(batch.words.vocabulary, self.variants)
        words = Column.from_strings(alphabet.plain_words(batch.words.vocabulary), batch.words.ids)
        ngrams = model_of(self._untrained_ngrams().fit(Batch((words,), batch.offsets)))
        return with_model(self, WordGraphModel(alphabet, ngrams, self.search))

    @classmethod
    def from_frequencies(
        cls, frequencies: Mapping[str, float] | FilePath, *, encoding: str | None = None
    ) -> WordGraphSegmenter:
        """Make a unigram segmenter from a list of words.

        Args:
            frequencies: A mapping from words to frequencies, or a dictionary file in jieba's
                format.
            encoding: The name of a codec. By default it is recognised.

        Returns:
            The segmenter.

        Raises:
            FasttagError: If a frequency is negative, or all are 0.

        Example:
            >>> import fasttag
            >>> words = {"研究": 50, "研究生": 10, "生命": 30}
            >>> fasttag.WordGraphSegmenter.from_frequencies(words).cut("研究生命")
            ['研究', '生命']
        """
        if isinstance(frequencies, str | os.PathLike):
            entries = read_entries(frequencies, encoding)
            pairs = [(word, 1 if count is None else count) for word, count, _, _ in entries]
        else:
            pairs = list(frequencies.items())
        counts = np.array([count for _, count in pairs], float)
        if not (counts.any() and (counts >= 0).all() and np.isfinite(counts).all()):
            raise FasttagError("the frequencies must be numbers from 0 up, and not all 0")
        words, vocabulary = Strings(word for word, _ in pairs), Vocabulary(MARKERS)
        alphabet = Alphabet.of(words, {})
        totals = np.bincount(vocabulary.add_all(alphabet.plain_words(words)), counts)
        totals[UNKNOWN], totals[END] = counts[counts > 0].min() / 2, counts.sum() / 20
        scores, every = as_scores(totals / totals.sum()), np.arange(len(totals), dtype=np.int32)
        segmenter = cls(order=1)
        tables = Tables(vocabulary, [Level(every * 0, every, scores, scores * 0)])
        ngrams = NGramModel(tables, stored_options(LanguageModel(order=1)), {})
        return with_model(segmenter, WordGraphModel(alphabet, ngrams, segmenter.search))

    def nbest(self, text: str, n: int) -> list[tuple[list[str], float]]:
        """List the likeliest ways to cut a text.

        Args:
            text: Raw text.
            n: How many to list. There may be fewer.

        Returns:
            Pairs of the words and their log10 probability, the likeliest first.

        Raises:
            FasttagError: If the model is not trained.

        Example:
            >>> import fasttag
            >>> words = {"研究": 50, "研究生": 10, "生命": 30, "命": 5}
            >>> segmenter = fasttag.WordGraphSegmenter.from_frequencies(words)
            >>> [cut for cut, _ in segmenter.nbest("研究生命", 2)]
            [['研究', '生命'], ['研究生', '命']]
        """
        seen = self._preparation().respelled(Raw.of([text]))
        borders = self._borders(seen.raw)
        if not len(borders.places):
            return [([], 0.0)]
        found = [(np.zeros(0, np.int64), 0.0)]
        for options in self._model.best_cuts(self._model.alphabet.ids(borders.codes), borders, n):
            longer = ((np.append(a, b), x + y) for a, x in found for b, y in options)
            found = sorted(longer, key=lambda pair: -pair[1])[:n]
        places = np.arange(len(borders.places))
        cuts = (self._as_tokens(borders, np.isin(places, firsts)) for firsts, _ in found)
        edges = (seen.in_source(x.starts, x.ends) for x in cuts)
        words = (substrings(text, a, b, one_run(len(a)))[0] for a, b in edges)
        return [(each, score) for each, (_, score) in zip(words, found, strict=True)]

    @classmethod
    def _from_file(cls, file: ModelFile) -> WordGraphSegmenter:
        segmenter, alphabet = with_options(cls, file), Alphabet.get(file)
        segmenter.variants = dict(alphabet.given_variants)
        segmenter._user.read_from(file)
        ngrams = model_of(get_inner(file, "model", LanguageModel))
        return with_model(segmenter, WordGraphModel(alphabet, ngrams, segmenter.search))
