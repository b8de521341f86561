from typing import Any, Generic, TypeVar

from fasttag.helpers.arrays import Array, Doubles, Ids, Offsets
from fasttag.strings.native import Strings

_Made = TypeVar("_Made")

def make_tokens(kind: type[_Made], lists: Any, first: int, end: int, fields: Any) -> list[_Made]:
    """The tokens [first, end) of a TextLists. They all refer to `fields`."""

class EntityMaker(Generic[_Made]):
    def __init__(
        self,
        entity: type[_Made],
        starts: Offsets,
        ends: Offsets,
        types: list[str],
        probabilities: Doubles | None,
    ) -> None: ...
    def __call__(self, text: str, origin: int) -> list[_Made]:
        """Those of the text that starts at this character among all."""

def find_disputes(
    ids: Ids,
    words: Strings,
    offsets: Offsets,
    documents: Offsets,
    starts: Offsets,
    ends: Offsets,
    types: Ids,
    is_person: Array,
) -> tuple[Array, Array]:
    """The mentions of names that have several types in one document, and their links to those.

    A mention is a start, an end, and its span's number or -1. A link is a mention, a name, and
    the way in which the one bears on the other. `documents` are borders among the sentences.
    """

def has_dispute(
    words: list[str],
    offsets: list[int],
    spans: list[Any],
    type_ids: dict[str, int],
    is_person: Array,
) -> bool:
    """Whether find_disputes would find any in this document. `spans` are those of FindsSpans."""
