"""A user's own words and patterns."""

from __future__ import annotations

import os
import re
import threading
from collections import ChainMap
from collections.abc import Mapping
from typing import Any

import numpy as np

from fasttag.corpus import Strings, Vocabulary
from fasttag.errors import FasttagError, FormatError
from fasttag.files.model_file import ModelFile, as_damage
from fasttag.files.reading import FilePath, display_name
from fasttag.helpers import Array
from fasttag.segmenting.entries import checked_frequency, checked_pattern, checked_tag, read_entries
from fasttag.segmenting.segmenter_model import SegmenterModel
from fasttag.segmenting.user_words import UserWords
from fasttag.segmenting.word_index import ENTRY, WordIndex
from fasttag.strings.codes import codes_of, joined

# More words with frequencies than this are a whole language's, with a word standard of their own.
_LARGE = 10_000
TOTAL_FREQUENCY = 60e6  # that of jieba's own dictionary, so that its users' numbers carry over
_BENEFIT = 10  # for a word that a user chose, and so wants in a close case

# Held while any dictionary changes. A fork waits for it, so that no child gets half a change.
_LOCK = threading.RLock()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(
        before=_LOCK.acquire, after_in_parent=_LOCK.release, after_in_child=_LOCK.release
    )


def _known_frequencies(words: list[str], model: SegmenterModel) -> dict[str, float]:
    """Of the model's words inside these."""
    text, offsets = joined(words, "")
    if not text:
        return {}
    starts, ends, scores, _ = model.known_words(model.alphabet.ids(codes_of(text)), offsets)
    inside = (text[start:end] for start, end in zip(starts.tolist(), ends.tolist(), strict=True))
    return dict(zip(inside, (TOTAL_FREQUENCY * 10.0**scores).tolist(), strict=True))


def _likeliest_cut(word: str, known: Mapping[str, float]) -> float:
    """Its frequency under a unigram model. A character that is not known counts once."""
    best = [1.0]
    for end in range(1, len(word) + 1):
        starts = range(1 if end == len(word) else 0, end)
        counts = (best[k] * known.get(word[k:end], k + 1 == end) for k in starts)
        best.append(max(counts, default=0) / TOTAL_FREQUENCY)
    return best[-1] * TOTAL_FREQUENCY


