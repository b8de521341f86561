"""Learns from unlabelled text which words a hyphen at a line's end may have broken.

`python -m scripts.english.word_list` rewrites fasttag/tokenizing/english_words.txt.
"""

import gzip
import textwrap
from collections.abc import Iterator

from fasttag.tokenizing.broken_words import ENGLISH_WORDS, word_list
from scripts.corpora import CORPORA

_TEXTS = ["wikipedia-long", "wikipedia-short", "wikinews", "masc.tokens"]
_MIN_COUNT = 15


def _lines() -> Iterator[str]:
    for name in _TEXTS:
        with gzip.open(CORPORA / "en-text" / f"{name}.txt.gz", "rt", encoding="utf-8") as file:
            yield from file


if __name__ == "__main__":
    words = " ".join(word_list(_lines(), _MIN_COUNT))
    text = textwrap.fill(words, 100, break_on_hyphens=False)
    ENGLISH_WORDS.write_text(text + "\n", encoding="utf-8")
