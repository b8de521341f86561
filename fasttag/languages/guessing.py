"""Tells the language of texts by their scripts and their commonest words."""

import re
import unicodedata
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from fasttag.corpus import Strings, Vocabulary
from fasttag.features.native import lower
from fasttag.helpers import Array, Mask
from fasttag.strings.codes import CharacterTable, codes_of, joined
from fasttag.strings.native import intern_spans
from fasttag.strings.scripts import HAN, is_chinese
from fasttag.tokenizing.broken_words import english_words

COMMON_WORDS = Path(__file__).with_name("common_words.txt")
KANA = re.compile("[\u3041-\u3096\u30a1-\u30fa]")
_ADDRESS = re.compile(r"(?<!\S)[^\s/@]*[/@]\S*")
_CYRILLIC = re.compile("[\u0400-\u04ff]")
_NOT_RUSSIAN = re.compile("[\u0402-\u040f\u0452-\u04ff]|ъ[бвгджзклмнпрстфхцчшщ]")
_HAN_PER_KANA = 12  # Japanese has fewer, and Chinese that quotes a Japanese name has more
_LETTERS_PER_STRAY = 200
# The common words make up this much of a text, apart from its names. Russian has more forms.
_LEAST_SHARE, _LEAST_RUSSIAN_SHARE = 0.55, 0.3
_LEAST_SHARE_OF_ALL = 0.78  # for all the words that a model knows
_SMALL_WORDS_PER_FOREIGN = 8  # with more, the text is English that has a foreign word
_WEAK_EVIDENCE = 0.5  # is a single letter, or a word with a capital, which may be in a name

_is_letter = CharacterTable(lambda character: unicodedata.category(character)[0] in "LM")
_is_capital = CharacterTable(str.isupper)


@cache
def common_words() -> dict[str, Vocabulary]:
    """By language, with English first."""
    blocks = (x.split() for x in COMMON_WORDS.read_text(encoding="utf-8").split("\n\n"))
    return {words[0].removesuffix(":"): Vocabulary(words[1:]) for words in blocks}


def script_of(text: str) -> str:
    """ "zh" or "en". Chinese text often holds Latin names and addresses."""
    has_much_han = 8 * len(HAN.findall(text)) > len(re.findall("[a-z]", text))
    return (
        "zh"
        if is_chinese(text) or (has_much_han and is_chinese(re.sub("[A-Za-z]", "", text)))
        else "en"
    )


def _unspaced_language(text: str) -> str | None:
    if text.isascii():
        return None
    kana = len(KANA.findall(text))
    if _HAN_PER_KANA * kana > len(HAN.findall(text)):
        return "ja" if script_of(KANA.sub("字", text)) == "zh" else None
    return "zh" if HAN.search(text) and script_of(text) == "zh" else None


def _plain(text: str) -> str:
    text = text.lower() if text.isupper() else text
    text = _ADDRESS.sub(" ", text) if "/" in text or "@" in text else text
    return unicodedata.normalize("NFC", text)


class _Words(NamedTuple):
    """Of all texts. The arrays are by token."""

    distinct: Strings  # in lower case
    ids: Array
    texts: Array
    is_small: Mask
    weights: Array
    text_count: int

    @classmethod
    def of(cls, texts: list[str]) -> "_Words":
        text, offsets = joined(list(map(_plain, texts)))
        codes = codes_of(text)
        edges = np.flatnonzero(np.diff(_is_letter(codes), prepend=0)).astype(np.int64)
        starts, ends = edges[::2].copy(), edges[1::2].copy()
        ids, distinct = intern_spans(codes, starts, ends)
        is_small = _is_capital(codes[starts]) == 0
        weights = np.where(is_small & (ends - starts > 1), 1, _WEAK_EVIDENCE)
        owners = np.searchsorted(offsets, starts, "right") - 1
        return cls(lower(distinct), ids, owners, is_small, weights, len(texts))

    def are_in(self, known: Vocabulary) -> Mask:
        return (known.find_all(self.distinct) >= 0)[self.ids]

    def weight_of(self, is_counted: Mask) -> Array:
        return np.bincount(self.texts, self.weights * is_counted, self.text_count)


def _is_cyrillic(text: str) -> bool:
    letters = 0 if text.isascii() else len(_CYRILLIC.findall(text))
    return letters > 0 and 2 * letters > sum(map(str.isalpha, text))


def _has_russian_letters(text: str) -> bool:
    return _LETTERS_PER_STRAY * len(_NOT_RUSSIAN.findall(text)) < len(text)


def languages_of(texts: list[str], known: Mapping[str, Vocabulary] = {}) -> list[str | None]:
    """A code for each text, or None if it is in no known language. In doubt, it is English.

    `known` has the words of some languages' models, in lower case. They replace the common words.
    """
    lists = {"en": english_words(), **known} if known else common_words()
    codes = list(lists)  # the first wins a tie
    words = _Words.of(texts)
    are_known = [words.are_in(own) for own in lists.values()]
    hits = np.array([words.weight_of(is_known) for is_known in are_known])
    misses = np.array([words.weight_of(words.is_small & ~is_known) for is_known in are_known])
    # A short text may have a rare word or two.
    shares = (hits + 1) / (hits + misses + 1)
    best = hits.argmax(axis=0)
    least_share = _LEAST_SHARE_OF_ALL if known else _LEAST_SHARE
    is_sure = shares[best, np.arange(len(texts))] >= least_share
    is_english = is_sure & (best == 0)
    if not is_english.all():
        foreign = words.weight_of(words.is_small & ~words.are_in(english_words()))
        is_english |= _SMALL_WORDS_PER_FOREIGN * foreign <= words.weight_of(words.is_small)

    def language_of(k: int, text: str) -> str | None:
        if unspaced := _unspaced_language(text):
            return unspaced
        if not known and _is_cyrillic(text):
            has_common_words = shares[codes.index("ru"), k] >= _LEAST_RUSSIAN_SHARE
            return "ru" if has_common_words and _has_russian_letters(text) else None
        return "en" if is_english[k] else codes[best[k]] if is_sure[k] else None

    return [language_of(k, text) for k, text in enumerate(texts)]
