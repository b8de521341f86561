"""Text as an array of code points."""

from collections.abc import Callable, Iterable, Iterator, Mapping

import numpy as np

from fasttag.helpers import Array, Ids, Offsets, numbered
from fasttag.strings.column import Column
from fasttag.strings.native import intern_spans, look_up
from fasttag.strings.native import spelled as spelled


def codes_of(text: str) -> Ids:
    return np.frombuffer(text.encode("utf-32-le", "surrogatepass"), np.int32)


def first_codes(codes: Array, offsets: Offsets) -> Array:
    """Of the words between the offsets. An empty word gets the next code, or else 0."""
    return np.append(codes, np.int32(0))[offsets[:-1]]


def joined(texts: list[str], gap: str = "\n") -> tuple[str, Offsets]:
    """The texts, each followed by `gap`, and where each starts."""
    offsets = [0]
    for text in texts:
        if not isinstance(text, str):
            raise TypeError(f"text {len(offsets)} is a {type(text).__name__}, but must be a str")
        offsets.append(offsets[-1] + len(text) + len(gap))
    return gap.join([*texts, ""]), np.array(offsets, np.int64)


def character_column(codes: Ids) -> Column:
    places = np.arange(len(codes) + 1, dtype=np.int64)
    return Column(*intern_spans(codes, places[:-1], places[1:]))


def translated(words: Column, table: Mapping[int, str]) -> Column:
    """As by `str.translate`, with a table of single characters."""
    codes, offsets = spelled(words.vocabulary)
    distinct, places = numbered(codes)
    new_codes = codes_of("".join(map(chr, distinct.tolist())).translate(table))
    ids, vocabulary = intern_spans(new_codes.take(places), offsets[:-1], offsets[1:])
    return Column(ids.take(words.ids), vocabulary)


def text_batches(texts: Iterable[str], size: int) -> Iterator[list[str]]:
    """Lists of about `size` characters."""
    if isinstance(texts, str | bytes):
        raise TypeError('found one str, but expected several texts: pass ["one text", ...]')
    batch, total = [], 0
    for text in texts:
        batch.append(text)
        if (total := total + 1 + (len(text) if isinstance(text, str) else 0)) >= size:
            yield batch
            batch, total = [], 0
    if batch:
        yield batch


class CharacterTable:
    """A function of a character to a number from 0, called once for each character that occurs."""

    def __init__(self, function: Callable[[str], int]) -> None:
        self._function, self._values = function, np.zeros(0x110000, np.int32)

    def set(self, codes: Ids, values: Ids) -> None:
        """Gives it many of the function's answers at once."""
        self._values[codes] = values + 1

    def __call__(self, codes: Ids, dtype: type = np.int32) -> Array:
        """`dtype` may also be uint8."""
        codes = np.ascontiguousarray(codes, np.int32)
        values: Array = np.empty(len(codes), dtype)
        if not look_up(self._values, codes, values):
            # np.unique would import numpy.ma, which takes longer than a first sentence does.
            new = np.flatnonzero(np.bincount(codes[self._values.take(codes) == 0]))
            self._values[new] = [self._function(chr(code)) + 1 for code in new.tolist()]
            look_up(self._values, codes, values)
        return values


def as_valid_utf8(data: Array) -> Array:
    """With U+FFFD for each half of a surrogate pair, which takes as many bytes."""
    leads = np.flatnonzero(data == 0xED)
    halves = leads[data[leads + 1] >= 0xA0]
    if len(halves):
        data = data.copy()
        data[halves[:, None] + np.arange(3)] = list("\ufffd".encode())
    return data
