"""What the word segmenters share."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Iterable
from typing import TYPE_CHECKING, TypeVar

import numpy as np

from fasttag.corpus import Strings
from fasttag.errors import FasttagError
from fasttag.files.model_file import ModelFile, as_damage, require
from fasttag.files.reading import FilePath
from fasttag.files.saved import Frozen, Trainable
from fasttag.helpers import Array, Ids, Mask, Offsets, ranges
from fasttag.text.alphabet import Alphabet
from fasttag.text.borders import Borders
from fasttag.text.dictionary import UserDictionary
from fasttag.text.fixed_units import sentence_offsets
from fasttag.text.raw import Raw, Tokens
from fasttag.text.tokenizer import Splitter, cut_lines


class SegmenterModel(Frozen):
    alphabet: Alphabet

    @abstractmethod
    def word_starts(self, characters: Ids, borders: Borders) -> Mask: ...

    @abstractmethod
    def known_words(self, characters: Ids, offsets: Offsets) -> tuple[Array, Array]:
        """The starts and ends of all the known words among these characters."""


if TYPE_CHECKING:
    import typing_extensions

    Held = typing_extensions.TypeVar(
        "Held", bound=SegmenterModel, default=SegmenterModel, covariant=True
    )
else:
    Held = TypeVar("Held")


class Segmenter(Trainable[Held], Splitter):
    """Cuts text without spaces into words. White space separates words, and is dropped."""

    def __post_init__(self) -> None:
        self._user = UserDictionary()

    def cut(self, text: str, *, search: bool = False) -> list[str]:
        """With `search`, each long word comes after the known words inside it, for an index."""
        return self.cut_many([text], threads=1, search=search)[0]

    def cut_many(
        self, lines: Iterable[str], *, threads: int | None = None, search: bool = False
    ) -> list[list[str]]:
        return cut_lines(lines, self._with_inner_words if search else self._tokens, threads)

    def add_word(self, word: str, frequency: int | None = None, tag: str | None = None) -> None:
        """It is then one token, whatever its `frequency`. A pipeline gives it the `tag`."""
        self._user.add_word(word, tag)

    def add_pattern(self, pattern: str, *, tag: str | None = None) -> None:
        """Each match of this regular expression is then one token."""
        self._user.add_pattern(pattern, tag)

    def remove_word(self, word: str) -> None:
        """Take back a user word or pattern."""
        self._user.remove(word)

    def load_dictionary(self, path: FilePath, *, encoding: str | None = None) -> None:
        """Add a file's lines: a word or /pattern/, an optional frequency and an optional tag."""
        self._user.load(path, encoding)

    def _for_taggers(self, words: Strings) -> Strings:
        table = self._model.alphabet.translation
        return Strings(word.translate(table) for word in words) if table else words

    def _tokens(self, raw: Raw) -> Tokens:
        alphabet, borders = self._model.alphabet, Borders.of(raw, self._user)
        if not len(borders.places):
            return Tokens(borders.places, borders.places)
        is_first = self._model.word_starts(alphabet.ids(borders.codes), borders)
        return self._as_tokens(borders, is_first)

    def _as_tokens(self, borders: Borders, is_first: Mask) -> Tokens:
        places, user = borders.places, borders.user_words
        if user:  # one may hold spaces
            inside = np.searchsorted(places, [user.starts + 1, user.ends])
            is_first[ranges(*inside)[1]] = False
        firsts = np.flatnonzero(is_first)
        starts, ends = places.take(firsts), places.take(np.append(firsts[1:], len(places)) - 1) + 1
        if not user:
            return Tokens(starts, ends)
        user = user.where(user.types.ids > 0)
        tags = list(user.types.vocabulary.take(user.types.ids))
        return Tokens(starts, ends, np.searchsorted(starts, user.starts), tags)

    def _sentences(self, raw: Raw) -> tuple[Tokens, Offsets]:
        tokens = self._tokens(raw)
        return tokens, sentence_offsets(raw, tokens)

    def _with_inner_words(self, raw: Raw) -> Tokens:
        starts, ends, *_ = self._tokens(raw)
        offsets, places = ranges(starts, ends)
        characters = self._model.alphabet.ids(raw.codes[places])
        firsts, lasts = self._model.known_words(characters, offsets)
        owners = np.searchsorted(offsets, firsts, "right") - 1
        inner = (lasts - firsts > 1) & (lasts - firsts < np.diff(offsets)[owners])
        firsts, lasts = places[firsts], places[lasts - 1] + 1
        latin = np.append(raw.codes < 0x250, False)
        inner &= ~(raw.glued[firsts] | raw.glued[lasts] | latin[firsts] | latin[lasts - 1])
        order = np.argsort(np.append(owners[inner], np.arange(len(starts))), kind="stable")
        return Tokens(np.append(firsts[inner], starts)[order], np.append(lasts[inner], ends)[order])

    def _to_file(self) -> ModelFile:
        file = self._model.to_file()
        file.header |= {"user_words": self._user.words, "user_patterns": self._user.patterns}
        return file

    def _read_user_words(self, file: ModelFile) -> None:
        adders = {"user_words": self._user.add_word, "user_patterns": self._user.add_pattern}
        for key, add in adders.items():
            for entry, tag in file.value(key, dict).items():
                require(isinstance(tag, str | None), "a user word's tag is no string")
                with as_damage(FasttagError):
                    add(entry, tag)
