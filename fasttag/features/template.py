"""The template language: CRF++'s, with more macros. docs/templates.md describes it."""

from __future__ import annotations

import os
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from fasttag._constants import TEMPLATE_REACH
from fasttag.errors import FormatError
from fasttag.files.reading import FilePath, read_text
from fasttag.helpers import limits
from fasttag.helpers.limits import check_limit

# Each is looked up by another attribute.
LEXICON_ATTRIBUTES = {"tags": "lower", "likeliest": "word", "caps": "lower"}
MOST_CLUSTERS = 10_000
_SIZED_ATTRIBUTES = {"prefix": "length", "suffix": "length", "cluster": "clusters"}
_ATTRIBUTES = ("x", "word", "lower", "shape", "class", *_SIZED_ATTRIBUTES, *LEXICON_ATTRIBUTES)
_MACRO = re.compile(r"%(?!t\[-[12]\])([a-z]*)(?:\[([^\]]*)\])?")
# These stay in the feature's string as they are: the MEMM joins it with the labels.
_HISTORY = {-2: "%t[-2]", -1: "%t[-1]"}
_BLANKS = " \t\r\u3000"
_FOLDER = Path(__file__).parent / "templates"


class Source(NamedTuple):
    """An attribute of a column's strings."""

    attribute: str
    column: int
    size: int = 0

    @property
    def form(self) -> str:
        """The attribute that comes from the string alone."""
        if self.attribute == "cluster":
            return "any_case"
        return LEXICON_ATTRIBUTES.get(self.attribute, self.attribute)


class Macro(NamedTuple):
    source: Source
    row: int


class Line(NamedTuple):
    """literals[0], macros[0], literals[1], ..., literals[-1]."""

    number: int
    literals: tuple[str, ...]
    macros: tuple[Macro, ...]

    @property
    def history(self) -> tuple[int, ...]:
        """The rows of the earlier labels that it reads."""
        return tuple(row for row, text in _HISTORY.items() if any(text in x for x in self.literals))

    @property
    def rows(self) -> set[int]:
        return {macro.row for macro in self.macros}

    @property
    def scores_pairs(self) -> bool:
        return self.literals[0].startswith("B")


@dataclass(frozen=True)
class Template:
    text: str
    lines: tuple[Line, ...]  # all but the bare B
    has_transitions: bool

    @classmethod
    def parse(cls, text: str) -> Template:
        remedy = "Check that it is the right file."
        check_limit(len(text), limits.TEMPLATE_CHARACTERS, "the template has {} characters", remedy)
        rows = enumerate((row.strip(_BLANKS) for row in text.split("\n")), 1)
        lines = [_parse_line(number, row) for number, row in rows if row and row[0] != "#"]
        if not lines:
            raise FormatError("the template has no U or B line")
        bare = [line for line in lines if line.literals == ("B",)]
        if len(bare) == 1:
            lines.remove(bare[0])
        return cls(text, tuple(lines), len(bare) == 1)

    @property
    def sources(self) -> list[Source]:
        return sorted({macro.source for line in self.lines for macro in line.macros})

    @property
    def columns(self) -> int:
        return 1 + max([0, *(source.column for source in self.sources)])

    @property
    def cluster_sources(self) -> list[Source]:
        return [source for source in self.sources if source.attribute == "cluster"]

    def for_memm(self) -> Template:
        """With each B line as a U line that reads the previous label."""
        self._check_inputs(has_recognizer=False, has_vectors=False)
        return Template.parse(re.sub(r"(?m)^[ \t\u3000]*B", "UB:%t[-1]", self.text))

    def for_crf(self, has_recognizer: bool = False, has_vectors: bool = False) -> Template:
        self._check_inputs(has_recognizer, has_vectors)
        for line in (line for line in self.lines if line.history):
            raise FormatError(f"template line {line.number}: only a MEMM reads %t. Use a B line.")
        return self

    def _check_inputs(self, has_recognizer: bool, has_vectors: bool) -> None:
        if not has_recognizer and any(source.column < 0 for source in self.sources):
            raise FormatError("the template uses %found, which needs a CRF with a recognizer")
        if not has_vectors and self.cluster_sources:
            raise FormatError("the template uses %cluster, which needs a CRF with vectors")

    def require_no_pair_lines(self) -> None:
        if numbers := [line.number for line in self.lines if line.scores_pairs]:
            raise FormatError(f"template line {numbers[0]}: the network takes only a bare B line")

    def for_one_word(self) -> Template:
        """For a hidden layer, which itself joins the tokens: lines that read row 0 alone.

        What a line reads of one other token moves to row 0. Lines that join several tokens are
        dropped, unless nothing else reads their column.
        """
        self.require_no_pair_lines()
        rows = self.text.split("\n")
        lines: dict[tuple[Source, ...], str] = {}
        for line in self.lines:
            if line.rows <= {0}:
                sources = tuple(macro.source for macro in line.macros)
                lines.setdefault(sources, rows[line.number - 1].strip(_BLANKS))
        read = {source for sources in lines for source in sources}
        columns = {source.column for source in read}
        alone = {
            macro.source for line in self.lines if len(line.rows) == 1 for macro in line.macros
        }
        for source in self.sources:
            if source not in read and (source in alone or source.column not in columns):
                macro = _macro_text(source)
                lines[source,] = f"U{macro[1:]}:{macro}"
        lines.setdefault((), "Ubias")
        return Template.parse("\n".join([*lines.values(), *"B" * self.has_transitions, ""]))

    def check_columns(self, inputs: int) -> None:
        for line in self.lines:
            for column in (macro.source.column for macro in line.macros):
                if column >= inputs:
                    what = "is the label" if column == inputs else "does not exist"
                    raise FormatError(
                        f"template line {line.number}: column {column} {what}. "
                        f"The corpus has input columns 0 to {inputs - 1}."
                    )


