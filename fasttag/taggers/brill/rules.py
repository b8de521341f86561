"""Brill rules, and the text that they are written in."""

import re
from collections.abc import Collection
from typing import NamedTuple

from fasttag._constants import BRILL_REACH
from fasttag.files.syntax import Line, lines, written

# What a test can read: the current label, or (attribute, size) of the word.
STREAMS = {
    "word": ("word", 0),
    "lower": ("lower", 0),
    "shape": ("shape", 0),
    "suffix2": ("suffix", 2),
    "suffix3": ("suffix", 3),
}
KINDS = ["tag", *STREAMS]
_PLACE = re.compile(
    rf"({'|'.join(KINDS)})\[([-+]?[0-{BRILL_REACH}])(?:\.\.([-+]?[0-{BRILL_REACH}]))?\]"
)


class Place(NamedTuple):
    kind: str
    first: int
    last: int

    @classmethod
    def parse(cls, text: str) -> "Place | None":
        match = _PLACE.fullmatch(text)
        place = match and cls(match[1], int(match[2]), int(match[3] or match[2]))
        return place if place and place.first <= place.last else None

    def __str__(self) -> str:
        return f"{self.kind}[{self.first}{f'..{self.last}' if self.last > self.first else ''}]"


class Rule(NamedTuple):
    """A test's value is None for a place outside the sentence."""

    old: str
    new: str
    tests: tuple[tuple[Place, str | None], ...]

    def __str__(self) -> str:
        tests = (
            f"{place} = {'EDGE' if x is None else written(x, ('EDGE',))}" for place, x in self.tests
        )
        return f"{written(self.old)} -> {written(self.new)} if {' and '.join(tests)}".removesuffix(
            " if "
        )


def _label(line: Line, labels: Collection[str]) -> str:
    word = line.take("a label")
    return word.text if word.text in labels else line.fail("one of the tagger's labels", word)


def _test(line: Line, labels: Collection[str]) -> tuple[Place, str | None]:
    expected = f"a place such as tag[-1] or word[1..{BRILL_REACH}], of {', '.join(KINDS)}"
    word = line.take(expected)
    place = Place.parse(word.text) or line.fail(expected, word)
    line.expect("=")
    if line.accept("EDGE"):
        return place, None
    return place, _label(line, labels) if place.kind == "tag" else line.take("a value").text


def parse_rules(text: str, name: str, labels: Collection[str]) -> list[Rule]:
    rules = []
    for line in lines(text, name):
        old, _, new = _label(line, labels), line.expect("->"), _label(line, labels)
        tests: list[tuple[Place, str | None]] = []
        while len(tests) < 3 and line.accept("and" if tests else "if"):
            tests.append(_test(line, labels))
        line.finish(*["if", "and", "and"][len(tests) : len(tests) + 1])
        rules.append(Rule(old, new, tuple(tests)))
    return rules
