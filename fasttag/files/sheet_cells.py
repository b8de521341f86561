"""Adds cells to a sheet of an xlsx file, and leaves every other byte of its parts as it is."""

import io
import posixpath
import re
import zipfile
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any
from xml.parsers import expat

_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")
_NEEDS_ESCAPE = re.compile("[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4})")
_TAG = re.compile(rb"""<(?:[^>"']|"[^"]*"|'[^']*')*>""")
_LAST_COLUMN = 16_384


def unescaped(text: str) -> str:
    """The format writes a character that XML cannot hold as its UTF-16 unit, such as _x000D_."""
    if "_x" not in text:
        return text
    units = _ESCAPE.sub(lambda found: chr(int(found[1], 16)), text)
    return units.encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def escaped(text: str) -> str:
    return _NEEDS_ESCAPE.sub(lambda found: f"_x{ord(found[0]):04X}_", text)


def with_part(
    data: bytes, is_wanted: Callable[[str], bool], change: Callable[[bytes], bytes]
) -> bytes:
    result = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(result, "w") as target:
        for part in source.infolist():
            contents = source.read(part)
            target.writestr(part, change(contents) if is_wanted(part.filename) else contents)
    return result.getvalue()


def _elements(archive: zipfile.ZipFile, name: str) -> list[dict[str, str]]:
    """The attributes of each, without their namespaces."""
    from defusedxml.ElementTree import fromstring

    elements = fromstring(archive.read(name)).iter()
    return [{key.rpartition("}")[2]: x for key, x in each.attrib.items()} for each in elements]


def _related(
    archive: zipfile.ZipFile, part: str, is_wanted: Callable[[dict[str, str]], bool]
) -> str:
    folder, name = posixpath.split(part)
    links = _elements(archive, posixpath.join(folder, "_rels", f"{name}.rels"))
    target = next(filter(is_wanted, links))["Target"]
    return posixpath.normpath(posixpath.join(folder, target)).lstrip("/")


def part_of_sheet(data: bytes, title: str) -> str:
    archive = zipfile.ZipFile(io.BytesIO(data))
    book = _related(archive, "", lambda link: link.get("Type", "").endswith("/officeDocument"))
    sheet = next(x for x in _elements(archive, book) if "sheetId" in x and x["name"] == title)
    return _related(archive, book, lambda link: link.get("Id") == sheet["id"])


@dataclass
class _Cell:
    column: int
    start: int  # in bytes
    style: str | None


@dataclass
class _Row:
    start: int
    prefix: str  # of its elements' names
    cells: list[_Cell] = field(default_factory=list)  # after its last cell that holds anything
    end: int = 0  # of its cells


