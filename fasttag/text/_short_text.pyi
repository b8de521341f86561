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
    def split(self, text: str, every_line: bool) -> tuple[list[str], list[int], list[int]] | None:
        """The tokens, their starts and the sentences' offsets. None if a grapheme has several characters."""

def starts_of(text: str, words: list[str]) -> list[int]:
    """The words must come in this order, with only white space between them."""

def make_tokens(
    kind: type, words: list[str], starts: list[int], labels: dict[str, list[str]], document: object
) -> list[Any]: ...
def make_entities(
    kind: type,
    text: str,
    words: list[str],
    starts: list[int],
    offsets: list[int],
    labels: list[str],
    meanings: dict[str, tuple[int, str]],
) -> list[Any]:
    """`meanings` has each label's role and type."""
