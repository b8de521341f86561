"""The tables in the manual. Each lies between a comment with its suite's name and one that says end."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from benchmarks.rows import USUAL_HEADINGS, Headings


def _block(name: str) -> re.Pattern[str]:
    return re.compile(f"(<!-- {name} -->\n)(.*?)(<!-- end -->)", re.DOTALL)


def as_markdown(rows: Iterable[Sequence[str]]) -> str:
    lines: list[str] = []
    for row in rows:
        if not lines and not isinstance(row, Headings):
            lines += as_markdown([USUAL_HEADINGS]).splitlines()
        if isinstance(row, Headings):
            lines += ["", f"| {' | '.join(row)} |", "|---" * len(row) + "|"]
        else:
            lines.append(f"| {' | '.join(row)} |")
    return "\n".join(lines) + "\n"


def write_block(page: Path, name: str, text: str) -> None:
    before = page.read_text(encoding="utf-8")
    written, count = _block(name).subn(lambda found: f"{found[1]}{text}\n{found[3]}", before)
    if count != 1:
        raise SystemExit(f"{page} has no place for the table {name}")
    page.write_text(written, encoding="utf-8")


def read_rows(page: Path, name: str) -> dict[str, list[str]]:
    """By their first cell. Rows of several tables that start alike are joined."""
    ((_, block, _),) = _block(name).findall(page.read_text(encoding="utf-8"))
    rows: dict[str, list[str]] = {}
    for line in block.splitlines():
        if line.startswith("| "):
            first, *cells = line[2:-2].split(" | ")
            rows.setdefault(first, []).extend(cells)
    return rows
