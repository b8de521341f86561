"""What the word attributes need to know about a character."""

import unicodedata
from itertools import groupby
from typing import Literal

_FEW_MARKS = 500
_QUOTES = str.maketrans("‘’‚‛“”„‟", "''''\"\"\"\"")
NUMERALS = "零〇○一二三四五六七八九十百千万亿两"
_SCRIPTS = {"CJK": "H", "HIRAGANA": "h", "KATAKANA": "k"}
_CATEGORIES = {"Lu": "X", "Lt": "X", "Ll": "x", "L": "c", "N": "d", "M": "m", "P": "p", "S": "s"}


def in_normal_form(form: Literal["NFC", "NFKC"], word: str) -> str:
    """Python alone would take quadratic time to order a long run of combining marks."""
    if len(word) > _FEW_MARKS:
        split: Literal["NFD", "NFKD"] = "NFD" if form == "NFC" else "NFKD"
        parts = "".join(unicodedata.normalize(split, character) for character in word)
        runs = groupby(parts, lambda character: unicodedata.combining(character) > 0)
        word = "".join("".join(sorted(run, key=unicodedata.combining)) for _, run in runs)
    return unicodedata.normalize(form, word)


def normalised(word: str) -> str:
    """One spelling for composed and decomposed accents, wide and narrow forms, and quotes."""
    return in_normal_form("NFKC", word).translate(_QUOTES)


def character_class(character: str) -> str:
    if character in NUMERALS:
        return "n"
    if "\u4e00" <= character <= "\u9fa5":  # a shortcut for the thousands of common Han characters
        return "H"
    category = unicodedata.category(character)
    if category in ("Lo", "Lm"):
        return _SCRIPTS.get(unicodedata.name(character, "").replace("-", " ").split(" ")[0], "c")
    return _CATEGORIES.get(category) or _CATEGORIES.get(category[0], "z")


def may_change(character: str) -> bool:
    """Whether `normalised` can alter a word that holds this character."""
    joins_previous = character_class(character) == "m" or "\u1160" <= character <= "\u11ff"
    return joins_previous or normalised(character) != character
