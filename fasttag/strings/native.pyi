from collections.abc import Iterable, Iterator, Sequence
from typing import Any, TypeVar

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

def intern_spans(
    codes: Ids, starts: Offsets, ends: Offsets, vocabulary: Vocabulary | None = None
) -> tuple[Ids, Vocabulary]: ...
def spelled(words: Strings) -> tuple[Ids, Offsets]:
    """The code points of all the words, and each word's offset among them."""

def look_up(table: Ids, codes: Ids, out: Array) -> bool:
    """out = table[codes] - 1, and whether none of those entries was 0."""

def substrings(text: str, starts: Offsets, ends: Offsets, offsets: Offsets) -> list[list[str]]:
    """text[start:end] for each span, in the groups between `offsets`."""

class Trie:
    def __init__(self, symbols: Ids, offsets: Offsets) -> None:
        """The entries lie between the offsets. Of two that are equal, the first counts."""

    def matches_in(self, sequence: str | list[int]) -> list[tuple[int, int, int]]:
        """Each start, end and entry, if the symbols are code points. They come in order."""
    def matches(
        self, symbols: Ids, offsets: Offsets, longest: bool
    ) -> tuple[Offsets, Offsets, Offsets]:
        """Starts, ends and entries, within the sentences between `offsets`, in order.

        With `longest`, only the longest match at a place counts, and the search goes on after it.
        """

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
    def __exit__(self, kind: object, error: object, traceback: object) -> None: ...

def to_list(ids: Ids, vocabulary: Vocabulary) -> list[str]: ...
