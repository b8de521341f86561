"""What its script says about a text, and what a model's words say about its tokens."""

import re

import numpy as np

from fasttag.strings.native import Strings

_IDEOGRAPHS = "\u3400-\u9fff"
HAN = re.compile(f"[{_IDEOGRAPHS}]")
# The scripts that put no spaces between words: Thai, Lao, Myanmar, Khmer, kana and Han.
UNSPACED = f"\u0e00-\u0eff\u1000-\u109f\u1780-\u17ff\u3040-\u30ff{_IDEOGRAPHS}"
_UNSPACED = re.compile(f"[{UNSPACED}]")
_LETTER = re.compile(r"[^\W\d_]")

# What a token is. With "ideograph", it is a character, but Latin words and numbers stay whole.
UNITS = ["word", "character", "ideograph"]
_WORDS_TO_JUDGE = 2000
_SMALLEST_ALPHABET = 20


def is_chinese(text: str) -> bool:
    return 3 * len(HAN.findall(text)) > len(_LETTER.findall(text))


def is_unspaced(text: str) -> bool:
    return 3 * len(_UNSPACED.findall(text)) > len(_LETTER.findall(text))


def unit_of(words: Strings) -> str:
    """The unit of a corpus that has these distinct words."""
    step = len(words) // _WORDS_TO_JUDGE + 1
    sample = words.take(np.arange(0, len(words), step, dtype=np.int32))
    text = sample.to_arrays()[0].tobytes().decode(errors="ignore")
    if not _UNSPACED.search(text):
        is_alphabet = _SMALLEST_ALPHABET <= len(sample) == len(text)
        return "character" if is_alphabet else "word"
    unspaced = [word for word in sample if _UNSPACED.search(word)]
    longer = [word for word in sample if len(word) > 1]
    if 50 * sum(len(word) > 1 for word in unspaced) > len(unspaced) or 4 * len(unspaced) < len(
        sample
    ):
        return "word"
    # Some corpora have a few words such as [UNK] or <space> among their characters.
    latin = sum(word.isalnum() for word in longer)
    return "ideograph" if 200 * latin > len(sample) else "character"
