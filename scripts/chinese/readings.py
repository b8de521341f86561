"""How words are read, by pypinyin and CC-CEDICT."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable
from itertools import islice

import numpy as np
import pypinyin

from scripts.chinese import lists

_RARE = 0.002


def typed(text: str) -> str:
    return " ".join(pypinyin.lazy_pinyin(text))


def _in_the_dictionary() -> dict[str, set[str]]:
    found = defaultdict(set)
    for word, pinyin, _ in lists.cedict():
        syllables = re.sub("[1-5]", "", pinyin.lower().replace("u:", "v")).split()
        # An r without a vowel joins the syllable before it, but people type er.
        syllables = ["er" if syllable == "r" else syllable for syllable in syllables]
        if len(syllables) == len(word) > 1 and "xx" not in syllables:
            found[word].add(" ".join(syllables))
    return found


def readings(words: Iterable[str], text: list[list[str]]) -> dict[str, dict[str, float]]:
    """Each word's readings with their shares: alone, and in its contexts in the text."""
    counts = {word: Counter([typed(word)]) for word in words}
    for clause in text:
        syllables = iter(pypinyin.lazy_pinyin("".join(clause)))
        for word in clause:
            reading = " ".join(islice(syllables, len(word)))
            if word in counts:
                counts[word][reading] += 1
    defined = _in_the_dictionary()
    found = {}
    for word, own in counts.items():
        own.update(sorted(defined.get(word, ())))
        shares = {reading: count / own.total() for reading, count in own.items()}
        if len(word) == 1:
            (rare,) = pypinyin.pinyin(word, style=pypinyin.NORMAL, heteronym=True)
            shares = dict.fromkeys(rare, _RARE) | shares
        found[word] = {x: float(np.float16(share)) for x, share in shares.items() if x.isascii()}
    return found
