"""Pinyin as people type it, reduced to plain letters."""

import re
import unicodedata
from collections.abc import Iterator
from typing import NamedTuple

from fasttag.errors import FasttagError

_UMLAUT = re.compile("u[\u0300-\u030c]?\u0308|u:")
_TONE_MARKS = re.compile("[\u0300-\u036f]")
_LONGEST_SYLLABLE = 6


def plain_syllable(letters: str) -> str:
    """ü is v after l and n, and u elsewhere; lue and nue have only one reading."""
    return re.sub(r"(?<=[jqxy])v", "u", re.sub(r"(?<=[ln])ve", "ue", letters))


class Typed(NamedTuple):
    """A run of pinyin. `borders` must part syllables; `whole` are places that must not."""

    letters: str
    borders: list[int]
    whole: list[int]


def _check(chunk: str, syllables: set[str]) -> None:
    reachable = [True] + [False] * len(chunk)
    for end in range(1, len(chunk) + 1):
        starts = range(max(0, end - _LONGEST_SYLLABLE), end)
        reachable[end] = any(reachable[k] and chunk[k:end] in syllables for k in starts)
    if not reachable[-1]:
        rest = chunk[max(k for k, found in enumerate(reachable) if found) :]
        where = "" if rest == chunk else f" (at {rest!r:.30})"
        raise FasttagError(f"{chunk!r:.60} is not pinyin{where}")


def pieces(text: str, syllables: set[str]) -> Iterator[str | Typed]:
    """Runs of pinyin, and whatever else lies between them."""
    letters = _TONE_MARKS.sub("", _UMLAUT.sub("v", unicodedata.normalize("NFD", text).lower()))
    for k, part in enumerate(re.split(r"([a-z](?:[a-z\s'’-]|(?<=[a-z])[1-5](?!\d))*)", letters)):
        if k % 2 == 0:
            yield unicodedata.normalize("NFC", part.strip())
            continue
        chunks = [plain_syllable(chunk) for chunk in re.findall("[a-z]+", part)]
        # Where every chunk is one syllable, the typist has spaced them: xian is then not xi'an.
        spaced = len(chunks) > 1 and syllables.issuperset(chunks)
        borders = [0]
        whole: list[int] = []
        for chunk in chunks:
            _check(chunk, syllables)
            whole += range(borders[-1] + 1, borders[-1] + len(chunk) * spaced)
            borders.append(borders[-1] + len(chunk))
        yield Typed("".join(chunks), borders, whole)
