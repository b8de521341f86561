"""Whether a file's first lines prove that it has a structure. Text that proves none is raw.

A proof has two parts: the format's own way of dividing the lines works, and what it finds looks
like tokens and labels. A few lines may fail, so that a damaged file gets its format's error.
"""

import re
from functools import lru_cache
from itertools import pairwise

from fasttag.files.reading import Block
from fasttag.formats.base import sample_lines, split_on_spaces, token_rows
from fasttag.formats.cell_heuristics import (
    are_labels,
    are_tokens,
    fraction,
    has_clinging_punctuation,
    is_lone_punctuation,
    is_number,
    is_running_text,
    is_tag,
)
from fasttag.formats.conll_sample import Sample
from fasttag.formats.conllu import GLOBAL_COLUMNS
from fasttag.formats.csv import Sheet
from fasttag.formats.layout import count_up
from fasttag.formats.records import first_records
from fasttag.formats.slash import Marks
from fasttag.formats.table_shape import Shape
from fasttag.strings.scripts import UNSPACED, is_unspaced

_CONLLU_ROW = re.compile(r"\d+([-.]\d+)?(\t[^\t]*){9}")
_JSON_OBJECT = re.compile(r'\s*\{\s*(?:"(?:[^"\\]|\\.)*"\s*:|\}\s*$)')
_ALL_QUOTED = re.compile(r'"[^\t]*"(\t"[^\t]*")+')
# These are slow to compile, so that waits until they are needed.
_UNSPACED_RUN = f"[{UNSPACED}]+"
_SPACE_IN_UNSPACED = f"[{UNSPACED}][ \u3000]+[{UNSPACED}]"
_PLAIN_HEADING = re.compile(r"([^\W\d][\w .#/()-]{0,40})?(?<! )")
_MANY_LINES = 20
_MANY_VERSES = 200


def first_rows(head: Block) -> list[str]:
    return token_rows([line[:20_000] for line in sample_lines(head)])


def is_conllu(head: Block) -> bool:
    rows = [row for row in first_rows(head) if not row.startswith("#")]
    return bool(GLOBAL_COLUMNS.match(head.data)) or fraction(_CONLLU_ROW.fullmatch, rows) > 0.5


def is_jsonl(head: Block) -> bool:
    rows = first_rows(head)
    if fraction(_JSON_OBJECT.match, rows) <= 0.5:
        return False
    return fraction(lambda row: row[-1] in '}],"', rows) > 0.5 or bool(first_records(head))


@lru_cache(maxsize=1)  # a .csv or .tsv file is asked twice
def is_token_sheet(head: Block) -> bool:
    """A spreadsheet with a token a row."""
    rows = first_rows(head)
    if not any(mark in row for row in rows[:10] for mark in ",;\t|"):
        return False
    sheet = Sheet.of(head)
    columns = sheet.sample(head)
    words = columns[sheet.token_columns[0]]
    if sheet.header and not _heads_tokens(sheet, words, columns[-1]):
        return False
    if sheet.delimiter == "\t":
        # Without quotes, sentence ids or a title, such a file is plain columns.
        all_quoted = all(map(_ALL_QUOTED.fullmatch, rows)) and are_tokens(words)
        return all_quoted or '"' in "".join(sheet.top) or bool(sheet.borders) or any(sheet.top[:-1])
    if sheet.header or sheet.borders:
        return True
    if sheet.width > 2 and count_up(words):
        words = columns[1]
    if sheet.width == 1 or len(words) < 2 or fraction(is_number, words) > 0.5:
        return False
    filled = [row for row in rows if row.strip(",;")]
    has_no_spaces = fraction(lambda row: " " in row or "\t" in row, filled) < 0.2
    is_whole = len(words) > 0.8 * min(len(filled), 200) and fraction(bool, columns[-1]) >= 0.9
    return has_no_spaces and is_whole and are_labels(columns[-1], words)


def _heads_tokens(sheet: Sheet, words: list[str], labels: list[str]) -> bool:
    """A line such as `text,label` may also head whole texts, or be a part of one."""
    if not words and is_running_text(sheet.top[-1]):
        return False
    phrases = fraction(lambda word: " " in word.strip() or is_running_text(word), words)
    is_called_text = sheet.header[sheet.token_columns[0]].lower() == "text"
    if is_called_text and not sheet.borders and fraction(is_tag, labels) < 0.9:
        return phrases == 0
    return phrases <= 0.4


def _is_column_file(head: Block, shape: Shape) -> bool:
    """What seemed a table's only heading may be a comment, or spaces may divide the columns."""
    return shape.width == 1 and Sample.of(head).width > 1 and has_columns(head)


def has_text_rows(head: Block) -> bool:
    """Of a file whose name says that it is a table: whether a row holds a text."""
    shape = Shape.of(head)
    if _is_column_file(head, shape):
        return False
    if shape.has_running_text:
        return True
    columns = shape.columns
    has_sentences = shape.width > 1 and "" in sample_lines(head)
    if shape.delimiter == "\t" and (has_sentences or fraction(is_tag, columns[-1]) > 0.9):
        return False
    has_ids = bool(shape.header) and shape.width > 1 and all(map(is_number, columns[0]))
    return has_ids or "text" in map(str.lower, shape.header)


