"""Lemmas: the likeliest edit for a word and its tags, with a preference for known lemmas."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from fasttag.corpus import Column, Strings, Vocabulary
from fasttag.files.model_file import ModelFile
from fasttag.files.stored import get_strings, put_strings
from fasttag.ranking.backoff import Backoff, Counter, Levels
from fasttag.ranking.edits import Edit, Edits, Spellings
from fasttag.ranking.native import WordTable

_KNOWN_LEMMA_FACTOR = 20
_UNCHANGED = Edit(lowers=False).label


def _edit_for(spelled: str, lower: str, lemma: str) -> str:
    lowering = Edit.between(lower, lemma)
    if spelled == lower:
        return lowering.label
    return min(lowering, Edit.between(spelled, lemma, lowers=False), key=lambda x: x.size).label


class Lemmatizer(NamedTuple):
    edits: Edits
    backoff: Backoff
    known: Vocabulary  # the lemmas of the training data

    @classmethod
    def learn(cls, levels: Levels, table: WordTable, lemmas: Column) -> Lemmatizer:
        """A lemma of `_` is a missing one, except for that word itself."""
        spellings = Spellings.of(table.vocabulary)
        targets = Spellings.of(lemmas.vocabulary).spelled
        pairs, pair_lemmas = table.split_by(lemmas.ids)
        triples = list(
            zip(
                spellings.spelled.take(pairs.words),
                spellings.lower.take(pairs.words),
                targets.take(pair_lemmas),
                strict=True,
            )
        )
        labels = Vocabulary([_UNCHANGED])
        edits = labels.add_all(Strings(_edit_for(*triple) for triple in triples))
        is_given = np.array([lemma != "_" or word == "_" for word, _, lemma in triples])
        counter = Counter(levels, table, edits[pairs.ids], len(labels))
        known = Vocabulary(sorted(set(targets)))
        return cls(Edits(labels), counter.backoff(is_given[pairs.ids]), known)

    def lemmas(self, table: WordTable) -> Column:
        lemmas = self.edits.editor.likeliest(
            *Spellings.of(table.vocabulary),
            table,
            self.backoff.nodes,
            self.backoff.word_levels,
            self.known,
            _KNOWN_LEMMA_FACTOR,
        )
        return Column.from_strings(lemmas, table.ids)

    def to_file(self) -> ModelFile:
        file = ModelFile()
        put_strings(file, "edits", self.edits.labels)
        put_strings(file, "lemmas", self.known)
        self.backoff.write_to(file)
        return file

    @classmethod
    def from_file(cls, file: ModelFile) -> Lemmatizer:
        edits = Edits(get_strings(file, "edits", Strings))
        backoff = Backoff.read_from(file, len(edits.labels))
        return cls(edits, backoff, get_strings(file, "lemmas", Vocabulary))
