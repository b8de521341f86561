"""Tells a file's format from its name and its first lines."""

import os
import re
from collections import Counter

from fasttag.corpus.formats.base import Request, sample_lines, split_on_spaces
from fasttag.corpus.formats.conll import token_rows
from fasttag.corpus.formats.csv import Sheet
from fasttag.errors import FormatError
from fasttag.files.reading import Block, FilePath

_BY_SUFFIX = {
    "conllu": "conllu",
    "conll": "conll",
    "tsv": "conll",
    "iob": "conll",
    "bio": "conll",
    "csv": "csv",
    "jsonl": "jsonl",
    "ndjson": "jsonl",
    "json": "jsonl",
}
_CONLLU_ROW = re.compile(r"\d+([-.]\d+)?(\t[^\t]*){9}")
_BRACKETED = re.compile(r"(?<!\S)\[[A-Z][A-Z_-]+ [^\[\]]{1,200}\](?!\S)")
_HAN = re.compile("[\u3400-\u9fff]")
_CLINGING = re.compile(r"[^\W\d_](?:[,!?;:]\W?|n['’]t|['’](?:s|m|re|ve|ll))$|^[a-z]{4,}\.$")
_SLASH_TOKEN = re.compile(
    r"(?![\d/]+$|\w+://.*/[^/]*[^/A-Z$][^/]*$|\w+://[^/]*$).+/[^/]+", re.DOTALL
)
_JSON_OBJECT = re.compile(r'\s*\{\s*"(?:[^"\\]|\\.)*"\s*:')
_ALL_QUOTED = re.compile(r'"[^\t]*"(\t"[^\t]*")+')
_LONGEST_TOKEN = 300  # of those that are looked at


def format_of_name(name: str) -> str | None:
    return _BY_SUFFIX.get(re.sub(r"\.(gz|bz2|xz)$", "", name.lower()).rpartition(".")[2])


def is_parquet(name: FilePath) -> bool:
    return os.fspath(name).lower().endswith((".parquet", ".parq", ".pq"))


def output_format(name: str) -> str | None:
    """What `tag` writes to a file of this name. A .conll or .tsv name leaves it to the input."""
    return None if format_of_name(name) == "conll" else format_of_name(name)


def detect(head: Block, request: Request) -> str:
    """The tests are lenient, so that a damaged file gets its own format's error."""
    lines = [line[:20_000] for line in sample_lines(head)]
    rows, named = token_rows(lines), format_of_name(head.name)
    uncommented = [row for row in rows if not row.startswith("#")]
    if 2 * sum(bool(_CONLLU_ROW.fullmatch(row)) for row in uncommented) > len(uncommented):
        return "conllu"
    if 2 * sum(bool(_JSON_OBJECT.match(row)) for row in rows) > len(rows):
        return "jsonl"
    if _is_sheet(head, rows):
        return "csv"
    if named:
        return named
    tokens = [token[-_LONGEST_TOKEN:] for row in rows for token in split_on_spaces(row)]
    tagged = sum(bool(_SLASH_TOKEN.fullmatch(token)) for token in tokens)
    if tagged > (0.6 if request.labelled or request.skip_bad else 0.9) * len(tokens):
        return "slash"
    if tagged > 0.6 * len(tokens) > 6:
        raise _unsure(head, "slash, with some tags missing,", "slash")
    if any(map(_BRACKETED.search, rows)) and not _has_columns(lines, rows, Request()):
        return "brackets" if request.labelled is not False else "tokens"
    has_columns = _has_columns(lines, rows, request)
    if _could_be_either(lines, rows, has_columns):
        raise _unsure(head, "conll, a token a line,", "conll")
    if (
        request.labelled
        or (request.columns or 1) > 1
        or (has_columns and len(tokens) > 1.5 * len(rows))
    ):
        return "conll" if has_columns else "tokens"
    return "text" if _is_raw(rows, tokens) else "conll" if has_columns else "tokens"


class UnsureFormat(FormatError):
    """Two readings are plausible."""


def _unsure(head: Block, reading: str, name: str) -> UnsureFormat:
    return UnsureFormat(
        f"{head.name}: this could be {reading} or tokens, a sentence a line. "
        f"Choose with --format {name} or --format tokens."
    )