class _Sheet:
    """Where its rows and cells stand in its XML."""

    def __init__(self, xml: bytes) -> None:
        self.rows: dict[int, _Row] = {}
        self.merged: list[tuple[int, ...]] = []  # first and last column and row
        self.width = 0  # up to the last cell with a value or a formula
        self.dimension: int | None = None
        self._row = self._column = 0
        self._path: list[str] = []
        self._parser = expat.ParserCreate()
        self._parser.StartElementHandler = self._open
        self._parser.EndElementHandler = self._close
        self._parser.StartDoctypeDeclHandler = self._refuse
        self._parser.Parse(xml, True)

    def _refuse(self, *_: Any) -> None:
        raise ValueError("a sheet has a DOCTYPE")

    def _open(self, name: str, attributes: dict[str, str]) -> None:
        from openpyxl.utils import coordinate_to_tuple, range_boundaries

        prefix, colon, tag = name.rpartition(":")
        self._path.append(tag)
        at, place = self._parser.CurrentByteIndex, self._path[1:]
        if place == ["sheetData", "row"]:
            self._row, self._column = int(attributes.get("r", self._row + 1)), 0
            self.rows[self._row] = _Row(at, prefix + colon)
        elif place == ["sheetData", "row", "c"]:
            named = attributes.get("r")
            self._column = coordinate_to_tuple(named)[1] if named else self._column + 1
            self.rows[self._row].cells.append(_Cell(self._column, at, attributes.get("s")))
        elif place[:-1] == ["sheetData", "row", "c"] and tag in ("f", "v", "is"):
            self.width = max(self.width, self._column)
            self.rows[self._row].cells.clear()
        elif place[:-1] == ["sheetData", "row"]:
            self.rows[self._row].end = self.rows[self._row].end or at
        elif place == ["mergeCells", "mergeCell"]:
            self.merged.append(tuple(x or 0 for x in range_boundaries(attributes["ref"])))
        elif place == ["dimension"]:
            self.dimension = at

    def _close(self, name: str) -> None:
        if self._path[1:] == ["sheetData", "row"] and not self.rows[self._row].end:
            self.rows[self._row].end = self._parser.CurrentByteIndex
        self._path.pop()

    def first_free_column(self, numbers: list[int], count: int) -> int:
        """From which on `count` cells in each of these sorted rows are in no merged range."""
        column = self.width + 1
        for first, top, last, bottom in sorted(self.merged):
            if first < column + count and any(top <= number <= bottom for number in numbers):
                column = max(column, last + 1)
        return column


def _tag_at(xml: bytes, start: int) -> re.Match[bytes]:
    found = _TAG.match(xml, start)
    assert found
    return found


def _cell(prefix: str, place: str, style: str | None, text: str) -> bytes:
    """A string, and so never a formula."""
    text = escaped(text).replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    styled = f' s="{style}"' if style and style.isdigit() else ""
    inner = f'<{prefix}is><{prefix}t xml:space="preserve">{text}</{prefix}t></{prefix}is>'
    cell = f'<{prefix}c r="{place}"{styled} t="inlineStr">{inner}</{prefix}c>'
    return cell.encode("ascii", "xmlcharrefreplace")


def with_cells(xml: bytes, added: dict[int, list[str]]) -> bytes:
    """`added` has texts for some rows, by their numbers from 1. They go after the sheet's columns."""
    from openpyxl.utils import get_column_letter

    sheet, count = _Sheet(xml), max(map(len, added.values()), default=0)
    first = sheet.first_free_column(sorted(added), count)
    if first + count - 1 > _LAST_COLUMN:
        raise ValueError("the sheet has no room for more columns")
    changes = []  # the start and end of some bytes, and what replaces them
    if sheet.dimension is not None and count:
        tag = _tag_at(xml, sheet.dimension)
        widest = max((x.column for row in sheet.rows.values() for x in row.cells), default=0)
        corner = f"{get_column_letter(max(widest, first + count - 1))}{max(sheet.rows)}"
        reference = re.sub(rb"""ref=["'][^"']*["']""", f'ref="A1:{corner}"'.encode(), tag[0])
        changes.append((*tag.span(), reference))
    for number, texts in added.items():
        row = sheet.rows[number]
        tag = _tag_at(xml, row.start)
        changes.append((*tag.span(), re.sub(rb"""\sspans=["'][^"']*["']""", b"", tag[0])))
        # Cells that have only a style may stand in the way.
        borders = [*(cell.start for cell in row.cells), row.end]
        cells = {
            x.column: xml[x.start : end] for x, end in zip(row.cells, borders[1:], strict=True)
        }
        styles = {cell.column: cell.style for cell in row.cells}
        for column, text in enumerate(texts, first):
            if text:
                place = f"{get_column_letter(column)}{number}"
                cells[column] = _cell(row.prefix, place, styles.get(column), text)
        changes.append((borders[0], row.end, b"".join(cells[x] for x in sorted(cells))))
    parts, done = [], 0
    for start, end, new in sorted(changes):
        parts += [xml[done:start], new]
        done = end
    return b"".join([*parts, xml[done:]])
