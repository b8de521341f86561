"""A learned tokenizer's way with one short text. learned_tokenizer.py asks the same questions."""

from __future__ import annotations

import re
from collections.abc import Iterator

from fasttag.ranking.items import ATTRIBUTES, Rows, rows_of
from fasttag.ranking.question import Question
from fasttag.text.gaps import ONE_SPACE, PARAGRAPH, TOUCHES_SIGN, TOUCHING, GapRules
from fasttag.text.tokenizer import ShortText

# The marks that end sentences in the world's scripts. They help most if a treebank is small.
STOPS = ".!?…։؟۔।॥።፧။។。！？｡"
TOKEN_PRIOR = 1.5
SENTENCE_PRIOR = 2.0
_WHITE_SPACE = re.compile(r"\s")


def _rows(forms: list[str], gaps: list[int]) -> Rows:
    rows = rows_of(forms)
    rows.write(ATTRIBUTES["space"], [gap != TOUCHING for gap in gaps])
    return rows


def _paragraphs(gaps: list[int]) -> Iterator[tuple[int, int]]:
    first = 0
    while first < len(gaps):
        end = gaps.index(PARAGRAPH, first) + 1
        yield first, end
        first = end


class ShortCutter:
    def __init__(self, rules: GapRules, token_ends: Question, sentence_ends: Question) -> None:
        self._rules = rules
        self._may_span = rules.may_span.tolist()
        self._may_end = rules.may_end.tolist()
        self._touches_sign = TOUCHES_SIGN.tolist()
        self._ends_token = token_ends.for_rows().answer
        self._ends_sentence = sentence_ends.for_rows().answer

    def cut(self, text: str, breaking_newlines: int) -> ShortText | None:
        """Its tokens and sentences. None if the text needs the general way."""
        atoms = self._rules.short_atoms(text, breaking_newlines)
        if atoms is None:
            return None
        starts, ends, gaps, pairs = atoms
        forms = [text[start:end] for start, end in zip(starts, ends, strict=True)]
        rows = _rows(forms, gaps)
        for atom in reversed(joined := self._joined_atoms(rows, gaps, pairs)):
            del starts[atom + 1], ends[atom], gaps[atom], pairs[atom], forms[atom + 1]
            forms[atom] = _WHITE_SPACE.sub(" ", text[starts[atom] : ends[atom]])
        if joined:
            rows = _rows(forms, gaps)
        return forms, starts, ends, self._sentences(rows, forms, gaps, pairs)

    def _joined_atoms(self, rows: Rows, gaps: list[int], pairs: list[int]) -> list[int]:
        """Those after which no token ends."""
        joined = []
        for first, end in _paragraphs(gaps):
            for atom in range(first, end - 1):
                gap, pair = gaps[atom], pairs[atom]
                if gap == TOUCHING or (gap == ONE_SPACE and self._may_span[pair]):
                    is_likely = gap != TOUCHING or self._touches_sign[pair]
                    if not self._ends_token(
                        rows, atom, first, end, TOKEN_PRIOR if is_likely else -TOKEN_PRIOR
                    ):
                        joined.append(atom)
        return joined

    def _sentences(
        self, rows: Rows, forms: list[str], gaps: list[int], pairs: list[int]
    ) -> list[int]:
        offsets = [0]
        for first, end in _paragraphs(gaps):
            for token in range(first, end - 1):
                after_stop = forms[token][-1] in STOPS
                if after_stop or self._may_end[pairs[token]]:
                    prior = SENTENCE_PRIOR if after_stop else -SENTENCE_PRIOR
                    if self._ends_sentence(rows, token, first, end, prior):
                        offsets.append(token + 1)
            offsets.append(end)
        return offsets
