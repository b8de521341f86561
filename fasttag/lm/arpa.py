"""ARPA, the text form in which KenLM, SRILM and IRSTLM exchange back-off models."""

import re
import warnings
from collections.abc import Iterator
from typing import NoReturn

import numpy as np

from fasttag.corpus import Column, Strings, Vocabulary
from fasttag.errors import FormatError
from fasttag.files.ngram_tables import (
    END,
    HIGHEST_ORDER,
    MARKERS,
    NEVER,
    START,
    UNKNOWN,
    Level,
    Tables,
)
from fasttag.files.reading import Block, FilePath, display_name, read_blocks
from fasttag.files.writing import text_output
from fasttag.formats.base import refuse_unwritable
from fasttag.formats.native import ScanError, scan_numbers, scan_plain_words
from fasttag.formats.rendering import render
from fasttag.helpers import Array, Floats, Ids, one_run

_HEADING = re.compile(rb"(?m)^[ \t]*\\(data\\|end\\|(\d{1,9})-grams:)[ \t]*\n")
_COUNT = re.compile(rb"ngram[ \t]+(\d{1,9})[ \t]*=[ \t]*(\d{1,18})")
_ROWS_PER_WRITE = 1 << 16
Section = tuple[Ids, Floats, Floats]  # words [count, n], scores, back-offs


def _fail(block: Block, position: int, problem: str) -> NoReturn:
    raise FormatError(f"{block.place(position)}: {problem}")


def _section(block: Block, start: int, end: int, n: int, vocabulary: Vocabulary) -> Section:
    text = block.data[start:end]
    spans, offsets = scan_plain_words(text)
    firsts = offsets[:-1][np.diff(offsets) > 0]
    sizes = np.diff(np.unique(offsets))
    if len(wrong := np.flatnonzero((sizes <= n) | (sizes > n + 2))):
        problem = f"found {sizes[wrong[0]]} fields, but a {n}-gram has {n + 1} or {n + 2}"
        _fail(block, start + spans[firsts[wrong[0]], 0], problem)
    backoffs = np.zeros(len(firsts), np.float32)
    try:
        scores = scan_numbers(text, spans[firsts]).clip(NEVER, 0)
        backoffs[sizes > n + 1] = scan_numbers(text, spans[firsts[sizes > n + 1] + n + 1]).clip(
            NEVER, -NEVER
        )
    except ScanError as error:
        found = text[error.position : error.position + error.found].decode()
        _fail(block, start + error.position, f"found {found!r:.60}, but expected a number")
    places = (firsts[:, None] + np.arange(1, n + 1)).ravel()
    words = Column.from_spans(text, spans[places])
    names = Strings("<unk>" if word == "<UNK>" else word for word in words.vocabulary)
    ids = (vocabulary.add_all if n == 1 else vocabulary.find_all)(names)[words.ids]
    if (ids < 0).any():
        problem = f"{names[words.ids[ids.argmin()]]!r} is not among the 1-grams"
        _fail(block, start + spans[places[ids.argmin()], 0], problem)
    return ids.reshape(-1, n), scores, backoffs


def _levels(sections: list[Section], size: int, name: str) -> Iterator[Level]:
    """An n-gram whose beginning is not listed gets that beginning, with a score of NaN."""
    nodes: list[Array] = [np.zeros(len(words), np.int64) for words, _, _ in sections]
    for n, (_, scores, backoffs) in enumerate(sections):
        wanted = [
            at * size + words[:, n]
            for at, (words, _, _) in zip(nodes[n:], sections[n:], strict=True)
        ]
        keys = np.unique(np.concatenate(wanted)) if n else np.arange(size)
        nodes[n:] = [np.searchsorted(keys, each) for each in wanted]
        # <unk> and <UNK> are one word. As in KenLM, its last 1-gram counts, and else the first.
        has_no_unknown = (sections[n][0] != UNKNOWN).all(axis=1)
        order = slice(None, None, -1 if n else 1)
        if np.bincount(nodes[n][has_no_unknown]).max(initial=0) > 1:
            raise FormatError(f"{name}: a {n + 1}-gram is listed twice")
        parents, words = (part.astype(np.int32) for part in np.divmod(keys, size))
        missing = np.full(len(keys), np.nan if n else NEVER, np.float32)
        level = Level(parents, words, missing, np.zeros(len(keys), np.float32))
        level.scores[nodes[n][order]] = scores[order]
        level.backoffs[nodes[n][order]] = backoffs[order] * (n < len(sections) - 1)
        yield level


