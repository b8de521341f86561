from collections.abc import Callable

from fasttag.text._segment import Decoder

class LineCutter:
    def __init__(
        self,
        decoder: Decoder,
        describe: Callable[[str], int],
        addresses: Callable[[str], list[list[tuple[int, int]]]],
    ) -> None:
        """`describe` gives a character as the decoder takes it, with its kind in the spare bits."""

    def cut(
        self, texts: list[str], wholes: list[tuple[int, int]] | None = None
    ) -> list[list[str] | None]:
        """None for a line that needs the general way, such as one with a combining accent."""
