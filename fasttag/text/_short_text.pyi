from collections.abc import Callable
from typing import Any

from fasttag.corpus.strings import Vocabulary
from fasttag.helpers import Ids

class ShortTokenizer:
    def __init__(
        self,
        words: Vocabulary,
        facts: Ids,
        split_outlines: Ids,
        character_facts: Callable[[str], int],
    ) -> None: ...
    def split(
        self, text: str, every_line: bool
    ) -> tuple[list[str], list[int], list[int], list[int]] | None:
        """The tokens, their starts and ends, and the sentences' offsets. None if a grapheme has several characters."""

def edges_of(text: str, words: list[str]) -> tuple[list[int], list[int]]:
    """The words' starts and ends. They must come in this order, with only white space between them."""

def make_tokens(
    kind: type,
    words: list[str],
    starts: list[int],
    ends: list[int],
    labels: dict[str, list[str]],
    document: object,
) -> list[Any]: ...
