"""Excel workbooks, read and made by openpyxl. The rest of fasttag sees a sheet as CSV."""

import datetime
import io
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from fasttag.errors import FasttagError, FormatError
from fasttag.files.cells import guarded, quoted, unguarded
from fasttag.files.reading import FilePath, display_name, raw_chunks
from fasttag.files.sheet_cells import escaped, part_of_sheet, unescaped, with_cells, with_part
from fasttag.helpers import limits
from fasttag.helpers.limits import check_limit

# Excel's own limits.
_ROWS = 1_048_576
_CELL_CHARACTERS = 32_767
_REMEDY = "Save it as CSV."


@contextmanager
def _as_damage(name: str) -> Iterator[None]:
    """openpyxl lets out whatever its zip and XML readers raise, and warns of styles."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            yield
        except FasttagError:
            raise
        except Exception as error:
            raise FormatError(f"{name}: this is no readable xlsx file ({error!s:.200})") from None


def _as_text(value: object) -> str:
    if isinstance(value, str):
        return guarded(unescaped(value))
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        return value.date().isoformat()
    return "" if value is None else str(value)


class Workbook:
    """Its first visible sheet that holds anything is the table."""

    def __init__(self, path: FilePath, notes_other_sheets: bool = True) -> None:
        self._name = display_name(path)
        self._data = bytearray()
        too_large = f"{self._name}: unpacked, the workbook has {{}} bytes"
        for chunk in raw_chunks(path, 1 << 20):
            self._data += chunk
            check_limit(len(self._data), limits.WORKBOOK_BYTES, too_large, _REMEDY)
        self._rows: list[tuple[Any, ...]] = []
        with _as_damage(self._name):
            size = sum(part.file_size for part in self.archive().infolist())
            check_limit(size, limits.WORKBOOK_BYTES, too_large, _REMEDY)
            sheets = self._opened(read_only=True, data_only=True).worksheets
            sheets = [sheet for sheet in sheets if sheet.sheet_state == "visible"]
            for sheet in sheets:
                self.title = sheet.title
                self._read(sheet)
                if self._rows:
                    break
        if len(sheets) > 1 and notes_other_sheets:
            note = f"{self._name}: of its {len(sheets)} sheets, only {self.title!r} is read"
            warnings.warn(note, stacklevel=2)

    def _file(self) -> io.BytesIO:
        return io.BytesIO(self._data)

    def archive(self) -> zipfile.ZipFile:
        return zipfile.ZipFile(self._file())

    def for_editing(self, values_only: bool) -> Any:
        """All of it, as openpyxl's workbook."""
        with _as_damage(self._name):
            return self._opened(data_only=values_only, keep_links=False)

    def _opened(self, **options: bool) -> Any:
        """openpyxl deletes x005F_ from shared strings, so that is first spelled in other ways."""
        import openpyxl

        def is_shared(name: str) -> bool:
            return name.lower().endswith("sharedstrings.xml")

        def respelled(xml: bytes) -> bytes:
            return xml.replace(b"_x005F_", b"_x005f_").replace(b"x005F_", b"_x0078_005F_")

        file = self._file()
        archive = zipfile.ZipFile(file)
        if any(b"x005F_" in archive.read(x) for x in filter(is_shared, archive.namelist())):
            file = io.BytesIO(with_part(bytes(self._data), is_shared, respelled))
        return openpyxl.load_workbook(file, **options)

    def _read(self, sheet: Any) -> None:
        sheet.reset_dimensions()  # some programs state them wrongly
        self._width = 0
        cells = 0
        for row in sheet.iter_rows(values_only=True):
            filled = [k for k, value in enumerate(row) if value is not None]
            self._rows.append(row[: filled[-1] + 1] if filled else ())
            self._width = max(self._width, len(self._rows[-1]))
            cells = max(cells + len(row), self._width * len(self._rows))
            check_limit(len(self._rows), _ROWS, f"{self._name}: the sheet has {{}} rows", _REMEDY)
            too_many = f"{self._name}: the sheet has {{}} cells"
            check_limit(cells, limits.WORKBOOK_CELLS, too_many, _REMEDY)
        while self._rows and not self._rows[-1]:
            self._rows.pop()

    def csv_lines(self) -> Iterator[bytes]:
        for row in self._rows:
            cells = [quoted(_as_text(value)) for value in row]
            cells += [""] * (self._width - len(row))
            line = ",".join(cells) or '""'
            yield line.encode(errors="replace") + b"\n"

    def is_start_of(self, rows: list[list[str]]) -> bool:
        """Whether these are the sheet's own rows, with more columns."""
        if len(rows) != len(self._rows) or len(rows[-1]) <= self._width:
            return False
        return all(
            "".join(row[: self._width]).split()
            == "".join(unguarded(_as_text(x)) for x in own).split()
            for row, own in zip(rows, self._rows, strict=True)
        )

    def extended(self, rows: list[list[str]]) -> bytes:
        """The workbook as it was, with the cells of `rows` that lie beyond the sheet's own."""
        added = {k: row[self._width :] for k, row in enumerate(rows, 1) if any(row[self._width :])}
        for number, texts in added.items():
            _check_length(max(texts, key=len), number)
        with _as_damage(self._name):
            data = bytes(self._data)
            part = part_of_sheet(data, self.title)
            return with_part(data, part.__eq__, lambda xml: with_cells(xml, added))


def _check_length(text: str, row: int) -> None:
    too_long = f"row {row:,}: a cell would have {{}} characters"
    check_limit(len(text), _CELL_CHARACTERS, too_long, "Write csv or jsonl instead.")


def _put_text(cell: Any, text: str, row: int) -> Any:
    _check_length(text, row)
    cell.value = escaped(text)
    cell.data_type = "s"  # never a formula
    return cell


def _saved(book: Any) -> bytes:
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def new_workbook(rows: Iterable[list[str]]) -> bytes:
    """Every cell is text."""
    import openpyxl

    book = openpyxl.Workbook()
    sheet = book.worksheets[0]
    for number, row in enumerate(rows, 1):
        check_limit(number, _ROWS, "the sheet would have {} rows", "Write csv instead.")
        for column, text in enumerate(row, 1):
            if text:
                _put_text(sheet.cell(number, column), text, number)
    return _saved(book)
