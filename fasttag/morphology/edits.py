"""Edits that turn a word into its lemma, or a token into its words."""

from __future__ import annotations

import json
import unicodedata
from difflib import SequenceMatcher
from typing import NamedTuple

import numpy as np

from fasttag.corpus import Strings
from fasttag.features.attributes import lower
from fasttag.files.model_file import as_damage
from fasttag.helpers import Ids, Mask
from fasttag.morphology._edits import Editor


def shared_prefix_size(one: str, other: str) -> int:
    differences = (k for k, (a, b) in enumerate(zip(one, other, strict=False)) if a != b)
    return next(differences, min(len(one), len(other)))


class Edit(NamedTuple):
    """It lowers the word's case if it `lowers`, and then replaces its head and its tail."""

    lowers: bool = True
    old_head: str = ""
    new_head: str = ""
    old_tail: str = ""
    new_tail: str = ""

    @classmethod
    def between(cls, source: str, target: str, lowers: bool = True) -> Edit:
        """It keeps the longest part that both have."""
        source_at = target_at = 0
        size = shared_prefix_size(source, target)
        if 2 * size < min(len(source), len(target)):
            source_at, target_at, size = SequenceMatcher(
                None, source, target, False
            ).find_longest_match()
        heads = source[:source_at], target[:target_at]
        return cls(lowers, *heads, source[source_at + size :], target[target_at + size :])

    def applied(self, spelled: str, lower: str) -> str | None:
        """To one word, in the two forms that `spellings_of` gives. None if it does not fit."""
        lowers, old_head, new_head, old_tail, new_tail = self
        word = lower if lowers else spelled
        stem_end = len(word) - len(old_tail)
        if stem_end >= len(old_head) and word.startswith(old_head) and word.endswith(old_tail):
            return new_head + word[len(old_head) : stem_end] + new_tail or None
        return None

    @property
    def size(self) -> int:
        return len(self.old_head + self.new_head + self.old_tail + self.new_tail)

    @property
    def label(self) -> str:
        """As a ranker's label, which has parts only where it has a bar."""
        return json.dumps(self, ensure_ascii=False).replace("|", "\\u007c")


class Spellings(NamedTuple):
    """Words with composed accents, as they are and in lower case."""

    spelled: Strings
    lower: Strings

    @classmethod
    def of(cls, words: Strings) -> Spellings:
        text = str(words.to_arrays()[0].data, "utf-8", "surrogatepass")
        if not unicodedata.is_normalized("NFC", text):
            words = Strings(unicodedata.normalize("NFC", word) for word in words)
        return cls(words, lower(words))


def spellings_of(words: list[str]) -> list[tuple[str, str]]:
    """As `Spellings.of`, for the words of one short text."""
    spelled = [unicodedata.normalize("NFC", word) for word in words]
    return list(zip(spelled, lower(Strings(spelled)), strict=True))


class Edits:
    """Numbered edits, from their labels."""

    def __init__(self, labels: Strings) -> None:
        self.labels = labels
        with as_damage(ValueError, TypeError, RecursionError):
            self.edits = [Edit(*fields) for fields in json.loads(f"[{','.join(labels)}]")]
            if len(self.edits) != len(labels):
                raise ValueError("a label is no edit")
            lowers, *parts = zip(*self.edits, strict=True)
            self._editor = Editor(np.array(list(map(bool, lowers)), np.uint8), *map(Strings, parts))

    def fit(self, spellings: Spellings, words: Ids, edits: Ids) -> Mask:
        return self._editor.fits(*spellings, words, edits)

    def apply(self, spellings: Spellings, words: Ids, edits: Ids) -> Strings:
        return self._editor.apply(*spellings, words, edits)
