"""Regular expressions over tokens.

Each token becomes one character, which stands for the set of the patterns' items that it passes.
A pattern then becomes an ordinary regular expression over those characters.
"""

import re
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import TypeAlias

import numpy as np

from fasttag.corpus import Column, Strings
from fasttag.corpus.spans import Spans
from fasttag.errors import FormatError
from fasttag.features.native import attribute
from fasttag.helpers import Offsets

_ITEM = re.compile(
    r'/((?:[^/\\]|\\.)+)/(i?)|"([^"]+)"|([()|?*+]|\{\d+,?\d*\})|([^\s()|?*+{"/][^\s()|?*+{]*)|\S'
)
_FIRST_CODE = 0x10000  # clear of all that is special in a regular expression
_WORDS_KEPT = 20_000
Signature: TypeAlias = frozenset[int]  # the items that a word passes


def _expression(parts: list[str | int], classes: list[str]) -> str:
    """`classes` has, for each item, the characters that pass it."""
    return "".join(x if isinstance(x, str) else f"[\0{classes[x]}]" for x in parts)


class Patterns:
    def __init__(self, patterns: Mapping[str, Sequence[str]]) -> None:
        self.texts = patterns
        self._items: dict[re.Pattern[str], int] = {}
        self._compiled = [
            (kind, self._parse(kind, text)) for kind, texts in patterns.items() for text in texts
        ]
        self._signature = lru_cache(_WORDS_KEPT)(self._items_passed_by)
        # For one sentence a call: the character of each set of items so far, and the expressions.
        self._known: tuple[dict[Signature, str], list[re.Pattern[str]]] = {}, []

    def _parse(self, kind: str, text: str) -> list[str | int]:
        """Operators, and the numbers of items."""
        parts: list[str | int] = []
        column = 1
        try:
            for match in _ITEM.finditer(text):
                expression, blind, quoted, operator, word = match.groups()
                column = match.start() + 1
                if not any(match.groups()):
                    raise re.error(f"{match[0]} is not closed")
                if operator:
                    parts.append("(?:" if operator == "(" else operator)
                    continue
                flags = 0 if expression and not blind else re.IGNORECASE
                item = re.compile(expression or re.escape(quoted or word), flags)
                parts.append(self._items.setdefault(item, len(self._items)))
            column = len(text) + 1
            re.compile("".join(part if isinstance(part, str) else "[x]" for part in parts))
        except (re.error, OverflowError, RecursionError) as error:
            raise FormatError(
                f"the pattern {text!r:.80} for {kind}, column {column}: {getattr(error, 'msg', error)}"
            ) from None
        return parts

    def find(self, words: Column, offsets: Offsets) -> list[Spans]:
        """Each pattern's matches."""
        if not self._compiled or not len(words.ids):
            return []
        texts = list(attribute(words.vocabulary, "word"))
        passes = np.zeros((max(1, len(self._items)), len(texts)), bool)
        for row, item in zip(passes, self._items, strict=False):
            row[:] = np.fromiter(map(bool, map(item.fullmatch, texts)), bool, len(texts))
        packed = np.ascontiguousarray(np.packbits(passes, axis=0).T)
        signatures = packed.view(f"V{packed.shape[1]}").ravel()
        _, examples, codes = np.unique(signatures, return_index=True, return_inverse=True)
        # A space, which passes no item, follows each sentence.
        characters = np.insert(codes[words.ids] + _FIRST_CODE, offsets[1:], ord(" "))
        text = characters.astype("<u4").tobytes().decode("utf-32-le")
        classes = ["".join(map(chr, _FIRST_CODE + np.flatnonzero(row[examples]))) for row in passes]
        gaps, found = offsets[1:] + np.arange(len(offsets) - 1), []
        for kind, parts in self._compiled:
            matches = [
                match.span() for match in re.finditer(_expression(parts, classes), text) if match[0]
            ]
            places = np.array(matches, np.int64).reshape(-1, 2)
            starts, ends = (places - np.searchsorted(gaps, places[:, :1])).T
            types = Column.from_strings(Strings([kind]), np.zeros(len(starts), int))
            found.append(Spans(starts, ends, types))
        return found

    def find_in_sentence(self, words: Strings) -> list[tuple[int, int, str]]:
        """The same for one short sentence, as starts, ends and types."""
        if not self._compiled:
            return []
        signatures = list(map(self._signature, attribute(words, "word")))
        characters, expressions = self._known
        if not characters.keys() >= set(signatures):
            characters, expressions = self._known = self._compiled_for({*characters, *signatures})
        text = "".join(map(characters.__getitem__, signatures))
        return [
            (*match.span(), kind)
            for (kind, _), expression in zip(self._compiled, expressions, strict=True)
            for match in expression.finditer(text)
            if match[0]
        ]

    def _items_passed_by(self, word: str) -> Signature:
        return frozenset(number for item, number in self._items.items() if item.fullmatch(word))

    def _compiled_for(
        self, signatures: set[Signature]
    ) -> tuple[dict[Signature, str], list[re.Pattern[str]]]:
        characters = {signature: chr(_FIRST_CODE + k) for k, signature in enumerate(signatures)}
        classes = [
            "".join(character for signature, character in characters.items() if item in signature)
            for item in range(len(self._items))
        ]
        return characters, [re.compile(_expression(parts, classes)) for _, parts in self._compiled]
