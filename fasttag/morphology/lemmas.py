"""Lemmas: the likeliest edit for a word and its tags, with a preference for known lemmas."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from fasttag.corpus import Column, Strings, Vocabulary
from fasttag.corpus.stored import get_strings, put_strings
from fasttag.files.model_file import ModelFile
from fasttag.morphology.edits import Edit, Edits, Spellings, spellings_of
from fasttag.ranking.backoff import Backoff, Counter, Levels, never_empty
from fasttag.ranking.items import Items, Rows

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
    def learn(cls, levels: Levels, items: Items, lemmas: Column) -> Lemmatizer:
        """A lemma of `_` is a missing one, except for that word itself."""
        spellings = Spellings.of(items.vocabulary)
        targets = Spellings.of(lemmas.vocabulary).spelled
        pairs, pair_lemmas = items.split_by(lemmas.ids)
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
        counter = Counter(levels, items, edits[pairs.ids], len(labels))
        known = Vocabulary(sorted(set(targets)))
        return cls(Edits(labels), counter.backoff(is_given[pairs.ids]), known)

    def lemmas(self, items: Items) -> Column:
        spellings = Spellings.of(items.vocabulary)
        lists, found_at = self.backoff.shortlists(items)
        fits = self.edits.fit(spellings, items.words[lists.item_of_entries()], lists.ids)
        lists = never_empty(lists.keeping(fits), 0)

        # What training says of the word itself needs no such support.
        is_new = found_at >= self.backoff.word_levels
        rows = lists.item_of_entries()
        rivals = np.flatnonzero((is_new & (np.diff(lists.starts) > 1))[rows])
        guesses = self.edits.apply(spellings, items.words[rows[rivals]], lists.ids[rivals])
        lists.weights()[rivals[self.known.find_all(guesses) >= 0]] *= _KNOWN_LEMMA_FACTOR
        lemmas = self.edits.apply(spellings, items.words, lists.best_ids())
        return Column.from_strings(lemmas, items.ids)

    def lemmas_of_rows(self, rows: Rows, words: list[str]) -> list[str]:
        """The same for one short text."""
        lemmas = []
        shortlists = self.backoff.for_rows.shortlists(rows)
        for spellings, (entries, found_at) in zip(spellings_of(words), shortlists, strict=True):
            is_new = found_at >= self.backoff.word_levels
            best, best_share = spellings[0], 0.0
            for edit, share in entries:
                lemma = self.edits.edits[edit].applied(*spellings)
                if lemma and is_new and self.known.id_of(lemma) >= 0:
                    share *= _KNOWN_LEMMA_FACTOR
                if lemma and share > best_share:
                    best, best_share = lemma, share
            lemmas.append(best)
        return lemmas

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
