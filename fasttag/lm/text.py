"""The text that a language model is given, as a column of words or of characters."""

from collections.abc import Iterable, Sequence
from typing import Any, TypeAlias

import numpy as np

from fasttag.corpus import Batch, Column, Corpus, Strings, batch_of, from_sentences
from fasttag.files.ngram_tables import SPACE
from fasttag.formats.native import scan_lines
from fasttag.helpers import Offsets, offsets_of
from fasttag.strings.codes import character_column, codes_of

# A sentence is a str of spaced words, or a list of them.
Text: TypeAlias = Iterable[str | Sequence[str]] | Corpus | Batch


def _words(text: Text) -> tuple[Column, Offsets]:
    if isinstance(text, str | bytes):
        raise TypeError('found one str, but expected sentences: pass ["a sentence", ...]')
    if isinstance(text, Corpus):
        text = batch_of(text)
    if not isinstance(text, Batch):
        # A generator may fill the same list again for its next sentence.
        sentences: list[Any] = [x.copy() if isinstance(x, list) else x for x in text]
        if set(map(type, sentences)) == {str}:
            data = "\r".join([*sentences, ""]).encode(errors="surrogatepass")
            if b"\n" in data or data.count(b"\r") != len(sentences):
                one_line_each = [*(x.replace("\r", " ").replace("\n", " ") for x in sentences), ""]
                data = "\r".join(one_line_each).encode(errors="surrogatepass")
            spans, offsets = scan_lines(data := data.replace(b"\r", b"\n"))
            return Column.from_spans(data, spans[:, 0]), offsets
        text = from_sentences(x.split() if isinstance(x, str) else x for x in sentences)
    return text.words, text.offsets


def units_of(text: Text, unit: str) -> tuple[Column, Offsets]:
    words, offsets = _words(text)
    if unit == "words":
        return words, offsets
    lines = list(words.vocabulary.joined(words.ids, offsets, SPACE.encode()))
    ids, characters = character_column(codes_of("".join(lines)))
    plain = Strings(SPACE if character.isspace() else character for character in characters)
    return Column.from_strings(plain, ids), offsets_of(np.array(list(map(len, lines)), int))
