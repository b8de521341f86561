"""Any text file as UTF-8 with plain newlines, however it was compressed, encoded or saved."""

import codecs
import importlib
import io
import os
import re
import sys
import warnings
import zlib
from collections.abc import Iterator
from contextlib import ExitStack
from typing import NamedTuple, TypeAlias

import numpy as np

from fasttag.errors import FasttagError, FormatError, LimitError
from fasttag.files.encodings import guessed_encoding
from fasttag.helpers import limits

FilePath: TypeAlias = str | os.PathLike[str]

STANDARD_STREAM = "-"
_COMPRESSORS = {
    "gzip": rb"\x1f\x8b",
    "bz2": rb"BZh[1-9](1AY&SY|\x17rE8P\x90)",
    "lzma": rb"\xfd7zXZ\x00",
}
_NOT_TEXT = {
    "a zip archive or an Office document": rb"PK\x03\x04|\xd0\xcf\x11\xe0",
    "a PDF file": rb"%PDF-\d",
    "a Parquet file": rb"PAR1\x15",
    "a model": rb'(?s).{8}\{"__metadata__',
}
# UTF-32's mark comes first because UTF-16's is its prefix.
_MARKED_ENCODINGS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
    codecs.BOM_UTF8: "utf-8",
}


class Block(NamedTuple):
    """Whole lines of a file, each ending in a newline."""

    data: bytes
    name: str
    first_line: int

    def place(self, position: int) -> str:
        lines = self.data.count(b"\n", 0, position)
        return f"{self.name}:{self.first_line + lines}"


def count_lines(data: bytes | memoryview) -> int:
    """Ten times as fast as bytes.count."""
    return int(np.count_nonzero(np.frombuffer(data, np.uint8) == ord("\n")))


def display_name(path: FilePath) -> str:
    return "<stdin>" if path == STANDARD_STREAM else os.fsdecode(path)


def is_keyboard(path: FilePath) -> bool:
    return path == STANDARD_STREAM and sys.stdin.isatty()


def read_blocks(path: FilePath, size: int, encoding: str | None = None) -> Iterator[Block]:
    """The file in blocks of about `size` bytes."""
    name, line = display_name(path), 1
    try:
        for data in _whole_lines(_as_utf8(raw_chunks(path, size), encoding, name)):
            yield Block(data, name, line)
            line += count_lines(data)
    except _LongLineError:
        raise LimitError(
            f"{name}:{line}: the line has more than {limits.LINE_BYTES:,} bytes. Break it into shorter ones."
        ) from None
    except _DecodingError as error:
        line += _plain_newlines(error.text_before).count(b"\n")
        raise FormatError(
            f"{name}:{line}: byte 0x{error.byte:02x} is not valid {error.encoding}. "
            "Name the file's encoding with --encoding."
        ) from None


def read_text(path: FilePath, encoding: str | None = None) -> str:
    return b"".join(block.data for block in read_blocks(path, 1 << 20, encoding)).decode()


def line_batches(path: FilePath, encoding: str | None) -> Iterator[list[str]]:
    return (block.data.decode().split("\n")[:-1] for block in read_blocks(path, 1 << 18, encoding))


def raw_sample(path: FilePath) -> bytes:
    """The first megabyte of whole lines that is not all ASCII, undecoded; or nothing."""
    chunks = raw_chunks(path, 1 << 20)
    last = b""
    for chunk in chunks:
        if not chunk.isascii():
            text = last[last.rfind(b"\n") + 1 :] + chunk
            return text[: text.rfind(b"\n") + 1] or text
        last = chunk
    return b""


class _LongLineError(Exception):
    pass


class _DecodingError(Exception):
    def __init__(self, text_before: bytes, byte: int, encoding: str) -> None:
        self.text_before, self.byte, self.encoding = text_before, byte, encoding


