from collections.abc import Callable
from typing import Any

from fasttag.corpus import Strings, Vocabulary
from fasttag.helpers import Array, Floats, Ids, Mask, Offsets

def read_characters(
    texts: Strings, facts_of: Callable[[str], int]
) -> tuple[Offsets, Ids, Array, Mask]:
    """The `offsets`, `codes`, `kinds` and `glued` of a Raw."""

def slices_of(raw: Any, starts: Offsets, ends: Offsets) -> Strings: ...
def wholes_in(raw: Any) -> Offsets:
    """[wholes, 2]: the start and end of each address, date, time and telephone number."""

def wholes_in_short(text: str, facts_of: Callable[[str], int]) -> list[tuple[int, int]]: ...

class EnglishTokenizer:
    """It gives the tokens' starts and ends, and the sentences' offsets among them."""

    def __init__(
        self, words: Vocabulary, facts: Ids, split_outlines: Ids, facts_of: Callable[[str], int]
    ) -> None: ...
    def split(self, raw: Any, every_line: bool) -> tuple[Offsets, Offsets, Offsets]: ...
    def split_short(
        self, text: str, every_line: bool
    ) -> tuple[list[str], list[int], list[int], list[int]]: ...

def placed_words(
    text: str, words: list[str], facts_of: Callable[[str], int]
) -> tuple[list[str], list[int], list[int], list[int]]:
    """With their starts, ends and sentences. Only white space may lie between them."""

def sentences_at_stops(raw: Any, starts: Offsets, ends: Offsets) -> Offsets: ...
def outside_pairs(
    raw: Any, starts: Offsets, ends: Offsets, given: Offsets, every_line: bool
) -> Offsets:
    """The given sentences, with no border inside paired marks or before a closing one."""

def ends_sentence(character: str) -> bool: ...
def may_be_respelled(character: str) -> bool: ...

# These three give the starts, ends and new characters of the stretches that are to change.
def markup_changes(raw: Any, is_html: Mask) -> tuple[Offsets, Offsets, Ids]:
    """Whatever may be a character reference is UNDECIDED."""

def layout_changes(raw: Any, joins_lines: bool) -> tuple[Offsets, Offsets, Ids]:
    """A hyphen and a line break between letters are UNDECIDED."""

def spelling_changes(raw: Any) -> tuple[Offsets, Offsets, Ids]:
    """A zero-width space between letters is UNDECIDED."""

def needs_changes(text: str, joins_lines: bool, facts_of: Callable[[str], int]) -> bool:
    """Whether either of the last two would find any in this short text."""

def changed_characters(
    raw: Any, starts: Offsets, ends: Offsets, new_codes: Ids, facts_of: Callable[[str], int]
) -> tuple[Ids, Array, Mask]:
    """The `codes`, `kinds` and `glued` of a Raw."""

def shifted(places: Offsets, limits: Offsets, shifts: Offsets) -> Offsets:
    """places + shifts[searchsorted(limits, places, "right")], quickly if the places mostly rise."""

def letters_around(raw: Any, starts: Offsets, ends: Offsets) -> tuple[Offsets, Offsets]:
    """Where the letters before each stretch start, and where those after it end."""

class Pieces:
    """Class 0 is white space, and joins[a, b] keeps two classes of character together."""

    def __init__(self, raw: Any, classes: Array, joins: Mask, breaking_newlines: int) -> None: ...
    def edges(self) -> tuple[Offsets, Offsets]: ...
    def gaps(self) -> tuple[Ids, Ids]:
        """After each piece: its kind, such as TOUCHING, and the pair of classes on its sides."""
    def choices(self, priors: Floats) -> tuple[Ids, Offsets, Floats]:
        """Whether a space follows each; the paragraphs; and priors[ends in a stop, gap, pair]."""
    def joined(self, is_last: Mask) -> Pieces: ...

def split_words(
    tokens: Any, edits: Ids, words_of: Callable[[str, int], Any]
) -> tuple[Offsets, Offsets, Ids, Offsets, Offsets]:
    """The words' starts, ends and ids; each token's first word; and the multiword tokens."""
