"""As sklearn_crfsuite.utils."""

from collections.abc import Iterable
from typing import TypeVar

__all__ = ["flatten"]

Item = TypeVar("Item")


def flatten(y: Iterable[Iterable[Item]]) -> list[Item]:
    """Join lists.

    Args:
        y: An iterable of lists.

    Returns:
        All their items, as one list.

    Example:
        >>> from fasttag.compat.sklearn.utils import flatten
        >>> flatten([["a", "b"], ["c"]])
        ['a', 'b', 'c']
    """
    items: list[Item] = []
    for row in y:
        items.extend(row)
    return items
