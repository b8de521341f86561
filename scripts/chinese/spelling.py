"""Simplified and traditional characters, by OpenCC's tables."""

import re
from functools import cache

import opencc

HAN = re.compile("[\u4e00-\u9fff]+")
CHARACTERS = [chr(code) for code in range(0x4E00, 0xA000)]


@cache
def _converter(name: str) -> opencc.OpenCC:
    return opencc.OpenCC(name)


@cache
def traditional(text: str) -> str:
    return _converter("s2tw").convert(text)


@cache
def simplified_forms() -> dict[str, str]:
    forms = {x: _converter("tw2s").convert(x) for x in CHARACTERS}
    return {old: new for old, new in forms.items() if old != new and len(new) == 1}


@cache
def _simplifying_table() -> dict[int, str]:
    # A character of GB 2312, such as 著, is in use in simplified text too.
    forms = simplified_forms().items()
    return {ord(old): new for old, new in forms if not old.encode("gb2312", "ignore")}


def simplified(text: str) -> str:
    """Character by character, so that it keeps its length."""
    return text.translate(_simplifying_table())


def clauses(sentences: list[list[str]]) -> list[list[str]]:
    """The runs of words that are all Han characters."""
    lines = (" ".join(x if HAN.fullmatch(x) else "\n" for x in words) for words in sentences)
    return [clause.split() for line in lines for clause in line.split("\n") if clause.strip()]
