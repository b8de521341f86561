"""Each word gets its most frequent label."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from fasttag.corpus.corpus import Corpus
from fasttag.files.model_file import ModelFile
from fasttag.helpers.arrays import Ids
from fasttag.helpers.options import check_choice
from fasttag.helpers.sparse import Sparse
from fasttag.taggers.base import Tagger
from fasttag.taggers.guesser import UNKNOWN_MODELS, Guesser
from fasttag.taggers.training import Training


@dataclass(kw_only=True, eq=False)
class Baseline(Tagger):
    """The most frequent label of each word.

    unknown: for other words, "commonest" is the corpus's most frequent label, "hapax" that of the
        words seen once, and "suffixes" a guess from the word's ending.
    """

    _kind = "baseline"

    unknown: str = "commonest"

    def __post_init__(self) -> None:
        super().__post_init__()
        check_choice("unknown", self.unknown, ["commonest", *UNKNOWN_MODELS[:2]])

    def _fit(self, training: Training) -> dict[str, Any]:
        words, n = training.corpus._columns[0], len(self._schema.labels)
        counts = Sparse.counted(words.ids, training.corpus._gold().ids, len(words.vocabulary), n)
        self._best = counts.best_ids()
        kind = "uniform" if self.unknown == "commonest" else self.unknown
        self._guesser = Guesser.learn(kind, words.vocabulary, counts, n)
        return {}

    def _label(self, corpus: Corpus) -> Ids:
        words = corpus._columns[0]
        known = self._schema.words.find_all(words.vocabulary)
        labels, new = self._best[known], np.flatnonzero(known < 0).astype(np.int32)
        labels[new] = self._guesser.guess(words.vocabulary.take(new)).best_ids()
        return self._legal(labels[words.ids], corpus)

    def _put(self, file: ModelFile) -> None:
        file.arrays["word_labels"] = self._best
        self._guesser.put(file)

    def _get(self, file: ModelFile) -> None:
        n = len(self._schema.labels)
        self._best = file.ids("word_labels", n, len(self._schema.words))
        self._guesser = Guesser.get(file, n)