def built_in_templates() -> list[str]:
    return sorted(path.stem for path in _FOLDER.glob("*.template"))


def default_template(labels: Sequence[str], has_spans: bool) -> str:
    composite = 2 * sum("|" in label for label in labels) > len(labels)
    return "ner" if has_spans else "morph" if composite else "pos"


def template_text(template: FilePath) -> str:
    """From a built-in template's name, a file's path, or the text itself."""
    if isinstance(template, str):
        if template in built_in_templates():
            return read_text(_FOLDER / f"{template}.template")
        if "\n" in template or re.search(r"%[a-z]+\[", template):
            return template
    if not os.path.exists(template):
        raise FormatError(
            f"{os.fspath(template)}: no such template file. "
            f"The built-in templates are {', '.join(built_in_templates())}."
        )
    return read_text(template)


def _macro_text(source: Source) -> str:
    if source.column < 0:
        return "%found[0]"
    size = f",{source.size}" if source.size else ""
    return f"%{source.attribute}[0,{source.column}{size}]"


def _parse_line(number: int, text: str) -> Line:
    if text[0] not in "UB":
        raise FormatError(f"template line {number}: found {text!r:.60}, but expected U, B or #")
    literals = _MACRO.split(text)[::3]
    try:
        macros = [_parse_macro(match) for match in _MACRO.finditer(text)]
    except FormatError as error:
        raise FormatError(f"template line {number}: {error}") from None
    return Line(number, tuple(literals), tuple(macros))


def _parse_macro(match: re.Match[str]) -> Macro:
    name = match[1]
    if name == "found" and re.fullmatch(r" *[-+]?[0-8] *", match[2] or ""):
        return Macro(Source("x", -1), int(match[2]))  # the CRF adds that column
    if name == "found":
        raise FormatError(f"found {match[0]}, but expected %found[row]")
    if name == "t":
        raise FormatError(f"found {match[0]}, but expected %t[-1] or %t[-2]")
    if name not in _ATTRIBUTES:
        raise FormatError(f"%{name} is no macro. Choose from %{', %'.join(_ATTRIBUTES)}.")
    expected = ["row", "column"]
    if name in _SIZED_ATTRIBUTES:
        expected.append(_SIZED_ATTRIBUTES[name])
    arguments = (match[2] or "").split(",")
    numeric = all(re.fullmatch(r" *[-+]?[0-9]{1,6} *", each) for each in arguments)
    if not numeric or len(arguments) != len(expected):
        raise FormatError(f"found {match[0]}, but expected %{name}[{','.join(expected)}]")
    row, column, *size = map(int, arguments)
    if abs(row) > TEMPLATE_REACH or column < 0 or min(size, default=1) < 1:
        raise FormatError(
            f"{match[0]} is out of range: rows go from -{TEMPLATE_REACH} to {TEMPLATE_REACH}, "
            "columns start at 0 and lengths at 1"
        )
    if name == "cluster" and size[0] > MOST_CLUSTERS:
        raise FormatError(f"{match[0]} asks for more than {MOST_CLUSTERS:,} clusters")
    return Macro(Source(name, column, *size), row)
