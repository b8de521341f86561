"""Reads word vectors as a stream: word2vec's text and binary files, GloVe's and fastText's .vec."""

import codecs
import re
from collections.abc import Callable, Iterator
from itertools import chain

import numpy as np

from fasttag.errors import FormatError
from fasttag.files.decoding import BAD_BYTE, as_utf8
from fasttag.files.reading import FilePath, display_name, line_blocks, raw_chunks
from fasttag.helpers import Floats, limits

_CHUNK_BYTES = 1 << 20
_SAMPLE_BYTES = 64
_BINARY_START = re.compile(rb" *(\d{1,12}) +(\d{1,6})[ \r]*\n([^ ]*) ")
_TEXT_HEADER = re.compile(rb"\s*(\d{1,12})\s+(\d{1,6})\s*")
_NUMBER_BYTES = b"0123456789.eE+- \t"
_FASTTEXT_MODEL = (793712314).to_bytes(4, "little")
_LONGEST_WORD = 1 << 16
_LARGEST = float(np.finfo(np.float32).max)


def read_vectors(path: FilePath, is_wanted: Callable[[str], bool]) -> Iterator[tuple[str, Floats]]:
    """The wanted words with their vectors. The others are checked, but not converted."""
    name = display_name(path)
    chunks = raw_chunks(path, _CHUNK_BYTES)
    head = next(chunks, b"")
    if head.startswith(_FASTTEXT_MODEL):
        raise FormatError(f"{name}: this is a whole fastText model. Name its .vec file instead.")
    chunks = chain([head], chunks)
    read = _binary_vectors if _is_binary(head) else _text_vectors
    return read(chunks, name, is_wanted)


def _is_binary(head: bytes) -> bool:
    """Whether the first word lacks a line of numbers, and is followed by bytes that are no text."""
    if not (start := _BINARY_START.match(head)):
        return False
    dimensions = int(start[2])
    sample = head[start.end() : start.end() + 4 * dimensions + _SAMPLE_BYTES]
    line = head[start.end() :].split(b"\n", 1)[0].rstrip()
    if len(line.split()) == dimensions and not line.translate(None, _NUMBER_BYTES):
        return False
    text = codecs.getincrementaldecoder("utf-8")("replace").decode(sample)
    return bool(re.search("[\x00-\x08\x0e-\x1f\ufffd]", text))


def _binary_vectors(
    chunks: Iterator[bytes], name: str, is_wanted: Callable[[str], bool]
) -> Iterator[tuple[str, Floats]]:
    header, data = next(chunks).split(b"\n", 1)
    count, dimensions = map(int, header.split())
    _check_dimensions(dimensions, f"{name}:1")
    size = 4 * dimensions
    at = 0
    for number in range(1, count + 1):
        while (space := data.find(b" ", at)) < 0 or len(data) < space + 1 + size:
            more = next(chunks, b"")
            if not more or (space < 0 and len(data) - at > _LONGEST_WORD):
                raise FormatError(
                    f"{name}:{number + 1}: the file is cut short or damaged, "
                    f"at word {number:,} of {count:,}. Copy it again."
                )
            data = data[at:] + more
            at = 0
        # word2vec cuts a long word at any byte, even inside a character.
        word = data[at:space].lstrip(b"\n").decode(errors="replace")
        vector = np.frombuffer(data, "<f4", dimensions, space + 1)
        at = space + 1 + size
        if not np.isfinite(vector).all():
            raise _not_finite(f"{name}:{number + 1}", word)
        if word and is_wanted(word):
            yield word, vector.astype(np.float32)
    if data[at:].strip() or next(chunks, b"").strip():
        raise FormatError(
            f"{name}:{count + 2}: found more than the {count:,} vectors of {dimensions} numbers "
            "that the first line announces"
        )


def _lines(chunks: Iterator[bytes], name: str) -> Iterator[tuple[int, bytes]]:
    for block in line_blocks(as_utf8(chunks, name, None, False, True), name):
        for number, line in enumerate(block.data.split(b"\n")[:-1], block.first_line):
            if line := line.rstrip():
                yield number, line


def _text_vectors(
    chunks: Iterator[bytes], name: str, is_wanted: Callable[[str], bool]
) -> Iterator[tuple[str, Floats]]:
    lines = _lines(chunks, name)
    number, first = next(lines, (1, b""))
    if header := _TEXT_HEADER.fullmatch(first):
        announced, dimensions = map(int, header.groups())
    else:
        announced = None
        dimensions = len(first.partition(b"\t")[2].split()) or len(first.split()) - 1
        lines = chain([(number, first)], lines)
    _check_dimensions(dimensions, f"{name}:{number}")
    count = 0
    for number, line in lines:
        count += 1
        if announced is not None and count > announced:
            raise FormatError(
                f"{name}:{number}: found more than the {announced:,} words "
                "that the first line announces"
            )
        spelling, _, values = line.partition(b"\t" if b"\t" in line else b" ")
        is_plain = values.count(b" ") == dimensions - 1 and not values.translate(
            None, _NUMBER_BYTES
        )
        if not is_plain:
            spelling, _ = _parsed(line, dimensions, f"{name}:{number}")
        if spelling and BAD_BYTE not in spelling and is_wanted(word := spelling.decode()):
            yield word, _parsed(line, dimensions, f"{name}:{number}")[1]
    if announced is not None and count < announced:
        raise FormatError(
            f"{name}:{number}: the file is cut short, after {count:,} of {announced:,} words. "
            "Copy it again."
        )


def _parsed(line: bytes, dimensions: int, place: str) -> tuple[bytes, Floats]:
    """A word may hold spaces, as a few of GloVe's do, or be a space itself."""
    word, _, numbers = line.partition(b"\t")
    is_tabbed = word and len(numbers.split()) == dimensions
    fields = [word, *numbers.split()] if is_tabbed else line.split()
    parts = fields[:-dimensions]
    is_short = not parts and (len(fields) < dimensions or not line[:1].isspace())
    if is_short or (len(parts) > 1 and _is_number(parts[-1])):
        found = "1 number" if len(fields) == 2 else f"{len(fields) - 1} numbers"
        raise FormatError(f"{place}: found {found} after the word, but expected {dimensions}")
    spelling = b" ".join(parts)
    try:
        vector = np.array(fields[-dimensions:], np.float64)
    except ValueError:
        field = next((x for x in fields[-dimensions:] if not _is_number(x)), line)
        found = field.decode(errors="replace")
        raise FormatError(f"{place}: found {found!r:.40}, but expected a number") from None
    if not (abs(vector) <= _LARGEST).all():
        raise _not_finite(place, spelling.decode(errors="replace"))
    return spelling, vector.astype(np.float32)


def _is_number(field: bytes) -> bool:
    try:
        float(field)
    except ValueError:
        return False
    return True


def _check_dimensions(dimensions: int, place: str) -> None:
    if dimensions < 1:
        raise FormatError(
            f"{place}: found no vector. Expected a word and its numbers on each line."
        )
    remedy = "Check that it is a file of word vectors."
    limits.check_limit(
        dimensions, limits.VECTOR_DIMENSIONS, f"{place}: a vector has {{}} numbers", remedy
    )


def _not_finite(place: str, word: str) -> FormatError:
    return FormatError(f"{place}: the vector of {word!r:.40} holds NaN or infinity")
