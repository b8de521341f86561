"""Finds the separator, the header, the comments and the markup of a column file."""

import re
from collections import Counter
from functools import lru_cache
from typing import NamedTuple

from fasttag.corpus.formats.base import (
    sample_lines,
    split_on_spaces,
    token_rows,
)
from fasttag.corpus.formats.layout import (
    NUMBER_HEADING,
    OTHER_HEADING,
    WORD_HEADING,
    count_up,
)
from fasttag.corpus.formats.looks import fraction
from fasttag.files.reading import Block

_UNTABBED_COMMENT = re.compile(r"#(?=[ #]|[^=]*=)[^\t]{2,}")
_MARKUP = re.compile(r" *</?[A-Za-z?!][^\t]*>")
_SENTENCE_MARKUP = re.compile(r" *</?(s|p|doc|text|seg|sent|sentence)( [^\t]*)?>", re.IGNORECASE)


def _uses_tabs(rows: list[str]) -> bool:
    """Whether only tabs part the columns, so that a word may hold spaces."""
    by_tab = {row.count("\t") + 1 for row in rows}
    by_space = {len(split_on_spaces(row)) for row in rows}
    if len(by_space) == 1 and by_space != by_tab and len(rows) > 2:
        return False
    return 2 * sum("\t" in row for row in rows) > len(rows)


def _is_header(cells: list[str]) -> bool:
    cells = cells[1:] if cells and NUMBER_HEADING.fullmatch(cells[0]) else cells
    headings = [WORD_HEADING, *[OTHER_HEADING] * (len(cells) - 1)]
    return len(cells) > 1 and all(map(re.Pattern.fullmatch, headings, cells))


def split_row(row: str, tabs: bool) -> list[str]:
    return [cell.strip(" ") for cell in row.split("\t")] if tabs else split_on_spaces(row)


class Sample(NamedTuple):
    """A file's first lines, taken as columns."""

    rows: list[str]  # without comments and markup
    tabs: bool
    width: int  # the usual number of cells
    header: list[str]
    comments: bool  # whether every line that starts with # is one
    untabbed_comments: bool
    is_vertical: bool  # whether XML tags mark the sentences

    @classmethod
    @lru_cache(maxsize=1)  # each proof asks for it
    def of(cls, head: Block) -> "Sample":
        lines = sample_lines(head)
        rows = token_rows(lines)
        is_vertical = any(map(_SENTENCE_MARKUP.fullmatch, rows))
        rows = [row for row in rows if not (is_vertical and _MARKUP.fullmatch(row))]
        plain = [row for row in rows if not row.startswith("#")]
        starts = [split_on_spaces(row)[:2] for row in plain]
        comments = all(len(x) > 1 for x in starts) and count_up([x[0] for x in starts])
        untabbed_comments = fraction(lambda row: "\t" in row, plain) > 0.9
        if comments:
            rows = plain
        elif untabbed_comments:
            rows = [row for row in rows if not _UNTABBED_COMMENT.fullmatch(row)]
        tabs = _uses_tabs(rows)
        widths = Counter(
            len(split_row(row, tabs)) + (not tabs and bool(re.match("\u3000[ \t]", row)))
            for row in rows[:50]
        )
        width = widths.most_common(1)[0][0] if rows else 0
        first = split_row(rows[0], tabs) if rows else []
        header = first if _is_header(first) else []
        return cls(rows, tabs, width, header, comments, untabbed_comments, is_vertical)

    def whole_rows(self) -> list[list[str]]:
        """The cells of the token rows that have the usual width."""
        whole = []
        for row in self.rows[bool(self.header) :]:
            cells = split_row(row, self.tabs and "\t" in row)
            if len(cells) == self.width:
                whole.append(cells)
        return whole
