"""Edits that turn a word into its lemma, or a token into its words."""

from __future__ import annotations

import json
import re
import unicodedata
from collections.abc import Callable
from difflib import SequenceMatcher
from typing import NamedTuple

import numpy as np

from fasttag._constants import TITLE_CASE
from fasttag.corpus import Strings
from fasttag.features.characters import in_normal_form
from fasttag.features.native import lower
from fasttag.files.model_file import as_damage
from fasttag.helpers import Ids
from fasttag.ranking.native import Editor, beyond_latin


def shared_prefix_size(one: str, other: str) -> int:
    differences = (k for k, (a, b) in enumerate(zip(one, other, strict=False)) if a != b)
    return next(differences, min(len(one), len(other)))


class Edit(NamedTuple):
    """It lowers the word's case if it `lowers`, and then replaces its head and its tail."""

    lowers: int = True  # or False, or TITLE_CASE
    old_head: str = ""
    new_head: str = ""
    old_tail: str = ""
    new_tail: str = ""

    @classmethod
    def between(cls, source: str, target: str, lowers: int = True) -> Edit:
        """It keeps the longest part that both have."""
        source_at = target_at = 0
        size = shared_prefix_size(source, target)
        if 2 * size < min(len(source), len(target)):
            source_at, target_at, size = SequenceMatcher(
                None, source, target, False
            ).find_longest_match()
        heads = source[:source_at], target[:target_at]
        return cls(lowers, *heads, source[source_at + size :], target[target_at + size :])

    @property
    def size(self) -> int:
        return len(self.old_head + self.new_head + self.old_tail + self.new_tail)

    @property
    def label(self) -> str:
        """As a ranker's label, which has parts only where it has a bar."""
        return json.dumps(self, ensure_ascii=False).replace("|", "\\u007c")


def _respelled(words: Strings, ids: Ids, respell: Callable[[str], str]) -> Strings:
    places = np.arange(len(words), dtype=np.int32)
    places[ids] = len(words) + np.arange(len(ids))
    both = Strings.of(words)
    both.extend(Strings(map(respell, words.take(ids))))
    return both.take(places)


def with_apostrophe(words: Strings, mark: str) -> Strings:
    """In place of the other of ' and ’."""
    data, offsets = words.to_arrays()
    other = "’" if mark == "'" else "'"
    places = [match.start() for match in re.finditer(other.encode(), data.data)]
    if not places:
        return words
    ids = np.searchsorted(offsets, places, "right").astype(np.int32) - 1
    return _respelled(words, ids, lambda word: word.replace(other, mark))


class Spellings(NamedTuple):
    """Words with composed accents and straight apostrophes, as they are and in lower case."""

    spelled: Strings
    lower: Strings

    @classmethod
    def of(cls, words: Strings) -> Spellings:
        words = with_apostrophe(cls.composed(words), "'")
        return cls(words, lower(words))

    @staticmethod
    def composed(words: Strings) -> Strings:
        if len(ids := beyond_latin(words)):
            text = str(words.take(ids).to_arrays()[0].data, "utf-8", "surrogatepass")
            if not unicodedata.is_normalized("NFC", text):
                return _respelled(words, ids, lambda word: in_normal_form("NFC", word))
        return words


class Edits:
    """Numbered edits, from their labels."""

    def __init__(self, labels: Strings) -> None:
        self.labels = labels
        with as_damage(ValueError, TypeError, RecursionError):
            self.edits = [Edit(*fields) for fields in json.loads(f"[{','.join(labels)}]")]
            if len(self.edits) != len(labels):
                raise ValueError("a label is no edit")
            lowers, *parts = zip(*self.edits, strict=True)
            cases = [TITLE_CASE if each == TITLE_CASE else bool(each) for each in lowers]
            texts = (with_apostrophe(Strings(part), "'") for part in parts)
            self.editor = Editor(np.array(cases, np.uint8), *texts)
