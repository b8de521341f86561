from typing import Any, Generic, TypeVar

from fasttag.helpers.arrays import Doubles, Offsets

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
