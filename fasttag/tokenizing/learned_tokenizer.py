"""Tokens, sentences and words, as a treebank cuts them."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from fasttag._constants import SPACE
from fasttag.corpus import Column, Vocabulary
from fasttag.files.model_file import ModelFile
from fasttag.helpers import Floats, Ids, Mask, Offsets, cached_property
from fasttag.ranking.classifier import BinaryClassifier, Candidates
from fasttag.ranking.native import WordTable
from fasttag.strings.native import intern_spans
from fasttag.tokenizing.broken_words import english_words
from fasttag.tokenizing.gaps import GapRules
from fasttag.tokenizing.multiword import MultiwordSplitter
from fasttag.tokenizing.native import Pieces, outside_pairs
from fasttag.tokenizing.preparation import Preparation
from fasttag.tokenizing.raw import Raw, Tokens
from fasttag.tokenizing.tokenizer import ShortText, Splitter
from fasttag.tokenizing.word_habits import WordHabits


def form_codes(raw: Raw) -> Ids:
    """A line break or a tab inside a token is a space in its form."""
    codes = raw.codes.copy()
    codes[raw.kinds == SPACE] = ord(" ")
    return codes


def table_of(codes: Ids, pieces: Pieces, earlier: WordTable | None = None) -> WordTable:
    """Most tokens are one atom, so they keep the atoms' rows and add to their vocabulary."""
    vocabulary = earlier.vocabulary if earlier else Vocabulary()
    return WordTable(*intern_spans(codes, *pieces.edges(), vocabulary), earlier)


def candidates_of(pieces: Pieces, table: WordTable, priors: Floats) -> Candidates:
    """For the question whether a token, or a sentence, ends after each piece."""
    has_space, paragraphs, piece_priors = pieces.choices(priors)
    return Candidates(table.with_attributes(has_space, {"space": None}), paragraphs, piece_priors)


def offsets_after(is_last: Mask) -> Offsets:
    return np.concatenate(([True], is_last)).nonzero()[0]


@dataclass(frozen=True, eq=False, repr=False)
class LearnedTokenizer(Splitter):
    """`Pipeline.train` makes it. A blank line always ends a sentence."""

    _kind = "learned-tokenizer"

    rules: GapRules
    token_ends: BinaryClassifier
    sentence_ends: BinaryClassifier
    multiwords: MultiwordSplitter | None
    line_breaks: bool = False  # whether every line break ends a sentence too
    habits: WordHabits | None = None  # older models have none

    def _preparation(self) -> Preparation:
        return self._own_preparation

    @cached_property
    def _own_preparation(self) -> Preparation:
        known_words = partial(getattr, self.habits, "words") if self.habits else english_words
        return Preparation(joins_lines=not self.line_breaks, known_words=known_words)

    def _split_short(self, text: str) -> ShortText:
        words, sentences = self._sentences(Raw.of([text]))
        assert words.forms
        return words.forms.to_list(), words.starts.tolist(), words.ends.tolist(), sentences.tolist()

    def _sentences(self, raw: Raw) -> tuple[Tokens, Offsets]:
        codes = form_codes(raw)
        pieces = self.rules.atoms(raw, 1 if self.line_breaks else 2)
        table = table_of(codes, pieces)
        ends_token = self.token_ends.answers(candidates_of(pieces, table, self.rules.token_priors))
        if np.count_nonzero(ends_token) < len(ends_token):
            pieces = pieces.joined(ends_token)
            table = table_of(codes, pieces, table)

        described = self.habits.added_to(table) if self.habits else table
        candidates = candidates_of(pieces, described, self.rules.sentence_priors)
        sentences = offsets_after(self.sentence_ends.answers(candidates))
        tokens = Tokens(*pieces.edges(), forms=Column(table.ids, table.vocabulary), described=table)
        sentences = outside_pairs(raw, tokens.starts, tokens.ends, sentences, self.line_breaks)
        return (
            self.multiwords.split(tokens, table, sentences)
            if self.multiwords
            else (tokens, sentences)
        )

    def info(self) -> dict[str, Any]:
        makes_multiwords = bool(self.multiwords and self.multiwords.makes_multiwords)
        return {"kind": self._kind, "multiword_tokens": makes_multiwords}

    def _to_file(self) -> ModelFile:
        file = ModelFile(self.info() | {"line_breaks": self.line_breaks})
        self.rules.write_to(file)
        file.put_model("token_ends", self.token_ends.to_file())
        file.put_model("sentence_ends", self.sentence_ends.to_file())
        if self.habits:
            self.habits.write_to(file)
        if self.multiwords:
            file.put_model("multiwords", self.multiwords.ranker.to_file())
        return file

    @classmethod
    def _from_file(cls, file: ModelFile) -> LearnedTokenizer:
        has_multiwords = "multiwords" in file.arrays
        return cls(
            GapRules.read_from(file),
            BinaryClassifier.from_file(file.model("token_ends")),
            BinaryClassifier.from_file(file.model("sentence_ends")),
            MultiwordSplitter.from_file(file.model("multiwords")) if has_multiwords else None,
            file.value("line_breaks", bool),
            WordHabits.read_from(file) if "habits" in file.arrays else None,
        )