def _assume_missing_markers(unigrams: Level, listed: Ids, name: str) -> None:
    rarest = unigrams.scores[unigrams.scores > NEVER].min(initial=0)
    assumptions = {
        UNKNOWN: (rarest, f"an unknown word scores {rarest:.4g}, as the rarest known one does"),
        START: (NEVER, "the first word of a sentence is scored without context"),
        END: (0, "the end of a sentence costs only the back-off weights before it"),
    }
    for marker, (score, meaning) in assumptions.items():
        if marker not in listed:
            unigrams.scores[marker] = score
            warnings.warn(f"{name}: the model has no {MARKERS[marker]}, so {meaning}", stacklevel=4)


def read_arpa(path: FilePath, encoding: str | None) -> Tables:
    data = b"".join(block.data for block in read_blocks(path, 1 << 24, encoding))
    block = Block(data, display_name(path), 1)
    headings = list(_HEADING.finditer(block.data))
    if len(headings) < 2 or headings[0][1] != b"data\\":
        _fail(block, 0, "expected \\data\\ and then \\1-grams:, as in an ARPA file")
    if headings[-1][1] != b"end\\":
        _fail(block, len(block.data) - 1, "the file is cut short: it has no \\end\\")
    listed = _COUNT.findall(data, headings[0].end(), headings[1].start())
    counts = {int(n): int(count) for n, count in listed}
    if not 0 < len(counts) <= HIGHEST_ORDER or sorted(counts) != list(range(1, len(counts) + 1)):
        expected = f"the lines ngram 1=COUNT, ngram 2=COUNT, ..., up to order {HIGHEST_ORDER}"
        _fail(block, headings[0].end(), f"expected {expected}")
    vocabulary, sections, rest = Vocabulary(MARKERS), [], headings[1:]
    for n in range(1, len(counts) + 1):
        start = end = rest[0].start()
        if int(rest[0][2] or 0) == n:
            start, end = rest.pop(0).end(), rest[0].start()
        sections.append(_section(block, start, end, n, vocabulary))
        if len(sections[-1][0]) != counts[n]:
            problem = f"found {len(sections[-1][0]):,} {n}-grams, but the header says {counts[n]:,}"
            _fail(block, start, problem)
    if len(rest) > 1:
        _fail(block, rest[0].start(), "the header has no count for this section")
    tables = Tables(vocabulary, list(_levels(sections, len(vocabulary), block.name)))
    _assume_missing_markers(tables.levels[0], sections[0][0], block.name)
    tables.machine  # noqa: B018 - fills in the missing scores
    return tables


def _numbers(values: Floats) -> Column:
    text = b"%.7g\n" * len(values) % tuple(values.tolist())
    return Column.from_spans(text, scan_plain_words(text)[0])


def write_arpa(tables: Tables, path: FilePath) -> None:
    names, levels = tables.vocabulary, tables.levels
    refuse_unwritable(
        Column(levels[0].words, names), rb"[ \t\r\n]", "ARPA", "Save a fasttag model instead."
    )
    if len(levels) == 1:  # KenLM reads no file of order 1
        levels = [*levels, Level(*(array[:0] for array in levels[0]))]  # type: ignore[arg-type]
    with text_output(path) as file:
        file.write(b"\\data\\\n")
        file.writelines(b"ngram %d=%d\n" % (n, len(x.words)) for n, x in enumerate(levels, 1))
        for n, level in enumerate(levels, 1):
            file.write(b"\n\\%d-grams:\n" % n)
            for first in range(0, len(level.words), _ROWS_PER_WRITE):
                rows = nodes = np.arange(
                    first, min(len(level.words), first + _ROWS_PER_WRITE), dtype=np.int32
                )
                fields: list[tuple[bytes, Ids, Strings]] = [
                    (b"\t", *_numbers(level.backoffs[rows]))
                ] * (n < len(levels))
                for k in reversed(range(n)):
                    fields.insert(0, (b" " if k else b"\t", levels[k].words[nodes], names))
                    nodes = levels[k].parents[nodes]
                fields.insert(0, (b"", *_numbers(level.scores[rows])))
                file.write(render(fields, one_run(len(rows)), b"\n", b"\n"))
        file.write(b"\n\\end\\\n")
