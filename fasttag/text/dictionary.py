"""A user's own words and patterns, which always win."""

import re
from collections.abc import Iterator

import numpy as np

from fasttag.corpus import Column, Strings, Vocabulary
from fasttag.corpus.codes import codes_of, joined
from fasttag.corpus.spans import Spans, without_overlaps
from fasttag.corpus.trie import Trie
from fasttag.errors import FasttagError, FormatError
from fasttag.files.reading import FilePath, display_name, read_text
from fasttag.helpers import Mask
from fasttag.text.raw import SPACE, Raw

# jieba's: a word, which may hold spaces; perhaps a frequency; perhaps a tag in small letters.
_ENTRY = re.compile(r"(.+?)(?:[ \t\u3000]+([0-9]+))?(?:[ \t\u3000]+([a-z]+)|\t([^\t]+))?")
_NAME_WITH_NUMBER = re.compile(r".*[A-Za-z+] [0-9]{1,2}")


def read_entries(
    path: FilePath, encoding: str | None
) -> Iterator[tuple[str, int | None, str | None, str]]:
    """Each line's word, frequency, tag and place."""
    for number, line in enumerate(read_text(path, encoding).split("\n"), 1):
        if match := _ENTRY.fullmatch(line := line.strip(" \t\u3000")):
            place, tag = f"{display_name(path)}:{number}", match[3] or match[4]
            # In `Wi-Fi 6` the number is part of the name. A larger one, or one after a tab, is a frequency.
            name = line[: match.end(2)] if match[2] else ""
            if _NAME_WITH_NUMBER.fullmatch(name):
                yield name, None, tag, place
            else:
                yield match[1], int(match[2][:18]) if match[2] else None, tag, place


class UserDictionary:
    def __init__(self) -> None:
        self.words: dict[str, str | None] = {}
        self.patterns: dict[str, str | None] = {}
        self._index: tuple[Trie, Column] | None = None

    def add_word(self, word: str, tag: str | None) -> None:
        if not word.strip() or "\n" in word.strip() or "\r" in word.strip():
            raise FasttagError(f"a user word is {word!r}, but must be text on one line")
        self.words[word.strip()], self._index = tag, None

    def add_pattern(self, pattern: str, tag: str | None) -> None:
        try:
            re.compile(pattern)
        except (re.error, OverflowError, RecursionError) as error:
            raise FormatError(
                f"the pattern {pattern!r:.80} is no regular expression: {error}"
            ) from None
        self.patterns[pattern] = tag

    def remove(self, entry: str) -> None:
        if entry not in self.words and entry not in self.patterns:
            raise FasttagError(f"{entry!r} is not in the user dictionary")
        self.words.pop(entry, None)
        self.patterns.pop(entry, None)
        self._index = None

    def load(self, path: FilePath, encoding: str | None) -> None:
        """All of the file's entries or, after an error, none."""
        new = UserDictionary()
        for word, _, tag, place in read_entries(path, encoding):
            try:
                if len(word) > 2 and word[0] == word[-1] == "/":
                    new.add_pattern(word[1:-1], tag)
                else:
                    new.add_word(word, tag)
            except FasttagError as error:
                raise FormatError(f"{place}: {error}") from None
        self.update(new)

    def update(self, other: "UserDictionary") -> None:
        self.words |= other.words
        self.patterns |= other.patterns
        self._index = None

    def find(self, raw: Raw, unbreakable: Mask) -> Spans | None:
        """The leftmost and then longest matches that cut nothing `unbreakable`. Types are tags."""
        if not (self.words or self.patterns):
            return None
        named = filter(None, [*self.words.values(), *self.patterns.values()])
        tags = Vocabulary(sorted({"", *named}))
        parts = [
            self._words_in(raw),
            *(_matches(pattern, tag, raw) for pattern, tag in self.patterns.items()),
        ]
        parts = [x.where(~(unbreakable[x.starts] | unbreakable[x.ends])) for x in parts]
        return without_overlaps(parts, tags)

    def _words_in(self, raw: Raw) -> Spans:
        if (index := self._index) is None:
            text, offsets = joined(list(self.words), "")
            names = Strings(tag or "" for tag in self.words.values())
            tags = Column.from_strings(names, np.arange(len(names)))
            index = self._index = Trie(codes_of(text), offsets), tags
        starts, ends, entries = index[0].matches(raw.codes, raw.offsets, False)
        return Spans(starts, ends, index[1]._replace(ids=index[1].ids[entries]))


def _matches(pattern: str, tag: str | None, raw: Raw) -> Spans:
    """Each line is searched by itself, and a match is trimmed of white space."""
    lines, search = re.finditer("[^\n]+", raw.text), re.compile(pattern).finditer
    matches = ((line.start(), x) for line in lines for x in search(line[0]) if x[0].strip())
    places = [(at + match.start(), at + match.end()) for at, match in matches]
    starts, ends = np.array(places, np.int64).reshape(-1, 2).T
    filled = np.flatnonzero(raw.kinds != SPACE)
    starts = filled[np.searchsorted(filled, starts)]
    ends = filled[np.searchsorted(filled, ends) - 1] + 1
    return Spans(starts, ends, Column(np.zeros(len(starts), np.int32), Vocabulary([tag or ""])))
