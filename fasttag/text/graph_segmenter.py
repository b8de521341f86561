"""Segments by the likeliest path through the graph of a dictionary's words."""

from __future__ import annotations

import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from fasttag.corpus.column import Column
from fasttag.corpus.corpus import Corpus
from fasttag.corpus.strings import Strings, Vocabulary
from fasttag.corpus.substrings import substrings
from fasttag.corpus.trie import Trie
from fasttag.errors import FasttagError
from fasttag.files.model_file import ModelFile
from fasttag.files.reading import FilePath
from fasttag.files.saved import get_inner, put_inner, with_options
from fasttag.helpers.arrays import Array, Ids, Mask, Offsets, offsets_of
from fasttag.helpers.options import check_choice
from fasttag.lm.model import LanguageModel
from fasttag.lm.tables import END, MARKERS, UNKNOWN, Level, Tables, as_scores
from fasttag.lm.word_graph import WordGraph
from fasttag.text.alphabet import Alphabet
from fasttag.text.borders import Borders
from fasttag.text.dictionary import read_entries
from fasttag.text.raw import Raw
from fasttag.text.segmenter import Segmenter


@dataclass(kw_only=True, eq=False)
class WordGraphSegmenter(Segmenter):
    """It finds only words that it knows, and gives the runners-up.

    order, smoothing: those of its LanguageModel.
    search: "viterbi" or "dijkstra"; they find the same paths.
    variants: characters to read as others, such as traditional ones as simplified.
    """

    _kind = "word-graph"

    order: int = 2
    smoothing: str = "kneser-ney"
    search: str = "viterbi"
    variants: Mapping[str, str] = field(default_factory=dict, repr=False)

    def __post_init__(self) -> None:
        super().__post_init__()
        check_choice("search", self.search, ["viterbi", "dijkstra"])
        self._model = LanguageModel(order=self.order, smoothing=self.smoothing)

    def fit(self, corpus: Corpus) -> WordGraphSegmenter:
        """Learn from a corpus's words."""
        if not isinstance(corpus, Corpus):
            raise TypeError("fit takes a Corpus: see fasttag.read and Corpus.from_sentences")
        alphabet = Alphabet.of(corpus._columns[0].vocabulary, self.variants)
        words = Column.from_strings(
            alphabet.plain_words(corpus._columns[0].vocabulary), corpus._columns[0].ids
        )
        self._use(
            alphabet,
            LanguageModel(order=self.order, smoothing=self.smoothing).fit(
                Corpus((words,), corpus._offsets)
            ),
        )
        return self

    @classmethod
    def from_frequencies(
        cls, frequencies: Mapping[str, float] | FilePath, *, encoding: str | None = None
    ) -> WordGraphSegmenter:
        """Of order 1, from {word: frequency} or from a dictionary file in jieba's format."""
        if isinstance(frequencies, str | os.PathLike):
            pairs = [
                (word, 1 if count is None else count)
                for word, count, _, _ in read_entries(frequencies, encoding)
            ]
        else:
            pairs = list(frequencies.items())  # type: ignore[arg-type]
        counts = np.array([count for _, count in pairs], float)
        if not (counts.any() and (counts >= 0).all() and np.isfinite(counts).all()):
            raise FasttagError("the frequencies must be numbers from 0 up, and not all 0")
        words, vocabulary = Strings(word for word, _ in pairs), Vocabulary(MARKERS)
        alphabet = Alphabet.of(words, {})
        totals = np.bincount(vocabulary.add_all(alphabet.plain_words(words)), counts)
        totals[UNKNOWN], totals[END] = counts[counts > 0].min() / 2, counts.sum() / 20
        scores, every = as_scores(totals / totals.sum()), np.arange(len(totals), dtype=np.int32)
        segmenter, model = cls(order=1), LanguageModel(order=1)
        model._trained = Tables(vocabulary, [Level(every * 0, every, scores, scores * 0)])
        segmenter._use(alphabet, model)
        return segmenter

    def nbest(self, text: str, n: int) -> list[tuple[list[str], float]]:
        """The n likeliest segmentations, each with its log10 probability."""
        borders = Borders.of(raw := Raw.of([text]), self._user)
        if not len(borders.places):
            return [([], 0.0)]
        graph = self._graph(self._alphabet.ids(borders.codes), borders)
        runs, found = self._paths(graph, n), [(np.zeros(0, int), 0.0)]
        for options in runs:
            found = sorted(
                ((np.append(a, b), x + y) for a, x in found for b, y in options),
                key=lambda pair: -pair[1],
            )[:n]
        cuts = (
            self._as_tokens(borders, np.isin(np.arange(len(borders.places)), firsts))
            for firsts, _ in found
        )
        words = (
            substrings(raw.text, x.starts, x.ends, np.array([0, len(x.starts)]))[0] for x in cuts
        )
        return [(each, score) for each, (_, score) in zip(words, found, strict=True)]

    def info(self) -> dict[str, Any]:
        options = {"order": int(self.order), "smoothing": self.smoothing, "search": self.search}
        return {"kind": self._kind, "options": options, "ngrams": self._model.info()["ngrams"]}

    def _use(self, alphabet: Alphabet, model: LanguageModel) -> None:
        self._trained, self._model = alphabet, model
        known = model._tables.vocabulary
        self._trie = Trie(
            *alphabet.spelled(known.take(np.arange(len(MARKERS), len(known), dtype=np.int32)))
        )

    def _paths(self, graph: WordGraph, count: int) -> list[list[tuple[Array, float]]]:
        """For each run of characters: its paths, as the starts of their words."""
        paths = graph.paths(self._model._tables, count, self.search)
        runs: list[list[tuple[Array, float]]] = [[] for _ in graph.offsets[1:]]
        for run, starts, score in zip(
            paths.sentences,
            np.split(graph.starts[paths.edges], paths.offsets[1:-1]),
            paths.scores,
            strict=True,
        ):
            runs[run].append((starts, float(score)))
        return runs

    def _graph(self, characters: Ids, borders: Borders) -> WordGraph:
        """The smallest piece that may be cut off is always an edge, if only as an unknown word."""
        starts, ends, entries = self._trie.matches(characters, borders.offsets, False)
        may_cut, must_cut = np.ones(len(characters) + 1, bool), np.zeros(len(characters) + 1, bool)
        may_cut[borders.joins], must_cut[borders.cuts] = False, True
        cuts_before, pieces = offsets_of(must_cut), offsets_of(may_cut)
        kept = may_cut[starts] & may_cut[ends] & (cuts_before[ends] == cuts_before[starts + 1])
        unknown = may_cut[:-1].copy()
        unknown[starts[kept & (pieces[ends] - pieces[starts] == 1)]] = False
        firsts = np.flatnonzero(unknown)
        words = np.append(entries[kept] + len(MARKERS), np.full(len(firsts), UNKNOWN))
        lasts = np.flatnonzero(may_cut)[pieces[firsts] + 1]
        return WordGraph(
            borders.offsets,
            np.append(starts[kept], firsts),
            np.append(ends[kept], lasts),
            words,
            np.zeros(len(words)),
        )

    def _word_starts(self, characters: Ids, borders: Borders) -> Mask:
        graph, is_first = self._graph(characters, borders), np.zeros(len(characters), bool)
        is_first[graph.starts[graph.paths(self._model._tables, 1, self.search).edges]] = True
        return is_first

    def _known_words(self, characters: Ids, offsets: Offsets) -> tuple[Array, Array]:
        return self._trie.matches(characters, offsets, False)[:2]

    def _to_file(self) -> ModelFile:
        file = self._new_file()
        put_inner(file, "model", self._model)
        return file

    @classmethod
    def _from_file(cls, file: ModelFile) -> WordGraphSegmenter:
        segmenter = with_options(cls, file)
        segmenter._get_shared(file)
        segmenter._use(segmenter._alphabet, get_inner(file, "model", LanguageModel))
        return segmenter
