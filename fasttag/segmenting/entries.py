"""Reads dictionaries in jieba's format: a word, an optional frequency and an optional tag."""

import math
import re
from collections.abc import Iterator
from typing import NamedTuple

from fasttag.errors import FasttagError, FormatError
from fasttag.files.reading import FilePath, read_text

_GAP = "[ \t\u3000]+"
_NUMBER = r"[0-9０-９]+(?:\.[0-9]+)?(?:[eE][-+]?[0-9]{1,2})?"
_WITH_FREQUENCY = re.compile(rf"(.+?){_GAP}({_NUMBER})(?:{_GAP}(\S+|(?<=\t)[^\t]+))?")
_WITHOUT_FREQUENCY = re.compile(rf"(.+?)(?:{_GAP}([a-z]+)|\t([^\t]+))?")
_WITH_CAPITAL_TAG = re.compile(rf"(.*[^\0-\u2e7f]){_GAP}([A-Z][A-Za-z$_-]*)")
_SMALL_NUMBER = re.compile(r".*[A-Za-z+] [0-9]{1,2}(?:\.[0-9]+)?")
_LATIN_ONLY = re.compile(r"[\0-\u2e7f]+")
_LARGEST_FREQUENCY = 1e18
_FLAGS = {re.ASCII: "a", re.IGNORECASE: "i", re.MULTILINE: "m", re.DOTALL: "s", re.VERBOSE: "x"}


class Entry(NamedTuple):
    word: str
    frequency: float | None = None
    tag: str | None = None
    line: int = 0


def checked_frequency(frequency: object, word: str) -> float | None:
    if frequency is None:
        return None
    try:
        value = float(frequency)  # type: ignore[arg-type]
    except (TypeError, ValueError, OverflowError):
        value = math.nan
    if not 0 <= value < math.inf:
        raise FasttagError(
            f"the frequency of {word!r:.40} is {frequency!r:.40}, but must be a number from 0 up"
        )
    return min(value, _LARGEST_FREQUENCY)


def checked_tag(tag: object, word: str) -> str | None:
    if not isinstance(tag, str | None):
        raise FasttagError(f"the tag of {word!r:.40} is {tag!r:.40}, but must be a str or None")
    return tag


def checked_pattern(pattern: object) -> str:
    """As text, which a model file can hold. A compiled one's flags are written into it."""
    if isinstance(pattern, re.Pattern) and isinstance(pattern.pattern, str):
        flags = "".join(letter for flag, letter in _FLAGS.items() if pattern.flags & flag)
        pattern = f"(?{flags}){pattern.pattern}" if flags else pattern.pattern
    if not isinstance(pattern, str):
        raise FasttagError(f"a pattern is {pattern!r:.80}, but must be a str")
    try:
        re.compile(pattern)
    except (re.error, OverflowError, RecursionError) as error:
        raise FormatError(
            f"the pattern {pattern!r:.80} is no regular expression: {error}"
        ) from None
    return pattern


def read_entries(path: FilePath, encoding: str | None, as_jieba: bool = False) -> Iterator[Entry]:
    """To jieba, no name ends in a number."""
    lines = (line.strip(" \t\u3000") for line in read_text(path, encoding).split("\n"))
    return (Entry(*_parts(x, as_jieba), number) for number, x in enumerate(lines, 1) if x)


def _parts(line: str, as_jieba: bool) -> tuple[str, float | None, str | None]:
    match = _WITH_FREQUENCY.fullmatch(line)
    may_be_name = match and not (as_jieba and not match[3])
    if match and not (may_be_name and _is_name_with_number(line[: match.end(2)], match[3])):
        return match[1], min(float(match[2]), _LARGEST_FREQUENCY), match[3]
    match = _WITH_CAPITAL_TAG.fullmatch(line)
    if match and (match[2].isupper() or len(match[2]) == 2):  # such as NN, and Ng
        return match[1], None, match[2]
    match = _WITHOUT_FREQUENCY.fullmatch(line)
    assert match
    return match[1], None, match[2] or match[3]


def _is_name_with_number(start: str, tag: str | None) -> bool:
    """As `Wi-Fi 6` and `iPhone 15 Pro` are. Any other number is a frequency.

    So is one after a tab, or before a tag in small letters.
    """
    if tag and tag.isascii() and tag.islower():
        return False
    if not _SMALL_NUMBER.fullmatch(start) or start.endswith(" 0"):
        return False
    if tag and tag.istitle() and len(tag) > 2:
        return True
    return bool(_LATIN_ONLY.fullmatch(start))