class UserDictionary:
    """One thread may change it while others cut with what `prepared` gave them."""

    def __init__(self) -> None:
        self.words: dict[str, str | None] = {}  # with their tags
        self.patterns: dict[str, str | None] = {}
        self.frequencies: dict[str, float] = {}
        self.general: set[str] = set()  # the words that came from a large dictionary
        self._prepared: UserWords | None = None
        self._changed: list[str] = []  # the words and patterns that `_prepared` lacks
        self._is_large = False

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_prepared": None}

    def __setstate__(self, state: dict[str, Any]) -> None:
        """An earlier release's lacks some attributes."""
        vars(self).update(vars(UserDictionary()) | state)

    def __bool__(self) -> bool:
        return bool(self.words or self.patterns)

    def add_word(self, word: str, tag: str | None, frequency: float | None = None) -> None:
        if not isinstance(word, str) or not re.fullmatch("[^\r\n]+", word.strip()):
            raise FasttagError(f"a user word is {word!r}, but must be text on one line")
        frequency = checked_frequency(frequency, word)
        tag = checked_tag(tag, word)
        word = word.strip()
        with _LOCK:
            self._forget_frequency(word)
            self.words[word] = tag
            if frequency is not None:
                self.frequencies[word] = frequency

    def _forget_frequency(self, word: str) -> None:
        self.frequencies.pop(word, None)
        self.general.discard(word)
        self._changed.append(word)

    def add_pattern(self, pattern: str | re.Pattern[str], tag: str | None) -> None:
        text = checked_pattern(pattern)
        tag = checked_tag(tag, text)
        with _LOCK:
            self.patterns[text] = tag
            self._changed.append(text)

    def remove(self, entry: str | re.Pattern[str]) -> None:
        text = checked_pattern(entry) if isinstance(entry, re.Pattern) else entry
        with _LOCK:
            if text not in self.words and text not in self.patterns:
                raise FasttagError(f"{entry!r} is not in the user dictionary")
            self.words.pop(text, None)
            self.patterns.pop(text, None)
            self._forget_frequency(text)

    def frequency_of(self, word: str, model: SegmenterModel) -> float | None:
        """The user's, or else the model's."""
        return self.frequencies.get(word, _known_frequencies([word], model).get(word))

    def winning_frequencies(self, words: list[str], model: SegmenterModel) -> list[int]:
        """For each word, one with which it is likelier than any of its cuts, and no less than now."""
        known = ChainMap(self.frequencies, _known_frequencies(words, model))
        return [max(int(_likeliest_cut(x, known)) + 1, round(known.get(x, 1))) for x in words]

    def load(
        self, path: FilePath, encoding: str | None, rival: SegmenterModel | None = None
    ) -> None:
        """All of the file's entries or, after an error, none.

        With a rival, it reads as jieba does: a word without a frequency gets a winning one.
        """
        new = UserDictionary()
        entries = list(read_entries(path, encoding, as_jieba=bool(rival)))
        lacking = [x.word for x in entries if rival and x.frequency is None]
        winning = self.winning_frequencies(lacking, rival) if rival and lacking else []
        suggested = dict(zip(lacking, winning, strict=True))
        for word, frequency, tag, line in entries:
            frequency = suggested.get(word) if frequency is None else frequency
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
        with _LOCK:
            chosen = {x for x in other.general if x in self.words and x not in self.general}
            for word in other.words.keys() - chosen:
                self._forget_frequency(word)
            self.words |= {x: tag for x, tag in other.words.items() if x not in chosen}
            self.frequencies |= {x: n for x, n in other.frequencies.items() if x not in chosen}
            self.general |= other.general - chosen
            self.patterns |= other.patterns
            self._changed += other.patterns

    def prepared(self, model: SegmenterModel) -> UserWords:
        # `_changed` is emptied last, so if it is empty, `_prepared` is up to date.
        if not self._changed and (old := self._prepared) and old.model is model:
            return old
        with _LOCK:
            old = self._prepared
            is_large = len(self.frequencies) - len(self.general) > _LARGE
            if not old or old.model is not model or is_large != self._is_large:
                old = UserWords(model, WordIndex(), {}, Vocabulary([""]))
                self._changed = list(self.words)
                self._is_large = is_large
            tags = Vocabulary.of(old.tags)
            tags.add_all(Strings(filter(None, self.patterns.values())))
            index = old.words.updated(self._changed, lambda x: self._entries(x, model, tags))
            self._prepared = UserWords(model, index, dict(self.patterns), tags)
            self._changed = []
            return self._prepared

    def _entries(self, words: list[str], model: SegmenterModel, tags: Vocabulary) -> Array:
        entries = np.zeros(len(words), ENTRY)
        entries["is_listed"] = [word in self.words for word in words]
        entries["tag"] = tags.add_all(Strings(self.words.get(word) or "" for word in words))
        general = self.frequencies if self._is_large else self.general
        is_general = entries["is_general"] = np.array([word in general for word in words], bool)
        counts = np.array([self.frequencies.get(word, np.nan) for word in words], float)
        counts[~is_general] *= _BENEFIT
        with np.errstate(divide="ignore"):
            entries["score"] = np.log10(counts / TOTAL_FREQUENCY)
        # A word on the likeliest path is forced, but a general one leaves to the model what it knows.
        text, offsets = joined(words, "")
        entries["is_forced"] = np.diff(offsets) > 1
        if is_general.any():
            is_seen = model.seen_in_training(model.alphabet.ids(codes_of(text)), offsets)
            entries["is_forced"] &= ~(is_general & is_seen)
        return entries

    def write_to(self, file: ModelFile) -> None:
        with _LOCK:
            file.header |= {"user_words": dict(self.words), "user_patterns": dict(self.patterns)}
            if self.frequencies:
                file.header["user_frequencies"] = list(map(self.frequencies.get, self.words))
                file.header["user_general"] = [int(word in self.general) for word in self.words]

    def read_from(self, file: ModelFile) -> None:
        words, patterns = file.value("user_words", dict), file.value("user_patterns", dict)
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
