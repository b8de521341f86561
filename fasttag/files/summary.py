"""What a run has left out or changed in the files that it read."""

import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager


class Summary:
    """Gives one note for each kind of thing, however many files have it."""

    def __init__(self) -> None:
        self._counts: dict[tuple[str, str], tuple[int, str]] = {}  # each with its first place
        self._notes: dict[str, list[str]] = {}  # each with its files

    def count(self, sentence: str, noun: str, count: int, place: str) -> None:
        """The sentence has {} for the count and the noun."""
        if count:
            earlier, first = self._counts.get((sentence, noun), (0, place))
            self._counts[sentence, noun] = earlier + count, first

    def note(self, text: str, file_name: str) -> None:
        names = self._notes.setdefault(text, [])
        if file_name not in names[-1:]:
            names.append(file_name)

    def report(self) -> None:
        for text, (first, *others) in self._notes.items():
            more = f" and {len(others):,} more" if others else ""
            warnings.warn(f"{first}{more}: {text}", stacklevel=2)
        for (sentence, noun), (count, place) in self._counts.items():
            head, *rest = re.split("(?= with | on )", noun, maxsplit=1)
            counted = f"{count:,} {head}{'s' * (count != 1)}{''.join(rest)}"
            warnings.warn(
                f"{sentence.replace('{}', counted, 1)}. The first is at {place}", stacklevel=2
            )


class _AtOnce(Summary):
    """For a reading that belongs to no run."""

    def count(self, sentence: str, noun: str, count: int, place: str) -> None:
        with summarised() as summary:
            summary.count(sentence, noun, count, place)

    def note(self, text: str, file_name: str) -> None:
        with summarised() as summary:
            summary.note(text, file_name)

    def __repr__(self) -> str:
        return "AT_ONCE"


AT_ONCE = _AtOnce()


@contextmanager
def summarised() -> Iterator[Summary]:
    """Reports at its end, unless an error has come first."""
    yield (summary := Summary())
    summary.report()
