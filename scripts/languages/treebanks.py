"""The languages' treebanks, as sentences that can be changed and written again."""

import gzip
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import NamedTuple

from scripts.corpora import CORPORA
from scripts.languages.descriptions import Language

OWN = "own"  # the source whose conventions the pipeline keeps
EXTRA = "extra"  # more sentences of that source, converted from an older release
COLUMNS = {"form": 1, "lemma": 2, "upos": 3, "xpos": 4, "feats": 5, "misc": 9}


class Entry(NamedTuple):
    """A sentence. Its rows are those of words and multiword tokens, with ten cells each."""

    source: str
    rows: list[list[str]]
    text: str | None = None

    def values(self, field: str) -> list[str]:
        return [row[COLUMNS[field]] for row in self.rows if row[0].isdigit()]

    def in_misc(self, key: str) -> list[str | None]:
        cells = (dict(x.partition("=")[::2] for x in y.split("|")) for y in self.values("misc"))
        return [cell.get(key) for cell in cells]

    def with_values(self, field: str, values: Iterable[str]) -> "Entry":
        rows = [list(row) for row in self.rows]
        words = (row for row in rows if row[0].isdigit())
        for row, value in zip(words, values, strict=True):
            row[COLUMNS[field]] = value
        return self._replace(rows=rows)


def _source(language: Language, origin: str) -> str:
    name = origin.split()[0]
    if name.startswith("sigmorphon"):
        return EXTRA
    return OWN if name == language.conventions else name


def _entry(language: Language, block: str) -> Entry:
    lines = block.split("\n")
    comments = dict(line[2:].partition(" = ")[::2] for line in lines if line.startswith("#"))
    rows = [line.split("\t") for line in lines if not line.startswith("#")]
    source = _source(language, comments.get("origin", language.conventions))
    return Entry(source, [row for row in rows if "." not in row[0]], comments.get("text"))


def read(language: Language, path: Path) -> list[Entry]:
    data = gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()
    return [_entry(language, block) for block in data.decode().strip().split("\n\n")]


@cache
def entries(language: Language, part: str) -> list[Entry]:
    """Empty if the treebank has no such part."""
    path = CORPORA / language.treebank / f"{part}.conllu.gz"
    return read(language, path) if path.exists() else []


def by_source(language: Language) -> dict[str, list[Entry]]:
    """All that may be learned from."""
    found: dict[str, list[Entry]] = {}
    for entry in entries(language, "train") + entries(language, "extra"):
        found.setdefault(entry.source, []).append(entry)
    return found


def write(sentences: Iterable[Entry], path: Path) -> Path:
    path.parent.mkdir(parents=True, exist_ok=True)
    with open(path, "w", encoding="utf-8") as file:
        for entry in sentences:
            comments = [f"# text = {entry.text}"] if entry.text else []
            file.write("\n".join([*comments, *map("\t".join, entry.rows)]) + "\n\n")
    return path
