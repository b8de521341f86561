"""As sklearn_crfsuite.utils."""

from collections.abc import Iterable
from typing import TypeVar

__all__ = ["flatten"]

Item = TypeVar("Item")


def flatten(y: Iterable[Iterable[Item]]) -> list[Item]:
    """The items of all the lists in `y`, as one list.

    Example: `flatten([["a", "b"], ["c"]])` gives `["a", "b", "c"]`.
    """
    items: list[Item] = []
    for row in y:
        items.extend(row)
    return items