def raw_chunks(path: FilePath, size: int) -> Iterator[bytes]:
    if is_keyboard(path):
        yield from iter(sys.stdin.buffer.readline, b"")
        return
    with ExitStack() as stack:
        file = (
            sys.stdin.buffer if path == STANDARD_STREAM else stack.enter_context(open(path, "rb"))
        )
        buffered = io.BufferedReader(file)  # type: ignore[type-var]
        stack.callback(buffered.detach)
        head = buffered.peek(10)
        name = next((name for name, magic in _COMPRESSORS.items() if re.match(magic, head)), None)
        if name is None:
            yield from iter(lambda: buffered.read(size), b"")
            return
        module = importlib.import_module(name)
        stream = stack.enter_context(module.open(buffered))
        try:
            yield from iter(lambda: stream.read(size), b"")
        except (EOFError, OSError, zlib.error, getattr(module, "LZMAError", OSError)) as error:
            raise FormatError(
                f"{display_name(path)}: the {name} data is damaged or cut short ({error})"
            ) from None


def _choose_encoding(head: bytes, named: str | None) -> str:
    for mark, encoding in _MARKED_ENCODINGS.items():
        if head.startswith(mark):
            return encoding
    if named is not None:
        try:
            "".encode(named)
        except LookupError:
            raise FasttagError(f"{named!r} is not the name of a text encoding") from None
        return codecs.lookup(named).name
    # Unmarked UTF-16 shows itself by its line ends; no other text holds a zero byte beside one.
    if b"\0" in head[:4096]:
        for encoding in ("utf-16-le", "utf-16-be"):
            text = head[:4096].decode(encoding, "ignore")
            if text.count("\n") * 2 > head[:4096].count(b"\n") or (text and text.isascii()):
                return encoding
    return "utf-8"


def _utf8_or_guess(chunk: bytes, name: str) -> str:
    lines = chunk[: chunk.rfind(b"\n") + 1]
    lines = chunk if lines.isascii() else lines
    try:
        codecs.utf_8_decode(lines, "strict", False)
    except UnicodeDecodeError:
        if guess := guessed_encoding(lines):
            warnings.warn(
                f"{name}: reading it as {guess}; if that is wrong, use --encoding", stacklevel=2
            )
            return guess
    return "utf-8"


def _as_utf8(chunks: Iterator[bytes], named: str | None, name: str) -> Iterator[bytes]:
    chunk = next(chunks, b"")
    for kind in (kind for kind, magic in _NOT_TEXT.items() if re.match(magic, chunk)):
        raise FormatError(f"{name}: this is {kind}, not text. Save it as CSV or as plain text.")
    encoding = _choose_encoding(chunk, named)
    decoder = codecs.getincrementaldecoder(encoding)()
    undecided = encoding == "utf-8" and named is None
    while True:
        if undecided and not chunk.isascii():
            # Until here the file was ASCII, which all the likely encodings share.
            chunk += b"" if chunk.endswith(b"\n") else next(chunks, b"")
            encoding, undecided = _utf8_or_guess(chunk, name), False
            decoder = codecs.getincrementaldecoder(encoding)()
        state = decoder.getstate()
        if encoding == "utf-8" and not state[0] and chunk.isascii():
            yield chunk
        else:
            try:
                yield decoder.decode(chunk, final=not chunk).encode()
            except UnicodeDecodeError as error:
                before = error.object[: error.start].decode(encoding, "ignore").encode()
                raise _DecodingError(before, error.object[error.start], encoding) from None
            except UnicodeError as error:
                raise FormatError(f"{name}: it cannot be read as {encoding}: {error}") from None
        if not chunk:
            return
        chunk = next(chunks, b"")


def _plain_newlines(data: bytes) -> bytes:
    if b"\r" in data:
        data = data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    if not data.isascii():  # files joined by `cat` keep a byte-order mark at each seam
        data = data.removeprefix(codecs.BOM_UTF8).replace(b"\n" + codecs.BOM_UTF8, b"\n")
    return data


def _whole_lines(chunks: Iterator[bytes]) -> Iterator[bytes]:
    pending: list[bytes] = []
    size = 0
    for chunk in chunks:
        # A final CR is held back: its LF may open the next chunk.
        cut = chunk.rfind(b"\n") + 1 or chunk.rstrip(b"\r").rfind(b"\r") + 1
        if cut:
            yield _plain_newlines(b"".join([*pending, memoryview(chunk)[:cut]]))
            pending, size = [], 0
        pending.append(chunk[cut:])
        if (size := size + len(pending[-1])) > limits.LINE_BYTES:
            raise _LongLineError
    if rest := _plain_newlines(b"".join(pending)):
        yield rest if rest.endswith(b"\n") else rest + b"\n"
