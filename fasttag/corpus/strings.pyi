from collections.abc import Iterable, Iterator

from typing_extensions import Self

from fasttag.helpers.arrays import Array, Ids, Offsets

class Strings:
    """A list of strings."""

    def __init__(self, strings: Iterable[str] = ()) -> None: ...
    def __len__(self) -> int: ...
    def __getitem__(self, i: int) -> str: ...
    def __iter__(self) -> Iterator[str]: ...
    def to_arrays(self) -> tuple[Array, Offsets]:
        """The bytes of all strings, and where each starts."""
    @classmethod
    def from_arrays(cls, data: Array, offsets: Offsets) -> Self: ...
    @classmethod
    def of(cls, strings: Strings) -> Self:
        """A copy, as this class."""

    def extend(self, strings: Strings) -> None: ...
    def take(self, ids: Ids) -> Strings:
        """The strings at `ids`; the empty string for -1."""
    def joined(self, ids: Ids, starts: Offsets, separator: bytes) -> Strings:
        """For each run ids[starts[i]:starts[i + 1]], its strings joined."""

class Vocabulary(Strings):
    """Distinct strings, numbered in the order of their arrival."""

    def id_of(self, word: str) -> int:
        """-1 if it is missing."""
    def find_all(self, strings: Strings) -> Ids:
        """Each string's id, or -1."""
    def add_all(self, strings: Strings) -> Ids: ...
    def add_spans(self, text: bytes, spans: Ids) -> Ids:
        """Add text[start:end] for each row of `spans`."""
