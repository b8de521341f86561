from collections.abc import Callable
from typing import Any

from fasttag.corpus import Strings
from fasttag.features.attributes import Describer
from fasttag.helpers import Ids

class Rows:
    """As `Items`, with a row for each token."""

    def __init__(self, describer: Describer, words: Strings, width: int) -> None: ...
    def write(self, column: int, values: list[Any]) -> None: ...

class RowQuestion:
    def __init__(self, question: Any) -> None: ...
    def answer(self, rows: Rows, token: int, first: int, end: int, prior: float) -> bool:
        """Its features see only the tokens [first, end)."""

class RowBackoff:
    def __init__(self, backoff: Any) -> None: ...
    def shortlists(self, rows: Rows) -> list[tuple[list[tuple[int, float]], int]]:
        """For each token, its labels with their shares, and the first level that knows it."""

class RowRanker:
    def __init__(
        self, ranker: Any, heads: Ids, first_column: int, likely: float, trust: float
    ) -> None:
        """The four attributes that describe a shortlist start at `first_column`."""
    def best(
        self, rows: Rows, offsets: list[int], fits: Callable[[int, int], bool] | None = None
    ) -> list[int]:
        """`fits` takes a token and a label."""
