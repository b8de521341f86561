"""Lists of names, matched as whole tokens."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from typing import TypeAlias

import numpy as np

from fasttag.corpus import Column, Strings, Vocabulary
from fasttag.corpus.spans import Spans
from fasttag.errors import LimitError
from fasttag.features.characters import normalised
from fasttag.features.native import attribute
from fasttag.files.model_file import ModelFile, require
from fasttag.files.reading import FilePath, read_text
from fasttag.files.stored import get_strings, put_strings
from fasttag.formats.native import scan_lines
from fasttag.helpers import Ids, Offsets
from fasttag.strings.native import Trie

# A file with a name a line, or the names. Spaces part a name's tokens.
Names: TypeAlias = FilePath | Iterable[str]

LONGEST_NAME = 256


class Gazetteer:
    def __init__(self, words: Column, offsets: Offsets, types: Column, spelling: str) -> None:
        """Words are compared in this `spelling`: "word", "folded" or, in older models, "lower"."""
        self._words, self._offsets, self._types = words, offsets, types
        self._spelling = spelling
        self._trie = Trie(words.ids, offsets)

    @classmethod
    def of(cls, lists: Mapping[str, Names], ignore_case: bool) -> Gazetteer:
        """A name that is in several lists belongs to the first."""
        texts = [
            read_text(x) if isinstance(x, str | os.PathLike) else "\n".join([*x, ""])
            for x in lists.values()
        ]
        data = "".join(texts).encode(errors="surrogatepass")
        places, offsets = scan_lines(data)
        line_counts = [text.count("\n") for text in texts]
        kinds = np.repeat(np.arange(len(texts), dtype=np.int32), line_counts)
        if len(long := np.flatnonzero(np.diff(offsets) > LONGEST_NAME)):
            raise LimitError(
                f"a name in the list {[*lists][kinds[long[0]]]} has over {LONGEST_NAME} tokens. Give one a line."
            )
        raw = Column.from_spans(data, places[:, 0])
        spelling = "folded" if ignore_case else "word"
        words = Column.from_strings(_plain(raw.vocabulary, spelling), raw.ids)
        return cls(words, offsets, Column(kinds, Vocabulary(lists)), spelling)

    @property
    def types(self) -> list[str]:
        return list(self._types.vocabulary)

    def find(self, words: Column, offsets: Offsets) -> Spans:
        """From the left, the longest name at each place."""
        ids: Ids = self._words.vocabulary.find_all(_plain(words.vocabulary, self._spelling))
        starts, ends, entries = self._trie.matches(ids[words.ids], offsets, True)
        return Spans(starts, ends, self._types._replace(ids=self._types.ids[entries]))

    def find_in_sentence(self, words: Strings) -> list[tuple[int, int, str]]:
        """The same for one short sentence, as starts, ends and types."""
        ids = list(map(self._words.vocabulary.id_of, _plain(words, self._spelling)))
        longest = {start: (end, entry) for start, end, entry in self._trie.matches_in(ids)}
        found: list[tuple[int, int, str]] = []
        for start, (end, entry) in longest.items():
            if not found or start >= found[-1][1]:
                found.append((start, end, self._types.vocabulary[self._types.ids[entry]]))
        return found

    def put(self, file: ModelFile) -> None:
        if self._spelling == "folded":
            file.header["folds_case"] = True
        put_strings(file, "names.words", self._words.vocabulary)
        put_strings(file, "names.types", self._types.vocabulary)
        file.put_offsets("names.lengths", self._offsets)
        file.arrays["names.word_ids"] = self._words.ids
        file.arrays["names.type_ids"] = self._types.ids

    @classmethod
    def get(cls, file: ModelFile, ignore_case: bool) -> Gazetteer:
        words, types = (get_strings(file, f"names.{x}", Vocabulary) for x in ("words", "types"))
        ids = file.ids("names.word_ids", len(words), None)
        kinds = file.ids("names.type_ids", len(types), None)
        offsets = file.offsets("names.lengths", len(ids), len(kinds))
        require(np.diff(offsets).max(initial=0) <= LONGEST_NAME, "a name is too long")
        spelling = "folded" if file.header.get("folds_case") else "lower" if ignore_case else "word"
        return cls(Column(ids, words), offsets, Column(kinds, types), spelling)


def _plain(words: Strings, spelling: str) -> Strings:
    if spelling != "folded":
        return attribute(words, spelling)
    lower = attribute(words, "lower")
    if lower.to_arrays()[0].tobytes().isascii():
        return lower
    return Strings(word if word.isascii() else normalised(word.casefold()) for word in lower)
