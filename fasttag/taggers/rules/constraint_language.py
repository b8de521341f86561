"""The language of constraint rules. docs/rules.md describes it."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from fasttag.features.characters import normalised
from fasttag.files.syntax import Line, Word, lines

SCANS = ("left", "right", "anywhere")
_KEYWORDS = ("if", "and", "else", "not", "only", "select", "remove", "|", ":", "EDGE")


class Test(NamedTuple):
    """Passes if any part does."""

    words: frozenset[str]
    labels: frozenset[str]
    edge: bool = False
    only: bool = False  # the token must have no other label left


class Condition(NamedTuple):
    place: int | str  # an offset, or one of SCANS
    test: Test
    negated: bool


class Action(NamedTuple):
    selects: bool  # or removes
    labels: frozenset[str]


class Rule(NamedTuple):
    target: Test | None  # None: every token
    action: Action
    conditions: list[Condition]
    otherwise: Action | None


def plain(word: str) -> str:
    """Rules ignore case."""
    return "".join(character.lower()[0] for character in normalised(word))


@dataclass
class Grammar:
    rules: list[Rule] = field(default_factory=list)
    lexicon: dict[str, list[str]] = field(default_factory=dict)
    lists: dict[str, frozenset[str]] = field(default_factory=dict)
    _uses: list[tuple[Line, Word]] = field(default_factory=list)

    @classmethod
    def parse(cls, text: str, name: str, known_labels: set[str]) -> Grammar:
        grammar = cls()
        for line in lines(text, name):
            if kind := line.accept("word", "list"):
                grammar._read_definition(kind, line)
            else:
                grammar.rules.append(grammar._read_rule(line))
        for line, word in grammar._uses:
            if word.text not in known_labels | grammar.labels:
                line.fail("a label from the lexicon (a word needs quotes)", word)
        return grammar

    @property
    def labels(self) -> set[str]:
        return {label for labels in self.lexicon.values() for label in labels}

    def _read_definition(self, kind: str, line: Line) -> None:
        name = line.take("a name").text
        line.expect("=")
        values = [line.take("a label" if kind == "word" else "a word").text]
        while line:
            values.append(line.take("").text)
        if kind == "word":
            self.lexicon.setdefault(plain(name), []).extend(values)
        else:
            self.lists[name] = self.lists.get(name, frozenset()) | set(map(plain, values))

    def _read_rule(self, line: Line) -> Rule:
        target = None if line.accept("*") else self._read_test(line)
        line.expect(":")
        action = self._read_action(line)
        conditions: list[Condition] = []
        while line.accept("and" if conditions else "if"):
            conditions.append(self._read_condition(line))
        otherwise = self._read_action(line) if conditions and line.accept("else") else None
        line.finish(*([] if otherwise else ["and", "else"] if conditions else ["if"]))
        return Rule(target, action, conditions, otherwise)

    def _read_action(self, line: Line) -> Action:
        selects, labels = (
            line.expect("select", "remove") == "select",
            [self._label(line, line.take("a label"))],
        )
        while line.accept("|"):
            labels.append(self._label(line, line.take("a label")))
        return Action(selects, frozenset(labels))

    def _read_condition(self, line: Line) -> Condition:
        expected = "an offset such as -1 or +2, or left, right or anywhere"
        negated, place = bool(line.accept("not")), line.take(expected)
        if place.quoted or not (
            place.text in SCANS or re.fullmatch(r"[-+]?[0-9]{1,6}", place.text)
        ):
            line.fail(expected, place)
        return Condition(
            place.text if place.text in SCANS else int(place.text), self._read_test(line), negated
        )

    def _read_test(self, line: Line) -> Test:
        words: set[str] = set()
        only, labels, edge, more = bool(line.accept("only")), set(), False, True
        while more:
            item = line.take('a "word", an @list, a label or EDGE')
            if item.quoted:
                words.add(plain(item.text))
            elif item.text == "EDGE":
                edge = True
            elif item.text.startswith("@"):
                words |= self.lists.get(item.text[1:]) or line.fail(
                    "a list that is defined above", item
                )
            else:
                labels.add(self._label(line, item))
            more = bool(line.accept("|"))
        return Test(frozenset(words), frozenset(labels), edge, only)

    def _label(self, line: Line, word: Word) -> str:
        if word.text in _KEYWORDS and not word.quoted:
            line.fail("a label", word)
        self._uses.append((line, word))
        return word.text
