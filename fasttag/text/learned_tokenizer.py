"""Tokens, sentences and words, as a treebank cuts them."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from fasttag.corpus import Column
from fasttag.corpus.substrings import intern_spans
from fasttag.files.model_file import ModelFile
from fasttag.helpers import Ids, Mask, Offsets, ranges
from fasttag.ranking.items import Items
from fasttag.ranking.question import Asked, Question
from fasttag.text.gaps import PARAGRAPH, TOUCHES_SIGN, TOUCHING, GapRules, Spans
from fasttag.text.multiword import MultiwordSplitter
from fasttag.text.raw import SPACE, Raw, Tokens
from fasttag.text.short_learned import SENTENCE_PRIOR, STOPS, TOKEN_PRIOR, ShortCutter
from fasttag.text.tokenizer import ShortText, Splitter, in_batches

_STOPS = np.zeros(1 << 16, bool)
_STOPS[list(map(ord, STOPS))] = True


def atom_items(raw: Raw, atoms: Spans) -> Items:
    return Items.of(Column(*intern_spans(raw.codes, atoms.starts, atoms.ends)))


def token_items(raw: Raw, tokens: Spans, atoms: Items, ends_token: Mask) -> Items:
    """Most tokens are one atom, and keep its row. The others are added to the atoms' vocabulary."""
    lasts = np.flatnonzero(ends_token)
    joined = np.flatnonzero(np.diff(lasts, prepend=-1) > 1)
    offsets, places = ranges(tokens.starts[joined], tokens.ends[joined])
    # A line break or a tab inside a token is a space in its form.
    codes = np.where(raw.kinds[places] == SPACE, np.int32(ord(" ")), raw.codes[places])
    joined_ids, forms = intern_spans(codes, offsets[:-1], offsets[1:])
    ids = atoms.ids[lasts]
    ids[joined] = atoms.vocabulary.add_all(forms)[joined_ids]
    return atoms.extended(Column(ids, atoms.vocabulary))


def _with_spaces(items: Items, spans: Spans) -> Items:
    return items.with_attribute("space", (spans.gaps != TOUCHING).astype(np.int32))


def token_question(atoms: Spans, items: Items, rules: GapRules) -> Asked:
    """Does a token end after this atom?"""
    asked = np.flatnonzero(rules.is_open(atoms))
    is_likely = TOUCHES_SIGN[atoms.pairs[asked]] | (atoms.gaps[asked] != TOUCHING)
    priors = np.where(is_likely, TOKEN_PRIOR, -TOKEN_PRIOR).astype(np.float32)
    return Asked(_with_spaces(items, atoms), atoms.paragraphs(), asked, priors)


def is_stop(codes: Ids) -> Mask:
    return _STOPS.take(codes, mode="clip")


def sentence_question(raw: Raw, tokens: Spans, items: Items, rules: GapRules) -> Asked:
    """Does a sentence end after this token?"""
    after_stop = is_stop(raw.codes[tokens.ends - 1])
    asked = np.flatnonzero((after_stop | rules.may_end[tokens.pairs]) & (tokens.gaps != PARAGRAPH))
    priors = np.where(after_stop[asked], SENTENCE_PRIOR, -SENTENCE_PRIOR).astype(np.float32)
    return Asked(_with_spaces(items, tokens), tokens.paragraphs(), asked, priors)


@dataclass(frozen=True, eq=False, repr=False)
class LearnedTokenizer(Splitter):
    """`Pipeline.train` makes it. A blank line always ends a sentence."""

    _kind = "learned-tokenizer"

    rules: GapRules
    token_ends: Question
    sentence_ends: Question
    multiwords: MultiwordSplitter | None
    line_breaks: bool = False  # whether every line break ends a sentence too

    def cut_many(self, lines: Iterable[str], *, threads: int | None = None) -> list[list[str]]:
        """The words of each line. A multiword token gives its words.

        Example: in Portuguese, `tokenizer.cut_many(["do mar"])` gives `[["de", "o", "mar"]]`.
        """
        return in_batches(self._words_of, lines, threads)

    def _words_of(self, lines: list[str]) -> list[list[str]]:
        words = self._tokens(raw := Raw.of(lines))
        assert words.forms
        return words.forms.to_lists(np.searchsorted(words.starts, raw.offsets).astype(np.int64))

    @cached_property
    def _short_cutter(self) -> ShortCutter:
        return ShortCutter(self.rules, self.token_ends, self.sentence_ends)

    def _split_short(self, text: str) -> ShortText | None:
        tokens = self._short_cutter.cut(text, 1 if self.line_breaks else 2)
        return self.multiwords.split_short(tokens) if tokens and self.multiwords else tokens

    def _sentences(self, raw: Raw) -> tuple[Tokens, Offsets]:
        atoms = self.rules.atoms(raw, 1 if self.line_breaks else 2)
        items = atom_items(raw, atoms)
        asked = token_question(atoms, items, self.rules)
        ends_token = np.ones(len(atoms.starts), bool)
        ends_token[asked.tokens] = self.token_ends.answers(asked)
        spans = atoms.merged(ends_token)
        items = token_items(raw, spans, items, ends_token)

        asked = sentence_question(raw, spans, items, self.rules)
        ends_sentence = spans.gaps == PARAGRAPH
        ends_sentence[asked.tokens] = self.sentence_ends.answers(asked)
        sentences = np.append(0, np.flatnonzero(ends_sentence) + 1).astype(np.int64)
        tokens = Tokens(spans.starts, spans.ends, items=items)
        return (
            self.multiwords.split(tokens, items, sentences)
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
        if self.multiwords:
            file.put_model("multiwords", self.multiwords.ranker.to_file())
        return file

    @classmethod
    def _from_file(cls, file: ModelFile) -> LearnedTokenizer:
        has_multiwords = "multiwords" in file.arrays
        return cls(
            GapRules.read_from(file),
            Question.from_file(file.model("token_ends")),
            Question.from_file(file.model("sentence_ends")),
            MultiwordSplitter.from_file(file.model("multiwords")) if has_multiwords else None,
            file.value("line_breaks", bool),
        )