def is_text_table(head: Block) -> bool:
    """A text a row, under a plain header or after a running number."""
    shape = Shape.of(head)
    columns = shape.columns
    if shape.width == 1 or shape.agreement < 0.95 or not shape.has_running_text:
        return False
    if not shape.header:
        is_spaced = any(cell.startswith(" ") for cell in columns[1])
        is_numbered = len(shape.rows) > 2 and count_up(columns[0])
        return is_numbered and not is_spaced and shape.delimiter in "\t,;"
    if len(shape.top) > 1 or shape.delimiter == ":" or not any(columns[0]):
        return False
    if not all(map(_PLAIN_HEADING.fullmatch, shape.header)) or any(
        map(is_running_text, shape.header)
    ):
        return False
    has_numbers = any(all(map(is_number, cells)) for cells in columns)
    return has_numbers or (shape.delimiter in "\t,;|" and all(map(str.isascii, shape.header)))


def has_columns(head: Block) -> bool:
    """A token a line, perhaps after its number, and perhaps with labels."""
    sample = Sample.of(head)
    rows = sample.whole_rows()
    if not sample.rows:
        return b"-DOCSTART-" in head.data[:100]
    if not rows or len(rows) + bool(sample.header) < 0.75 * len(sample.rows):
        return bool(sample.header) and len(sample.rows) == 1
    columns = list(zip(*rows, strict=True))
    is_numbered = sample.width > 1 and count_up(columns[0]) and (sample.tabs or sample.width > 2)
    words, *others = columns[is_numbered:]
    if not others and sample.is_vertical:
        return len(words) > 1 and are_tokens(words)
    if not others:
        return len(words) >= 3 - is_numbered and are_tokenised(list(words), one_a_line=True)
    if sample.header or any(are_labels(cells, words) and "O" in cells for cells in others):
        return fraction(is_running_text, words) < 0.3
    if not are_tokens(words):
        return False
    if sample.tabs:
        # Prose does not put a tab between single words on line after line.
        return all(
            are_tokens(cells) and fraction(lambda x: " " in x, cells) < 0.2 for cells in others
        )
    if len(rows) == 1 and "-" not in others[-1][0]:
        return False  # a lone `Oslo B-LOC` is a row, but `Hello WORLD` is not
    labelled = [are_labels(cells, words) for cells in others]
    ends_in_tags = labelled[-1] and len(rows) > 2 and fraction(is_tag, others[-1]) > 0.9
    is_ample = len(rows) >= _MANY_LINES and len(rows) == len(sample.rows)
    return all(labelled) or ends_in_tags or (is_ample and any(labelled))


def tagged_fraction(head: Block) -> float:
    """The fraction of tokens such as word/TAG, if their tags look like labels."""
    mark, _, fields, token_count = Marks.of(head)
    if not fields:
        return 0
    words = [field[0] for field in fields]
    tags = [field[-1].partition("]")[0] or "]" for field in fields]
    if fraction(lambda tag: len(tag) > 40 or has_clinging_punctuation(tag, True), tags) > 0.1:
        return 0
    if fraction(lambda word: mark in word, words) > 0.5 or fraction(is_number, tags) > 0.5:
        return 0  # paths, addresses and dates
    if token_count == len(first_rows(head)):  # one a line, as in a list of files
        is_proven = are_labels(tags, words) and fraction(is_tag, tags) > 0.9
    else:
        has_tagged_punctuation = any(map(is_lone_punctuation, words))
        is_long = len(fields) >= 8 and fraction(lambda tag: len(tag) <= 6, tags) > 0.9
        is_proven = are_labels(tags, words) or has_tagged_punctuation or is_long
    return len(fields) / token_count if is_proven else 0


def are_tokenised(lines: list[str], one_a_line: bool = False) -> bool:
    """Whether spaces already separate the punctuation, and the words of a script that has none."""
    rows = [split_on_spaces(line) for line in lines if line]
    tokens = [token for row in rows for token in row]
    lone = sum(map(is_lone_punctuation, tokens))
    clinging = sum(has_clinging_punctuation(token) for row in rows for token in row[:-1])
    clinging += sum(
        has_clinging_punctuation(row[-1], ends_line=not one_a_line or not lone) for row in rows
    )
    if not lone and fraction(lambda token: "/" in token, tokens) > 0.2:
        return False
    text = "\n".join(lines)
    if is_unspaced(text):
        runs = list(map(len, re.findall(_UNSPACED_RUN, text)))
        if sum(runs) > (3.5 if lone and not one_a_line else 2.6) * len(runs):
            return False
        lone += len(re.findall(_SPACE_IN_UNSPACED, text))
    if lone or clinging:
        return lone > 3 * clinging
    if one_a_line:
        return True
    # With no punctuation to go by, only many lines, or lower-case ones, are a sentence each.
    if "" in lines and any(line and following for line, following in pairwise(lines)):
        return len(rows) >= _MANY_VERSES
    initials = [row[0][0] for row in rows]
    is_lower_case = any(letter.isalpha() and not letter.isupper() for letter in initials)
    return len(rows) >= (2 if is_lower_case else _MANY_LINES)
