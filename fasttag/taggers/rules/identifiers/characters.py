"""The text as the patterns read it, and the few stretches of it that they need to read."""

import unicodedata
from collections.abc import Iterator
from typing import NamedTuple, TypeAlias

import numpy as np

from fasttag.helpers import Array, Ids, Mask
from fasttag.strings.codes import CharacterTable

Match: TypeAlias = tuple[int, int, str]  # its start, its end and its type
_INVISIBLE = 0x110000
_DASHES = "\u2010\u2011\u2012\u2013\u2212"


def _plain_form(character: str) -> int:
    """The ASCII digit, sign or space that it stands for, if any."""
    category = unicodedata.category(character)
    if category == "Nd":
        return ord("0") + unicodedata.digit(character)
    if "！" <= character <= "～" and character not in "，；！？":
        return ord(unicodedata.normalize("NFKC", character))
    if category == "Cf":
        return _INVISIBLE
    return ord(" " if category == "Zs" else "-" if character in _DASHES else character)


_plain_forms = CharacterTable(_plain_form)


class PlainText(NamedTuple):
    text: str
    codes: Array  # a byte for each character, with 128 for all beyond ASCII
    digits: Array  # their places
    places: Array | None  # of its characters in the original, if invisible ones were left out

    @classmethod
    def of(cls, original: Ids) -> "PlainText":
        codes, places = original.copy(), None
        others = np.flatnonzero(original > 127)
        codes[others] = _plain_forms(original[others])
        if (codes[others] == _INVISIBLE).any():
            places = np.flatnonzero(codes != _INVISIBLE)
            codes = codes[places]
        text, short = str(codes.data, "utf-32-le", "surrogatepass"), codes.astype(np.uint8)
        short[codes > 127] = 128
        return cls(text, short, np.flatnonzero(are_digits(short)), places)

    def where(self, character: str) -> Array:
        return np.flatnonzero(self.codes == ord(character))

    def at(self, places: Array) -> Array:
        return self.codes.take(places, mode="clip")


def are_digits(codes: Array) -> Mask:
    return (codes >= ord("0")) & (codes <= ord("9"))


def are_letters(codes: Array) -> Mask:
    small = codes | 32
    return (small >= ord("a")) & (small <= ord("z"))


def clusters(places: Array, widest_gap: int, fewest: int) -> Iterator[tuple[int, int]]:
    """The start and end of each run of at least so many places that lie close together."""
    firsts = np.flatnonzero(np.diff(places, prepend=-widest_gap - 2) > widest_gap + 1)
    counts = np.diff(firsts, append=len(places))
    firsts, counts = firsts[counts >= fewest], counts[counts >= fewest]
    return zip(places[firsts].tolist(), (places[firsts + counts - 1] + 1).tolist(), strict=True)
