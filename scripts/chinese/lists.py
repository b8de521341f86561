"""The open word lists, with the words that hold a Chinese character."""

import gzip
import re
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import NamedTuple

from scripts.chinese.spelling import HAN
from scripts.corpora import CORPORA

_FOLDER = CORPORA / "word-lists"
_CEDICT_LINE = re.compile(r"(\S+) (\S+) \[(.*?)\] /.*/")
# Rarer and longer words make the models larger, and hardly better.
_LOWEST_ZIPF = 1.5
_LONGEST = 6


class Definition(NamedTuple):
    word: str
    pinyin: str  # a capital marks a name


def _lines(path: Path) -> list[str]:
    with gzip.open(path, "rt", encoding="utf-8-sig") as file:
        return file.read().splitlines()


@cache
def frequencies() -> dict[str, float]:
    """From wordfreq, in a billion words."""
    rows = (line.split("\t") for line in _lines(_FOLDER / "wordfreq-zh.tsv.gz"))
    return {word: 10 ** float(zipf) for word, zipf in rows if HAN.search(word)}


@cache
def cedict() -> list[Definition]:
    matches = filter(None, map(_CEDICT_LINE.match, _lines(_FOLDER / "cedict.txt.gz")))
    return [Definition(*match.group(2, 3)) for match in matches if HAN.search(match[2])]


def thuocl() -> Iterator[str]:
    for path in sorted(_FOLDER.glob("thuocl/*.txt.gz")):
        words = (line.split()[0] for line in _lines(path) if line.strip())
        yield from filter(HAN.search, words)


def for_segmenting() -> list[dict[str, float] | list[str]]:
    common = {word: n for word, n in frequencies().items() if n >= 10**_LOWEST_ZIPF}
    defined = [x.word for x in cedict() if len(x.word) <= _LONGEST]
    terms = [word for word in thuocl() if len(word) <= _LONGEST]
    return [common, defined, terms]
