"""Regular expressions over tokens.

Each token becomes one character, which stands for the set of the patterns' items that it passes.
A pattern then becomes an ordinary regular expression over those characters.
"""

import re
from collections.abc import Mapping, Sequence

import numpy as np

from fasttag.corpus import Column, Strings
from fasttag.corpus.spans import Spans
from fasttag.errors import FormatError
from fasttag.features.attributes import attribute
from fasttag.helpers import Offsets

_ITEM = re.compile(
    r'/((?:[^/\\]|\\.)+)/(i?)|"([^"]+)"|([()|?*+]|\{\d+,?\d*\})|([^\s()|?*+{"/][^\s()|?*+{]*)|\S'
)
_FIRST_CODE = 0x10000  # clear of all that is special in a regular expression


class Patterns:
    def __init__(self, patterns: Mapping[str, Sequence[str]]) -> None:
        self.texts = patterns
        self._items: dict[re.Pattern[str], int] = {}
        self._compiled = [
            (kind, self._parse(kind, text)) for kind, texts in patterns.items() for text in texts
        ]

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
            expression = "".join(x if isinstance(x, str) else f"[\0{classes[x]}]" for x in parts)
            matches = [match.span() for match in re.finditer(expression, text) if match[0]]
            places = np.array(matches, int).reshape(-1, 2)
            starts, ends = (places - np.searchsorted(gaps, places[:, :1])).T
            types = Column.from_strings(Strings([kind]), np.zeros(len(starts), int))
            found.append(Spans(starts, ends, types))
        return found
