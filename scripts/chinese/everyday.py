"""Scores on this project's own model-labelled dev sets of today's Chinese."""

import re
from collections.abc import Callable, Iterable
from itertools import accumulate
from pathlib import Path

Entity = tuple[int, int, str]

_FOLDER = Path(__file__).parent / "dev"
_ENTITY = re.compile(r"\[(.+?)\|([A-Z]+)\]")


def lines(name: str) -> list[str]:
    text = (_FOLDER / f"{name}.txt").read_text(encoding="utf-8")
    return [line for line in text.splitlines() if not line.startswith("#")]


def _borders(words: Iterable[str]) -> set[int]:
    return set(accumulate(map(len, words)))


def wrongly_cut(cut: Callable[[str], list[str]]) -> list[list[str]]:
    wrong = []
    for line in lines("words"):
        required = _borders(line.replace("|", "").split())
        allowed = _borders(re.split("[ |]", line))
        words = cut(re.sub("[ |]", "", line))
        if not required <= _borders(words) <= allowed:
            wrong.append(words)
    return wrong


def entities() -> list[tuple[str, set[Entity]]]:
    """Each sentence with its entities."""
    found = []
    for line in lines("entities"):
        spans = set()
        for match in _ENTITY.finditer(line):
            start = len(_ENTITY.sub(r"\1", line[: match.start()]))
            spans.add((start, start + len(match[1]), match[2]))
        found.append((_ENTITY.sub(r"\1", line), spans))
    return found
