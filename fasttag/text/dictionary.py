"""A user's own words and patterns."""

from __future__ import annotations

import re
from typing import Any

from fasttag.errors import FasttagError, FormatError
from fasttag.files.model_file import ModelFile, as_damage, require
from fasttag.files.reading import FilePath, display_name
from fasttag.text.entries import checked_frequency, read_entries
from fasttag.text.segmenter_model import SegmenterModel
from fasttag.text.user_words import UserWords

# More words with frequencies than this are a whole language's, with a word standard of their own.
_LARGE = 10_000


class UserDictionary:
    def __init__(self) -> None:
        self.words: dict[str, str | None] = {}  # with their tags
        self.patterns: dict[str, str | None] = {}
        self.frequencies: dict[str, float] = {}
        self.general: set[str] = set()  # the words that came from a large dictionary
        self._index: UserWords | None = None

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_index": None}

    def __setstate__(self, state: dict[str, Any]) -> None:
        """An earlier release's has no frequencies."""
        vars(self).update(vars(UserDictionary()) | state, _index=None)

    def __bool__(self) -> bool:
        return bool(self.words or self.patterns)

    def add_word(self, word: str, tag: str | None, frequency: float | None = None) -> None:
        if not word.strip() or "\n" in word.strip() or "\r" in word.strip():
            raise FasttagError(f"a user word is {word!r}, but must be text on one line")
        frequency = checked_frequency(frequency, word)
        word = word.strip()
        self._forget_frequency(word)
        self.words[word] = tag
        if frequency is not None:
            self.frequencies[word] = frequency

    def _forget_frequency(self, word: str) -> None:
        self.frequencies.pop(word, None)
        self.general.discard(word)
        self._index = None

    def add_pattern(self, pattern: str, tag: str | None) -> None:
        try:
            re.compile(pattern)
        except (re.error, OverflowError, RecursionError) as error:
            raise FormatError(
                f"the pattern {pattern!r:.80} is no regular expression: {error}"
            ) from None
        self.patterns[pattern] = tag
        self._index = None

    def remove(self, entry: str) -> None:
        if entry not in self.words and entry not in self.patterns:
            raise FasttagError(f"{entry!r} is not in the user dictionary")
        self.words.pop(entry, None)
        self.patterns.pop(entry, None)
        self._forget_frequency(entry)

    def load(self, path: FilePath, encoding: str | None) -> None:
        """All of the file's entries or, after an error, none."""
        new = UserDictionary()
        for word, frequency, tag, line in read_entries(path, encoding):
            try:
                if len(word) > 2 and word[0] == word[-1] == "/":
                    new.add_pattern(word[1:-1], tag)
                else:
                    new.add_word(word, tag, frequency)
            except FasttagError as error:
                raise FormatError(f"{display_name(path)}:{line}: {error}") from None
        if len(new.frequencies) > _LARGE:
            new.general = set(new.frequencies)
        self.update(new)

    def update(self, other: UserDictionary) -> None:
        """A large dictionary does not replace the entries that a user chose one by one."""
        chosen = other.general.intersection(self.words) - self.general
        for word in other.words.keys() & self.words.keys() - chosen:
            self._forget_frequency(word)
        self.words |= {x: tag for x, tag in other.words.items() if x not in chosen}
        self.frequencies |= {x: n for x, n in other.frequencies.items() if x not in chosen}
        self.general |= other.general - chosen
        self.patterns |= other.patterns
        self._index = None

    def index(self, model: SegmenterModel) -> UserWords:
        index = self._index
        if index is None or index.model is not model:
            is_large = len(self.frequencies) - len(self.general) > _LARGE
            general = self.frequencies.keys() if is_large else self.general
            index = UserWords(model, self.words, self.patterns, self.frequencies, general)
            self._index = index
        return index

    def write_to(self, file: ModelFile) -> None:
        file.header |= {"user_words": self.words, "user_patterns": self.patterns}
        if self.frequencies:
            file.header["user_frequencies"] = [self.frequencies.get(word) for word in self.words]
            file.header["user_general"] = [int(word in self.general) for word in self.words]

    def read_from(self, file: ModelFile) -> None:
        words, patterns = file.value("user_words", dict), file.value("user_patterns", dict)
        tags = [*words.values(), *patterns.values()]
        require(all(isinstance(tag, str | None) for tag in tags), "a user word's tag is no string")
        frequencies = general = [None] * len(words)
        if "user_frequencies" in file.header:
            frequencies = file.value("user_frequencies", list)
            general = file.value("user_general", list)
        with as_damage(FasttagError, ValueError):
            for word, frequency, is_general in zip(words, frequencies, general, strict=True):
                self.add_word(word, words[word], frequency)
                if is_general and frequency is not None:
                    self.general.add(word.strip())
            for pattern, tag in patterns.items():
                self.add_pattern(pattern, tag)
