from collections.abc import Callable

from fasttag.helpers import Ids
from fasttag.text._segment import RunCutter

class LineCutter:
    def __init__(
        self,
        decoder: RunCutter,
        describe: Callable[[str], int],
        described: Ids,
        addresses: Callable[[str], list[list[tuple[int, int]]]],
    ) -> None:
        """`describe` gives a character as the decoder takes it, with its kind in the spare bits.

        `described` keeps its answers by code point, and has 0 for a character that is new.
        """

    def cut_one(self, text: str, wholes: list[tuple[int, int]] | None = None) -> list[str] | None:
        """The same as `cut` for one line, in which each of `wholes` must be a word."""

    def cut(self, texts: list[str]) -> list[list[str] | None]:
        """None for a line that needs the general way, such as one with a combining accent."""
