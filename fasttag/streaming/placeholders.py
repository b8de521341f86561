"""Completes CoNLL-U, so that the tools of Universal Dependencies accept it without a parser."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from fasttag.corpus import Column, Vocabulary
from fasttag.errors import FormatError
from fasttag.files.reading import Block
from fasttag.formats.conllu import FIELDS, GLOBAL_COLUMNS, fields_of
from fasttag.formats.conllu_rows import ConlluRows
from fasttag.reading.treebanks import treebank_of

_ID = re.compile(rb"(?m)^# ?sent_id\b")
_ID_LINE = re.compile(rb"(?m)^(# ?sent_id *= *)(\S+)")
_TEXT = re.compile(rb"(?m)^# ?text ?=")
_FIRST_ROW = re.compile(rb"(?m)^\d")


def _with_heads(rows: ConlluRows) -> bytes:
    """In each sentence without a whole tree, the first word is the root and heads the others."""
    firsts = rows.offsets[:-1]
    lacks_tree = np.repeat(
        np.logical_or.reduceat(rows.is_blank("head"), firsts), np.diff(rows.offsets)
    )
    depends = np.ones(rows.offsets[-1], np.int32)
    depends[firsts] = 0
    values = {"head": Vocabulary(["0", "1"]), "deprel": Vocabulary(["root", "dep"])}
    return rows.with_fields(
        {x: rows.where(lacks_tree, x, Column(depends, values[x])) for x in values}
    )


def _with_comments(data: bytes, names: list[str], sentences_before: int) -> bytes:
    treebank = treebank_of(Block(data, "the output", 1), names)
    assert treebank
    texts = replace(treebank, opens_paragraph=np.ones_like(treebank.opens_paragraph)).paragraphs()
    numbered = enumerate(texts, sentences_before + 1)
    parts = data.split(b"\n\n")
    for k, part in enumerate(parts):
        if row := _FIRST_ROW.search(part):
            number, text = next(numbered)
            added = b"" if _ID.search(part) else b"# sent_id = %d\n" % number
            added += b"" if _TEXT.search(part) else b"# text = %b\n" % text.encode()
            parts[k] = part[: row.start()] + added + part[row.start() :]
    return b"\n\n".join(parts)


def with_placeholders(parts: Iterator[bytes]) -> Iterator[bytes]:
    """Each part holds whole sentences. They also get any `sent_id` and `text` that they lack."""
    names = FIELDS
    sentences = 0
    used: set[bytes] = set()

    def distinct(match: re.Match[bytes]) -> bytes:
        """Several files may each count their sentences from 1."""
        name = match[2]
        while name in used:
            name = b"%b-%d" % (match[2], len(used)) if name == match[2] else name + b"x"
        used.add(name)
        return match[1] + name

    for data in parts:
        if GLOBAL_COLUMNS.match(data):
            names = fields_of(Block(data, "the output", 1))
        if not {"id", "form", "head", "deprel"} <= set(names):
            raise FormatError("--placeholder-heads needs the columns ID, FORM, HEAD and DEPREL")
        rows = ConlluRows(Block(data, "the output", 1), names)
        if count := len(rows.offsets) - 1:
            if "upos" in names and rows.is_blank("upos").any():
                raise FormatError("--placeholder-heads needs a model that gives UPOS, such as en")
            data = _with_heads(rows)
            if min(data.count(b"# sent_id"), data.count(b"# text =")) < count:
                data = _with_comments(data, names, sentences)
        sentences += count
        yield _ID_LINE.sub(distinct, data)
