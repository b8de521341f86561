"""The text that a language model is given, as a column of words or of characters."""

from collections.abc import Iterable, Sequence
from typing import TypeAlias

import numpy as np

from fasttag.corpus.codes import character_column, codes_of
from fasttag.corpus.column import Column
from fasttag.corpus.corpus import Corpus
from fasttag.corpus.formats.scan import scan_lines
from fasttag.corpus.strings import Strings
from fasttag.helpers.arrays import Offsets, offsets_of

# A sentence is a str of spaced words, or a list of them.
Text: TypeAlias = Iterable[str | Sequence[str]] | Corpus

SPACE = "▁"  # stands for the gap between words in a model of characters


def _words(text: Text) -> tuple[Column, Offsets]:
    if isinstance(text, str | bytes):
        raise TypeError('found one str, but expected sentences: pass ["a sentence", ...]')
    if not isinstance(text, Corpus):
        sentences: list = list(text)  # type: ignore[type-arg]
        if set(map(type, sentences)) == {str}:
            data = "\r".join([*sentences, ""]).encode(errors="surrogatepass")
            if b"\n" in data or data.count(b"\r") != len(sentences):
                data = (
                    "\r".join([*(x.replace("\r", " ") for x in sentences), ""])
                    .encode(errors="surrogatepass")
                    .replace(b"\n", b" ")
                )
            spans, offsets = scan_lines(data := data.replace(b"\r", b"\n"), slash=False)
            return Column.from_spans(data, spans[:, 0]), offsets
        text = Corpus.from_sentences(x.split() if isinstance(x, str) else x for x in sentences)
    return text._columns[0], text._offsets


def units_of(text: Text, unit: str) -> tuple[Column, Offsets]:
    words, offsets = _words(text)
    if unit == "words":
        return words, offsets
    lines = list(words.vocabulary.joined(words.ids, offsets, SPACE.encode()))
    ids, characters = character_column(codes_of("".join(lines)))
    plain = Strings(SPACE if character.isspace() else character for character in characters)
    return Column.from_strings(plain, ids), offsets_of(np.array(list(map(len, lines)), int))
