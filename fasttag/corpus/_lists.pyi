from collections.abc import Iterator, Sequence
from typing import Any, TypeVar

from fasttag.corpus.strings import Vocabulary
from fasttag.helpers.arrays import Ids, Offsets

_Value = TypeVar("_Value")

def gather(sentences: Iterator[Any], most_tokens: int, first_number: int) -> list[Sequence[Any]]:
    """The next sentences, each as a list or a tuple. Errors number them from `first_number`."""

def intern(
    sentences: list[Sequence[Any]], columns: int, first_number: int
) -> tuple[Ids, list[Vocabulary], Offsets]:
    """The result of gather() as ids [columns, tokens], their vocabularies and sentence offsets."""

def to_lists(ids: Ids, offsets: Offsets, values: tuple[_Value, ...]) -> list[list[_Value]]: ...

class CollectorPaused:
    def __enter__(self) -> None: ...
    def __exit__(self, *details: object) -> None: ...
