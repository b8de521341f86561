"""Lemmas: the likeliest edit for a word and its tags, among those that known words support."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from fasttag._constants import ANY_LEMMA, ENDING_LETTERS, KNOWN_ENDING, KNOWN_WORD, TITLE_CASE
from fasttag.corpus import Column, Strings, Vocabulary
from fasttag.features.native import affixes, lower
from fasttag.files.model_file import ModelFile, require
from fasttag.files.stored import get_strings, put_strings
from fasttag.helpers import Floats, Offsets, cached_property, one_run
from fasttag.ranking.backoff import Backoff, Counter, Levels
from fasttag.ranking.classifier import BinaryClassifier, Candidates
from fasttag.ranking.edits import Edit, Edits, Spellings, with_apostrophe
from fasttag.ranking.native import WordTable

_KNOWN_LEMMA_FACTOR = 20
_FEWEST_TOKENS_OF_LEMMA = 2
_UNCHANGED = Edit(lowers=False).label


def _edit_for(spelled: str, lower: str, lemma: str) -> str:
    """The smallest. Of two that are as small, the one that lowers the word."""
    edits = [Edit.between(lower, lemma)]
    if spelled != lower:
        edits.append(Edit.between(spelled, lemma, lowers=False))
    if lemma[:1].isupper() and lemma == lemma.lower().capitalize():
        edits.append(Edit.between(lower, lemma.lower(), lowers=TITLE_CASE))
    return min(edits, key=lambda edit: edit.size).label


def _usual(lemmas: Column, trust: Floats) -> Strings:
    is_usual = np.bincount(lemmas.ids, trust) >= _FEWEST_TOKENS_OF_LEMMA
    return lemmas.vocabulary.take(np.flatnonzero(is_usual).astype(np.int32))


class ContextChoice(NamedTuple):
    """Words whose tags do not settle their lemma, as those of 's leave "be" or "have"."""

    words: Sequence[str]  # in lower case
    usual_lemma: str
    other_lemma: str
    is_other: BinaryClassifier

    def apply(self, lemmas: Column, table: WordTable, words: Strings, offsets: Offsets) -> None:
        """`words` are the table's, in lower case."""
        is_listed = Vocabulary(self.words).find_all(words)[table.words] >= 0
        if not is_listed.any():
            return
        is_open = is_listed[table.ids] & (lemmas.ids == lemmas.vocabulary.id_of(self.usual_lemma))
        priors = np.where(is_open, np.float32(0), np.float32(-np.inf))
        is_other = self.is_other.answers(Candidates(table, offsets, priors))
        lemmas.ids[is_other] = lemmas.vocabulary.add_all(Strings([self.other_lemma]))[0]

    def to_file(self) -> ModelFile:
        file = self.is_other.to_file()
        file.header |= {"words": self.words, "usual": self.usual_lemma, "other": self.other_lemma}
        return file

    @classmethod
    def from_file(cls, file: ModelFile) -> ContextChoice:
        words = list(map(str, file.value("words", list)))
        lemmas = file.value("usual", str), file.value("other", str)
        return cls(words, *lemmas, BinaryClassifier.from_file(file))


@dataclass(frozen=True, eq=False)
class Lemmatizer:
    edits: Edits
    backoff: Backoff
    known: Vocabulary  # the lemmas of the training data, and of any dictionary
    support: int = ANY_LEMMA  # what the lemma of a new word needs
    choice: ContextChoice | None = None

    @classmethod
    def learn(
        cls, levels: Levels, table: WordTable, lemmas: Column, trust: Floats | None = None
    ) -> Lemmatizer:
        """A lemma of `_` is a missing one, except for that word itself.

        With `trust`, which says how much each token counts, the text is a large one. Then rare
        lemmas are left out, and so are the words whose lemmas follow from their endings.
        """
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
        is_given = is_given[pairs.ids]
        counter = Counter(levels, table, edits[pairs.ids], len(labels), trust)
        usual = lemmas.vocabulary if trust is None else _usual(lemmas, trust)
        known = Vocabulary(sorted(set(Spellings.composed(usual))))
        if trust is None:
            return cls(Edits(labels), counter.backoff(is_given), known, KNOWN_ENDING)
        no_words = np.zeros_like(is_given)
        by_endings = cls(Edits(labels), counter.backoff(is_given, no_words), known, KNOWN_ENDING)
        guesses = by_endings.lemmas(table, one_run(len(is_given)))
        is_wrong = is_given & (guesses.ids_in(lemmas.vocabulary) != lemmas.ids)
        words = Column.from_strings(spellings.lower, table.words[table.ids]).ids
        is_exception = (np.bincount(words, is_wrong) > 0)[words]
        return replace(by_endings, backoff=counter.backoff(is_given, is_given & is_exception))

    @cached_property
    def _apostrophe(self) -> str:
        """As most of the known lemmas write it."""
        text = self.known.to_arrays()[0].tobytes()
        return max("'’", key=lambda mark: text.count(mark.encode()))

    @cached_property
    def _supporters(self) -> tuple[Vocabulary, Vocabulary]:
        """The known lemmas in lower case, and their endings."""
        words, endings = Vocabulary(), Vocabulary()
        words.add_all(lower(with_apostrophe(self.known, "'")))
        if self.support == KNOWN_ENDING:
            endings.add_all(affixes(words, ENDING_LETTERS, True))
        return words, endings

    def lemmas(self, table: WordTable, offsets: Offsets) -> Column:
        spellings = Spellings.of(table.vocabulary)
        found = self.edits.editor.likeliest(
            *spellings,
            table,
            self.backoff.nodes,
            self.backoff.word_levels,
            self.known,
            _KNOWN_LEMMA_FACTOR,
            self.support,
            *self._supporters,
        )
        if self._apostrophe != "'":
            found = with_apostrophe(found, self._apostrophe)
        lemmas = Column.from_strings(found, table.ids)
        if self.choice:
            self.choice.apply(lemmas, table, spellings.lower, offsets)
        return lemmas

    def to_file(self) -> ModelFile:
        file = ModelFile({"support": self.support})
        put_strings(file, "edits", self.edits.labels)
        put_strings(file, "lemmas", self.known)
        self.backoff.write_to(file)
        if self.choice:
            file.put_model("choice", self.choice.to_file())
        return file

    @classmethod
    def from_file(cls, file: ModelFile) -> Lemmatizer:
        edits = Edits(get_strings(file, "edits", Strings))
        backoff = Backoff.read_from(file, len(edits.labels))
        support = file.value("support", int) if "support" in file.header else ANY_LEMMA
        require(support in (ANY_LEMMA, KNOWN_ENDING, KNOWN_WORD), "its lemmas' support is unknown")
        choice = ContextChoice.from_file(file.model("choice")) if "choice" in file.arrays else None
        return cls(edits, backoff, get_strings(file, "lemmas", Vocabulary), support, choice)
