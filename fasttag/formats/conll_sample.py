"""Finds the separator, the header, the comments and the markup of a column file."""

import re
from collections import Counter
from functools import lru_cache
from typing import NamedTuple

from fasttag.files.reading import Block
from fasttag.formats.base import sample_lines, split_on_spaces, token_rows
from fasttag.formats.cell_heuristics import fraction
from fasttag.formats.layout import count_up, heads_spans, is_header

_UNTABBED_COMMENT = re.compile(r"#(?=[ #]|[^=]*=)[^\t]{2,}")
_SETTING = re.compile(r"# \S+ = [^\t]+$")
_MARKUP = re.compile(r" *</?[A-Za-z?!][^\t]*>")
_SENTENCE_MARKUP = re.compile(r" *</?(s|p|doc|text|seg|sent|sentence)( [^\t]*)?>", re.IGNORECASE)


def _uses_tabs(rows: list[str]) -> bool:
    """Whether only tabs part the columns, so that a word may hold spaces."""
    by_tab = {row.count("\t") + 1 for row in rows}
    by_space = {len(split_on_spaces(row)) for row in rows}
    if len(by_space) == 1 and by_space != by_tab and len(rows) > 2:
        return False
    return 2 * sum("\t" in row for row in rows) > len(rows)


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
    has_space_tokens: bool  # whether it has a character a row, which may be a space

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
        has_tabs = fraction(lambda row: "\t" in row, plain) > 0.9
        untabbed_comments = has_tabs or any(map(_SETTING.match, rows))
        if comments:
            rows = plain
        elif untabbed_comments:
            is_comment = _UNTABBED_COMMENT.fullmatch if has_tabs else _SETTING.match
            rows = [row for row in rows if not is_comment(row)]
        tabs = _uses_tabs(rows)
        widths = Counter(
            len(split_row(row, tabs)) + (not tabs and bool(re.match("\u3000[ \t]", row)))
            for row in rows[:50]
        )
        width = widths.most_common(1)[0][0] if rows else 0
        first = split_row(rows[0], tabs) if rows else []
        below = [cells for row in rows[1:200] if len(cells := split_row(row, tabs)) == len(first)]
        header = first if is_header(first, may_be_prose=True) or heads_spans(first, below) else []
        are_characters = fraction(lambda row: row[1:2] == " ", rows) > 0.8 and width > 1
        has_space_tokens = are_characters and not tabs and not all(x[0] == " " for x in rows)
        return cls(
            rows, tabs, width, header, comments, untabbed_comments, is_vertical, has_space_tokens
        )

    def whole_rows(self) -> list[list[str]]:
        """The cells of the token rows that have the usual width."""
        whole = []
        for row in self.rows[bool(self.header) :]:
            cells = split_row(row, self.tabs and "\t" in row)
            if self.has_space_tokens and row[0] == " " and len(cells) == self.width - 1:
                cells = [" ", *cells]
            if len(cells) == self.width:
                whole.append(cells)
        return whole
