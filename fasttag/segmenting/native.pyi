from collections.abc import Callable
from typing import Any

from fasttag.helpers import Array, Doubles, Floats, Ids, Mask, Offsets
from fasttag.strings.native import Trie

class ColumnMaker:
    def __init__(
        self,
        alphabet_size: int,
        symbols: Ids,
        offsets: Offsets,
        pairs: int,
        costs: Array,
        sources: Array,
        has_lists: bool,
    ) -> None:
        """The entries lie between the offsets. The first `pairs` of them make the column of pairs."""

    def columns(self, characters: Ids) -> Ids:
        """[columns, characters]. A 0 is a gap, and one must come first and last."""

class RunCutter: ...

class Decoder(RunCutter):
    def __init__(
        self, maker: ColumnMaker, folds: list[tuple[int, list[int], Floats]], transitions: Doubles
    ) -> None:
        """A fold is a column, the rows that the template reads of it, and their scores by id."""

    def word_starts(
        self, characters: Ids, offsets: Offsets, joint: Floats | None, forced: Array
    ) -> Mask:
        """`joint` holds more scores. `forced` is 1 where a word must start, and -1 where none may."""

class GraphCutter(RunCutter):
    def __init__(self, trie: Trie, machine: Any, first_word: int, unknown: int) -> None:
        """The trie's entry k is the word `first_word + k` of the n-gram machine."""

class LineCutter:
    def __init__(
        self,
        decoder: RunCutter,
        describe: Callable[[str], int],
        described: Ids,
        find_wholes: Callable[[str], list[tuple[int, int]]],
    ) -> None:
        """`describe` gives a character as the decoder takes it, with its kind in the spare bits.

        `described` keeps its answers by code point, and has 0 for a character that is new.
        """

    def cut_one(self, text: str, wholes: list[tuple[int, int]] | None = None) -> list[str] | None:
        """The same as `cut` for one line, in which each of `wholes` must be a word."""

    def cut(self, texts: list[str]) -> list[list[str] | None]:
        """None for a line that needs the general way, such as one with a combining accent."""

class Contest:
    """A user's words in one text. Matches come as starts, ends and tags, in no order."""

    def __init__(self, levels: Any, codes: Ids, unbreakable: Mask) -> None: ...
    def certain(self) -> tuple[Offsets, Offsets, Ids]:
        """Those without a frequency."""
    def rivals(self) -> tuple[Offsets, Offsets, Ids]: ...
    def has_rivals(self) -> bool: ...
    def keep_clear(self, taken_before: Offsets) -> None:
        """Drops the rivals that hold a character which is taken."""
    def decide(
        self, known: Trie, characters: Ids, known_scores: Array
    ) -> tuple[Offsets, Offsets, Mask]:
        """The edges [n, 2] of the forced words and of the banned ones, and the path's borders."""
