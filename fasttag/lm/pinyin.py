"""From pinyin to the likeliest characters."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from fasttag.corpus import Strings, Vocabulary
from fasttag.errors import FasttagError
from fasttag.files.model_file import ModelFile, require
from fasttag.files.saved import Saved, get_inner, model_of
from fasttag.files.stored import get_sparse, get_strings, put_sparse, put_strings
from fasttag.helpers import Array, Sparse, offsets_of, ranges
from fasttag.lm.model import LanguageModel
from fasttag.lm.ngrams import NGramModel
from fasttag.lm.syllables import Typed, pieces, plain_syllable
from fasttag.lm.word_graph import WordGraph
from fasttag.strings.codes import codes_of, text_batches
from fasttag.strings.native import Trie

_BEAM = 40
_WORD_COST = 0.3  # the model alone leans to strings of single characters
_MOST_LETTERS = 60  # of a word, so that its borders fit in one integer


class Pinyin(Saved):
    """A converter from pinyin to Chinese characters. `fasttag.load("zh-pinyin")` is ready to use.

    Tone marks and numbers are accepted and ignored.

    Args:
        model: A trained language model of words.
        readings: Each word's readings as spaced syllables, with their probabilities, such as {"行":
            {"xing": 0.7, "hang": 0.3}}.

    Example:
        >>> import fasttag
        >>> fasttag.load("zh-pinyin").convert("woaini")
        '我爱你'
    """

    _kind = "pinyin"

    def __init__(self, model: LanguageModel, readings: Mapping[str, Mapping[str, float]]) -> None:
        """`readings` gives a word's spaced syllables with their shares: {"行": {"xing": 0.7, "hang": 0.3}}."""
        entries = [
            (word, plain_syllable(text), share)
            for word, each in readings.items()
            for text, share in each.items()
        ]
        entries = [x for x in entries if 0 < len(x[1]) <= _MOST_LETTERS]
        ngrams, spelled = model_of(model), Vocabulary()
        words = ngrams.tables.vocabulary.find_all(Strings(x[0] for x in entries))
        known = [x for x, word in zip(entries, words, strict=True) if word >= 0]
        rows = spelled.add_all(Strings(x[1] for x in known))
        size, shares = len(ngrams.tables.vocabulary), np.array([x[2] for x in known])
        by_reading = Sparse.counted(rows, words[words >= 0], len(spelled), size, shares)
        self._use(ngrams, spelled, by_reading)

    def _use(self, model: NGramModel, spelled: Vocabulary, words: Sparse) -> None:
        """Readings with the same letters share an entry of the trie."""
        self._model, self._spelled, self._words = model, spelled, words
        texts, letters = list(spelled), Vocabulary()
        entries = letters.add_all(Strings(text.replace(" ", "") for text in texts))
        self._readings = Sparse.counted(entries, np.arange(len(texts)), len(letters), len(texts))
        data, offsets = letters.to_arrays()
        self._trie = Trie(data.astype(np.int32), offsets)
        data, offsets = spelled.to_arrays()
        gaps = np.flatnonzero(data == ord(" "))
        owners = np.searchsorted(offsets, gaps, "right") - 1
        inside = gaps - offsets[owners] - (np.arange(len(gaps)) - np.searchsorted(owners, owners))
        self._borders = np.zeros(len(texts), np.int64)
        np.bitwise_or.at(self._borders, owners, 1 << inside)
        self._syllables = set(" ".join(texts).split())

    def convert(self, pinyin: str) -> str:
        """Convert pinyin to the likeliest characters.

        Args:
            pinyin: Syllables, with or without spaces. Anything that is not a letter is kept as it
                is.

        Returns:
            The text.

        Raises:
            FasttagError: If the letters make no syllables.

        Example:
            >>> import fasttag
            >>> fasttag.load("zh-pinyin").convert("ni hao")
            '你好'
        """
        return self.convert_many([pinyin])[0]

    def convert_many(self, lines: Iterable[str]) -> list[str]:
        """Convert many lines.

        Args:
            lines: The pinyin, as for `convert`.

        Returns:
            The text of each line.

        Example:
            >>> import fasttag
            >>> fasttag.load("zh-pinyin").convert_many(["beijing", "xiexie"])
            ['北京', '谢谢']
        """
        converted = []
        for batch in text_batches(lines, 1 << 13):
            parts = [list(pieces(line, self._syllables)) for line in batch]
            typed = [piece for line in parts for piece in line if isinstance(piece, Typed)]
            best = iter(self._search(typed, 1))
            for line in parts:
                texts = (x if isinstance(x, str) else next(best)[0][0] for x in line)
                converted.append("".join(texts))
        return converted

    def nbest(self, pinyin: str, n: int) -> list[tuple[str, float]]:
        """List the likeliest conversions.

        Args:
            pinyin: As for `convert`.
            n: How many to list. There may be fewer.

        Returns:
            Pairs of a text and its log10 score, the best first.

        Example:
            >>> import fasttag
            >>> [text for text, _ in fasttag.load("zh-pinyin").nbest("ta", 2)]
            ['他', '她']
        """
        found = [("", 0.0)]
        for piece in pieces(pinyin, self._syllables):
            # Several ways to cut the same characters into words count once.
            options = (
                [(piece, 0.0)] if isinstance(piece, str) else self._search([piece], 8 * n)[0][:n]
            )
            longer = ((a + b, x + y) for a, x in found for b, y in options)
            found = sorted(longer, key=lambda pair: -pair[1])[:n]
        return found

    def _search(self, runs: list[Typed], count: int) -> list[list[tuple[str, float]]]:
        graph, tables = self._graph(runs), self._model.tables
        paths = graph.paths(tables, count, beam=_BEAM)
        texts = tables.vocabulary.joined(graph.words[paths.edges], paths.offsets, b"")
        found: list[dict[str, float]] = [{} for _ in runs]
        for run, text, score in zip(
            paths.sentences.tolist(), texts, paths.scores.tolist(), strict=True
        ):
            found[run].setdefault(text, score)
        for run in (run for run, options in zip(runs, found, strict=True) if not options):
            raise FasttagError(f"the model has no characters for {run.letters!r:.60}")
        return [list(options.items()) for options in found]

    def _graph(self, runs: list[Typed]) -> WordGraph:
        offsets = offsets_of(np.array([len(run.letters) for run in runs], int))
        letters = codes_of("".join(run.letters for run in runs))
        starts, ends, entries = self._trie.matches(letters, offsets, False)
        readings = self._readings.take(entries)
        starts, ends = (np.repeat(x, np.diff(readings.starts)) for x in (starts, ends))
        marks = np.zeros((2, offsets[-1] + 1), np.int64)
        for run, at in zip(runs, offsets, strict=False):
            marks[0, at:][run.borders] = marks[1, at:][run.whole] = 1
        borders, places = ranges(starts, ends)
        bits = marks[:, places] << (places - np.repeat(starts, ends - starts))
        required, ruled_out = np.add.reduceat(bits, borders[:-1], axis=1) if len(starts) else bits
        own: Array = self._borders[readings.ids] | 1
        fits = (required & ~own == 0) & (ruled_out & own == 0) & (marks[1, ends] == 0)
        words = self._words.take(readings.ids[fits])
        starts, ends = (np.repeat(x[fits], np.diff(words.starts)) for x in (starts, ends))
        scores = np.log10(words.weights().clip(1e-30, 1)) - _WORD_COST
        return WordGraph(offsets, starts, ends, words.ids, scores)

    def info(self) -> dict[str, Any]:
        """Describe the model.

        Returns:
            Its kind and its size, as JSON values.

        Example:
            >>> import fasttag
            >>> fasttag.load("zh-pinyin").info()["kind"]
            'pinyin'
        """
        return {
            "kind": self._kind,
            "readings": len(self._spelled),
            "ngrams": self._model.info()["ngrams"],
        }

    def _to_file(self) -> ModelFile:
        file = ModelFile(self.info())
        file.put_model("model", self._model.to_file())
        put_strings(file, "readings", self._spelled)
        put_sparse(file, "words", self._words)
        return file

    @classmethod
    def _from_file(cls, file: ModelFile) -> Pinyin:
        model = model_of(get_inner(file, "model", LanguageModel))
        spelled = get_strings(file, "readings", Vocabulary)
        longest = np.diff(spelled.to_arrays()[1]).max(initial=0)
        require(longest <= _MOST_LETTERS, "a reading is too long")
        words = get_sparse(file, "words", len(spelled), len(model.tables.vocabulary))
        pinyin = cls.__new__(cls)
        pinyin._use(model, spelled, words)
        return pinyin