def _is_sheet(head: Block, rows: list[str]) -> bool:
    if not any(mark in row for row in rows[:10] for mark in ",;\t"):
        return False
    sheet = Sheet.of(head)
    if sheet.delimiter == "\t":
        quoted = '"' in "".join(sheet.top) or all(map(_ALL_QUOTED.fullmatch, rows))
        return quoted or bool(sheet.borders) or any(sheet.top[:-1])
    if sheet.header or sheet.borders:
        return True
    filled = [row for row in rows if row.strip(",;")]
    cells = [
        re.fullmatch(
            f'[^ \t]+{re.escape(sheet.delimiter)}"?([A-Z][^a-z /]*?|[BI]-\\w+|[.,:]+)"?',
            row[:_LONGEST_TOKEN],
        )
        for row in filled
    ]
    return sheet.width > 1 and len(filled) > 1 and sum(map(bool, cells)) > 0.8 * len(filled)


def _could_be_either(lines: list[str], rows: list[str], has_columns: bool) -> bool:
    """Equally long rows, with nothing but the variety of the last column to go by."""
    cells = list(map(split_on_spaces, rows))
    if len(rows) < 20 or len(rows) < len(lines) or "\t" in rows[0] or len(set(map(len, cells))) > 1:
        return False
    firsts, lasts = ({row[k] for row in cells} for k in (0, -1))
    if len(cells[0]) == 1 or _last_column_is_labels(rows) or not any(x.isalpha() for x in lasts):
        return False
    return (
        len(lasts) > 0.8 * len(rows)
        if has_columns
        else 1 < len(lasts) <= len(firsts) / 2 and len(cells[0]) == 2
    )


def is_chinese(text: str) -> bool:
    return 3 * len(_HAN.findall(text)) > len(re.findall(r"[^\W\d_]", text))


def _is_raw(rows: list[str], tokens: list[str]) -> bool:
    """Whether punctuation mostly clings to the words, or Chinese comes in long runs."""
    if 2 * sum("\t" in row for row in rows) > len(rows):
        return False
    if is_chinese("".join(rows)):
        runs = [len(token) for token in tokens if _HAN.search(token)]
        return sum(runs) > 4 * len(runs) or (
            len(tokens) == len(rows) and (len(rows) < 3 or sum(runs) > 2.5 * len(runs))
        )
    clinging = sum(bool(_CLINGING.search(token)) for token in tokens)
    clinging += sum(bool(re.search(r"\S \S*\w\w[.]\W?$", row)) for row in rows)
    return clinging > sum(token in ".,!?;:" or token in ("n't", "'s") for token in tokens)


def _has_columns(lines: list[str], rows: list[str], request: Request) -> bool:
    if not rows:
        return any(lines)  # nothing but document borders
    if 2 * sum("\t" in row for row in rows) > len(rows):
        return True
    width, agreeing = Counter(len(split_on_spaces(row)) for row in rows).most_common(1)[0]
    if request.labelled or (request.columns or 1) > 1:
        return 2 * agreeing >= len(rows)
    # Short sentences can be equally long by chance; blank lines between runs of them are no chance.
    blocks = [block for block in "\n".join(lines).split("\n\n") if block.strip()]
    grouped = len(rows) > len(blocks) and (len(blocks) > 1 or not lines[-1])
    if grouped:
        return agreeing >= 0.75 * len(rows)
    if width == 1:
        return agreeing == len(rows) >= 3
    usual = [row for row in rows if len(split_on_spaces(row)) == width]
    return agreeing >= max(2, 0.8 * len(rows)) and _last_column_is_labels(usual)


def _last_column_is_labels(rows: list[str]) -> bool:
    last = [split_on_spaces(row)[-1] for row in rows]
    return all(re.fullmatch(r"[A-Z][^a-z]*|[BIESLUM]-.+|\W+", cell) for cell in last) and any(
        cell[0].isalpha() for cell in last
    )


def detect_words(head: Block, request: Request) -> str:
    try:
        found, rows = detect(head, request), token_rows(sample_lines(head))
    except UnsureFormat:
        return "tokens"
    if found != "conll" or not rows or format_of_name(head.name):
        return found
    plain = all("\t" in row for row in rows) or (
        len(split_on_spaces(rows[0])) > 1 and _last_column_is_labels(rows)
    )
    return found if plain else "tokens"
