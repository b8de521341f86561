"""The words of a line in a rule file, with errors that name the line and column."""

from __future__ import annotations

import json
import os
import re
from collections.abc import Iterator
from typing import NamedTuple, NoReturn

from fasttag.errors import FormatError
from fasttag.files.reading import FilePath, read_text

# A quoted string, a comment, or a run of other characters. | and : stand alone unless quoted.
_WORD = re.compile(r'"(?:[^"\\]|\\.)*"|#.*|[|:]|[^\s"|:]+|"')
_PLAIN = re.compile(r'[^\s"|:#][^\s"|:]*')


class Word(NamedTuple):
    text: str
    quoted: bool
    column: int


class Line:
    def __init__(self, text: str, place: str) -> None:
        self._place, self._end, self._words, self._at = place, len(text.rstrip()) + 1, [], 0
        for match in _WORD.finditer(text):
            word = Word(match[0], match[0][0] == '"', match.start() + 1)
            if word.text[0] == "#":
                break
            try:
                self._words.append(
                    word._replace(text=json.loads(word.text, strict=False)) if word.quoted else word
                )
            except ValueError:
                self.fail(
                    "a closing \", and only JSON's escapes before it", word._replace(quoted=False)
                )

    def __bool__(self) -> bool:
        return self._at < len(self._words)

    def accept(self, *keywords: str) -> str | None:
        """Take the next word if it is one of these."""
        if self and not self._words[self._at].quoted and self._words[self._at].text in keywords:
            return self.take("").text
        return None

    def expect(self, *keywords: str) -> str:
        return self.accept(*keywords) or self.fail(" or ".join(keywords))

    def take(self, expected: str) -> Word:
        if not self:
            self.fail(expected)
        self._at += 1
        return self._words[self._at - 1]

    def finish(self, *could_follow: str) -> None:
        if self:
            self.fail(" or ".join([*could_follow, "the end of the line"]))

    def fail(self, expected: str, found: Word | None = None) -> NoReturn:
        found = found or (self._words[self._at] if self else None)
        column, what = (
            (found.column, repr(found.text)) if found else (self._end, "the end of the line")
        )
        raise FormatError(f"{self._place}:{column}: found {what}, but expected {expected}")


def lines(text: str, name: str) -> Iterator[Line]:
    every = (Line(row, f"{name}:{number}") for number, row in enumerate(text.split("\n"), 1))
    return filter(None, every)


def text_and_name(source: FilePath) -> tuple[str, str]:
    """A str that holds a line break, or nothing, is the text itself; anything else is a path."""
    if isinstance(source, str) and ("\n" in source or not source):
        return source, "rules"
    return read_text(source), os.fspath(source)


def written(value: str, keywords: tuple[str, ...] = ()) -> str:
    """In quotes, if it would otherwise be read as something else."""
    plain = _PLAIN.fullmatch(value) and value not in keywords
    return value if plain else json.dumps(value, ensure_ascii=False)
