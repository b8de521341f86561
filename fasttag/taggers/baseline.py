"""Each word gets its most frequent label."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from fasttag.corpus import Batch
from fasttag.files.model_file import ModelFile
from fasttag.helpers import Ids, Sparse, cached_property
from fasttag.helpers.options import check_choice
from fasttag.taggers.base import Tagger
from fasttag.taggers.guesser import UNKNOWN_MODELS, Guesser
from fasttag.taggers.model import Model, Schema, TagsSentence
from fasttag.taggers.native import LookUpTagger
from fasttag.taggers.training import Training


@dataclass(frozen=True, eq=False)
class BaselineModel(Model):
    schema: Schema
    word_labels: Ids
    guesser: Guesser

    def label(self, batch: Batch) -> Ids:
        ids, words = batch.words
        known = self.schema.words.find_all(words)
        labels = self.word_labels[known]
        new = np.flatnonzero(known < 0).astype(np.int32)
        labels[new] = self.guesser.guess(words.take(new)).best_ids()
        return self.well_formed(labels[ids], batch)

    @cached_property
    def sentence_tagger(self) -> TagsSentence:
        labels, words = self.schema.labels, self.schema.words
        return self.if_well_formed(
            LookUpTagger(labels, words, self.word_labels, self.guesser.native())
        )

    def write_to(self, file: ModelFile) -> None:
        file.arrays["word_labels"] = self.word_labels
        self.guesser.put(file)

    @classmethod
    def read_from(cls, file: ModelFile, schema: Schema) -> BaselineModel:
        n = len(schema.labels)
        return cls(schema, file.ids("word_labels", n, len(schema.words)), Guesser.get(file, n))


@dataclass(kw_only=True, eq=False)
class Baseline(Tagger[BaselineModel]):
    """A tagger that gives each word its most frequent label.

    Args:
        unknown: What other words get. "commonest" is the corpus's most frequent label, "hapax" is
            that of the words seen once, and "suffixes" is a guess from the word's ending.

    Raises:
        FasttagError: If an option is out of range.

    Example:
        >>> import fasttag
        >>> words = [["the", "dog", "barks"], ["a", "cat", "sleeps"]]
        >>> corpus = fasttag.Corpus.from_sentences(words, [["DET", "NOUN", "VERB"]] * 2)
        >>> fasttag.Baseline().fit(corpus).tag(["dog", "the"])
        ['NOUN', 'DET']
    """

    _kind = "baseline"
    _read_model = BaselineModel.read_from

    unknown: str = "commonest"

    def __post_init__(self) -> None:
        check_choice("unknown", self.unknown, ["commonest", *UNKNOWN_MODELS[:2]])

    def _train(self, training: Training) -> BaselineModel:
        ids, words = training.batch.words
        n = len(training.schema.labels)
        counts = Sparse.counted(ids, training.batch.gold().ids, len(words), n)
        kind = "uniform" if self.unknown == "commonest" else self.unknown
        guesser = Guesser.learn(kind, words, counts, n)
        return BaselineModel(training.schema, counts.best_ids(), guesser)
