"""Tells a file's format from its name, or from what its first lines prove."""

import os
import re

from fasttag.errors import FormatError
from fasttag.files.compression import compression_suffix
from fasttag.files.reading import Block, FilePath
from fasttag.formats.base import Format, Request, sample_lines, split_on_spaces
from fasttag.formats.cell_heuristics import (
    fraction,
    has_clinging_punctuation,
    holds_running_text,
    is_tag,
)
from fasttag.formats.conll_sample import Sample
from fasttag.formats.layout import column_named
from fasttag.formats.slash import Marks
from fasttag.formats.table import Table
from fasttag.formats.table_shape import Shape
from fasttag.formats.trees import are_trees
from fasttag.reading import sniffers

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
    "conllup": "conllu",
    "vrt": "conll",
    "vert": "conll",
    "xlsx": "xlsx",
    "xlsm": "xlsx",
}
_BRACKETED = re.compile(r"(?<!\S)\[[A-Z][A-Z_-]+ [^\[\]]{1,200}\](?!\S)")
_SLASH_TOKEN = re.compile(
    r"(?![\d/]+$|\w+://.*/[^/]*[^/A-Z$][^/]*$|\w+://[^/]*$).+/[^/]+", re.DOTALL
)


class UnsureFormat(FormatError):
    """Two readings are plausible."""

    def __init__(self, head: Block, reading: str, name: str) -> None:
        is_raw = any(map(has_clinging_punctuation, " ".join(sniffers.first_rows(head)).split()))
        other, how = ("text", "raw text") if is_raw else ("tokens", "tokens, a sentence a line")
        super().__init__(
            f"{head.name}: this could be {reading} or {how}. Choose with --format {name} or --format {other}."
        )

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return FormatError, self.args


def suffix_of(name: str) -> str:
    return os.path.splitext(name.removesuffix(compression_suffix(name)))[1][1:].lower()


def format_of_name(name: str) -> str | None:
    return _BY_SUFFIX.get(suffix_of(name))


def is_html_name(name: str) -> bool:
    return suffix_of(name) in ("html", "htm", "xhtml")


def is_parquet(name: FilePath) -> bool:
    return os.fspath(name).lower().endswith((".parquet", ".parq", ".pq"))


def output_format(name: str) -> str | None:
    """What `tag` writes to a file of this name. A .conll or .tsv name leaves it to the input."""
    return None if format_of_name(name) == "conll" else format_of_name(name)


def holds_whole_texts(head: Block, request: Request) -> bool:
    """Of a file that is known to be a table: whether its rows are texts rather than tokens."""
    if request.words is not None:
        shape = Shape.of(head, request.words)
        column = column_named(request.words, shape.header, shape.width, head.name, "text")
        cells = shape.columns[column]
        if holds_running_text(cells):
            return True
        return request.labelled is False and not (
            sniffers.is_token_sheet(head) or sniffers.has_columns(head)
        )
    return not sniffers.is_token_sheet(head) and sniffers.has_text_rows(head)


def detect(head: Block, request: Request) -> str | type[Format]:
    if sniffers.is_conllu(head):
        return "conllu"
    if sniffers.is_jsonl(head):
        return "jsonl"
    named = format_of_name(head.name)
    if named in ("conllu", "jsonl"):
        return named
    is_table = suffix_of(head.name) in ("csv", "tsv", "tab", "psv")
    is_table |= (
        request.words is not None and request.labelled is False and not sniffers.has_columns(head)
    )
    if is_table and holds_whole_texts(head, request):
        return Table
    if sniffers.is_token_sheet(head):
        return "csv"
    if named:
        return named
    if are_trees(head):
        return "slash"
    tagged = sniffers.tagged_fraction(head)
    if tagged > (0.6 if request.labelled or request.skip_bad else 0.9):
        return "slash"
    if tagged > 0.6 and Marks.of(head).token_count > 10:
        raise UnsureFormat(head, "slash, with some tags missing,", "slash")
    has_columns = sniffers.has_columns(head)
    if _could_be_columns_or_lines(head, has_columns, request):
        raise UnsureFormat(head, "conll, a token a line,", "conll")
    if has_columns and Sample.of(head).width > 1:
        return "conll"
    if sniffers.is_text_table(head):
        return Table
    # Raw text is of no use to whoever needs labels or columns, so there a likeness is enough.
    needs_structure = request.labelled is not False or (request.columns or 1) > 1
    if needs_structure and (likely := _likeliest_structure(head, request)):
        return likely
    if has_columns:
        return "conll"
    return "tokens" if _is_tokenised(head) else "text"


def _is_tokenised(head: Block) -> bool:
    lines = [line[:20_000] for line in sample_lines(head)]
    return sniffers.are_tokenised("\n".join(lines).strip("\n").split("\n"))


def _likeliest_structure(head: Block, request: Request) -> str | None:
    rows = sniffers.first_rows(head)
    tokens = [token[-300:] for row in rows for token in split_on_spaces(row)]
    if fraction(_SLASH_TOKEN.fullmatch, tokens) > (
        0.6 if request.labelled or request.skip_bad else 0.9
    ):
        return "slash"
    marks = Marks.of(head)
    if request.labelled and len(marks.fields) > 0.9 * len(tokens) > len(rows):
        return "slash"
    sample = Sample.of(head)
    agreeing = len(sample.whole_rows()) / max(1, len(sample.rows))
    lines = sample_lines(head)
    sentences = [block for block in "\n".join(lines).split("\n\n") if block.strip()]
    is_grouped = len(rows) > len(sentences) and (len(sentences) > 1 or not lines[-1])
    if sample.tabs or (is_grouped and agreeing >= 0.75 and not holds_running_text(rows)):
        return "conll"
    if any(map(_BRACKETED.search, rows)):
        return "brackets"
    is_required = request.labelled or (request.columns or 1) > 1
    return "conll" if is_required and agreeing >= 0.5 else None


def _could_be_columns_or_lines(head: Block, has_columns: bool, request: Request) -> bool:
    """Many equally long rows and no blank line, with nothing but their variety to go by."""
    sample = Sample.of(head)
    rows = sample.whole_rows()
    if len(rows) < max(20, len(sample_lines(head))) or sample.tabs or sample.width == 1:
        return False
    lasts = [row[-1] for row in rows]
    if fraction(is_tag, lasts) == 1 or not any(map(str.isalpha, lasts)):
        return False
    if request.labelled or (request.columns or 1) > 1:
        return len(set(lasts)) > 0.8 * len(rows)
    return has_columns


def detect_words(head: Block, request: Request) -> str | type[Format]:
    """For those who want only the words. Only plainly labelled columns are not spaced words."""
    try:
        found = detect(head, request)
    except UnsureFormat:
        return "tokens"
    if found not in ("conll", Table) or format_of_name(head.name):
        return found
    sample = Sample.of(head)
    is_labelled = (
        sample.width > 1 and fraction(is_tag, [row[-1] for row in sample.whole_rows()]) == 1
    )
    return (
        found
        if found == "conll"
        and (sample.tabs or sample.is_vertical or is_labelled or not sample.rows)
        else "tokens"
    )
