"""Text as an array of code points."""

from collections.abc import Callable, Iterable, Iterator

import numpy as np

from fasttag.corpus.column import Column
from fasttag.corpus.substrings import intern_spans, look_up
from fasttag.corpus.substrings import spelled as spelled
from fasttag.helpers import Array, Ids, Offsets, offsets_of


def codes_of(text: str) -> Ids:
    return np.frombuffer(text.encode("utf-32-le", "surrogatepass"), np.int32)


def joined(texts: list[str], gap: str = "\n") -> tuple[str, Offsets]:
    """The texts, each followed by `gap`, and where each starts."""
    for number, text in enumerate(texts, 1):
        if not isinstance(text, str):
            raise TypeError(f"text {number} is a {type(text).__name__}, but must be a str")
    lengths = np.fromiter(map(len, texts), int, len(texts))
    return gap.join([*texts, ""]), offsets_of(lengths + len(gap))


def character_column(codes: Ids) -> Column:
    places = np.arange(len(codes) + 1, dtype=np.int64)
    return Column(*intern_spans(codes, places[:-1], places[1:]))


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
