"""Any text file as UTF-8 with plain newlines, however it was compressed, encoded or saved."""

import codecs
import io
import os
import re
import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from itertools import islice
from typing import NamedTuple, TypeAlias

from fasttag.errors import LimitError
from fasttag.files.byte_scans import count_lines
from fasttag.files.compression import decompressed_chunks
from fasttag.files.decoding import BAD_BYTE, as_utf8, has_byte_order_mark
from fasttag.files.inputs import note_input
from fasttag.helpers import limits

FilePath: TypeAlias = str | os.PathLike[str]

STANDARD_STREAM = "-"
_LINE_END = re.compile(rb"(?:\r\r\n|\r\n|\r|\n)(?:\xef\xbb\xbf)?")
_END_OF_FILE = b"\x1a"  # Ctrl-Z, with which DOS programs end a file


class Block(NamedTuple):
    """Whole lines of a file, each ending in a newline."""

    data: bytes
    name: str
    first_line: int
    numbered: bool = True  # False where a line stands for a record that the file holds otherwise
    original: bytes | None = None  # the same lines, if the file has CRs or byte-order marks in them
    lacks_last_newline: bool = False  # which `data` has all the same

    @property
    def as_saved(self) -> bytes:
        """Of a block that has not been cut."""
        saved = self.original or self.data
        return saved.removesuffix(b"\n") if self.lacks_last_newline else saved

    def line_ends(self) -> list[bytes]:
        """As the file has them, each with any byte-order mark that follows it."""
        return [*_LINE_END.findall(self.original or self.data), b"\n"]

    def after(self, position: int) -> "Block":
        """From the line that starts there."""
        lines, original = count_lines(memoryview(self.data)[:position]), self.original
        if original and lines:
            end = next(islice(_LINE_END.finditer(original), lines - 1, None), None)
            original = original[end.end() :] if end else None
        first_line = self.first_line + lines
        return self._replace(data=self.data[position:], first_line=first_line, original=original)

    def place(self, position: int) -> str:
        line = self.first_line + self.data.count(b"\n", 0, position)
        return f"{self.name}:{line}" if self.numbered else f"{self.name}, record {line}"


def joined_blocks(blocks: list[Block]) -> Block:
    original = None
    if any(block.original for block in blocks):
        original = b"".join(block.original or block.data for block in blocks)
    data = b"".join(block.data for block in blocks)
    return blocks[0]._replace(
        data=data, original=original, lacks_last_newline=blocks[-1].lacks_last_newline
    )


def display_name(path: FilePath) -> str:
    return "<stdin>" if path == STANDARD_STREAM else os.fsdecode(path)


def is_keyboard(path: FilePath) -> bool:
    return path == STANDARD_STREAM and sys.stdin.isatty()


def utf8_chunks(
    path: FilePath,
    size: int,
    encoding: str | None,
    chinese: bool = False,
    skip_bad: bool = False,
    progress: Callable[[int], None] | None = None,
) -> Iterator[bytes]:
    """With `skip_bad`, the chunks are for `line_blocks`, which drops the undecodable lines."""
    return as_utf8(
        raw_chunks(path, size, progress), display_name(path), encoding, chinese, skip_bad
    )


def read_blocks(
    path: FilePath, size: int, encoding: str | None = None, chinese: bool = False
) -> Iterator[Block]:
    """The file in blocks of about `size` bytes."""
    return line_blocks(utf8_chunks(path, size, encoding, chinese), display_name(path))


def line_blocks(
    chunks: Iterator[bytes], name: str, skip_bad: bool = False, numbered: bool = True
) -> Iterator[Block]:
    line = 1
    skipped = Skipped()
    try:
        for original in _whole_lines(_without_end_mark(chunks)):
            if not (data := _plain_newlines(original)):
                continue
            block = Block(data, name, line, numbered, None if data is original else original)
            if not data.endswith(b"\n"):
                block = block._replace(data=(data := data + b"\n"), lacks_last_newline=True)
            line += count_lines(data)
            if skip_bad and BAD_BYTE in data:
                lines = data.splitlines(keepends=True)
                kept = [each for each in lines if BAD_BYTE not in each]
                problem = f"{block.place(data.index(BAD_BYTE))}: a byte cannot be decoded"
                skipped.add(len(lines) - len(kept), problem)
                block = block._replace(data=b"".join(kept), original=None)
            yield block
    except _LongLineError:
        raise LimitError(
            f"{name}:{line}: the line has more than {limits.LINE_BYTES:,} bytes. Break it into shorter ones."
        ) from None
    skipped.report()


class Skipped:
    """Counts the bad lines that were left out, for one warning at the end."""

    def __init__(self) -> None:
        self._count = 0
        self._first_problem = ""

    def add(self, count: int, problem: str) -> None:
        self._count += count
        self._first_problem = self._first_problem or problem

    def report(self) -> None:
        if self._count:
            lines = "line" if self._count == 1 else "lines"
            note = f"skipped {self._count:,} bad {lines}. The first is {self._first_problem}"
            warnings.warn(note, stacklevel=2)


def read_text(path: FilePath, encoding: str | None = None) -> str:
    return b"".join(block.data for block in read_blocks(path, 1 << 20, encoding)).decode()


def line_batches(
    path: FilePath, encoding: str | None, chinese: bool = False
) -> Iterator[list[str]]:
    blocks = read_blocks(path, 1 << 18, encoding, chinese)
    return (block.data.decode().split("\n")[:-1] for block in blocks)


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


def raw_chunks(
    path: FilePath, size: int, progress: Callable[[int], None] | None = None
) -> Iterator[bytes]:
    """`progress` is told of a file's bytes as they are stored, and of a pipe's as they are given."""
    if is_keyboard(path):
        yield from iter(sys.stdin.buffer.readline, b"")
        return
    if path != STANDARD_STREAM:
        note_input(path)
    with ExitStack() as stack:
        file = (
            sys.stdin.buffer if path == STANDARD_STREAM else stack.enter_context(open(path, "rb"))
        )
        buffered = io.BufferedReader(file)  # type: ignore[type-var]
        stack.callback(buffered.detach)
        done = buffered.tell() if buffered.seekable() else 0
        for chunk in decompressed_chunks(buffered, size, display_name(path)):
            if progress:
                count = buffered.tell() - done if buffered.seekable() else len(chunk)
                progress(count)
                done += count
            yield chunk


def _without_end_mark(chunks: Iterator[bytes]) -> Iterator[bytes]:
    held = b""
    for chunk in filter(None, chunks):
        chunk = held + chunk if held else chunk
        held = b""
        if chunk[-3:].rstrip(b"\r\n").endswith(_END_OF_FILE):
            end = len(chunk.rstrip(b"\r\n").rstrip(_END_OF_FILE))
            chunk, held = chunk[:end], chunk[end:]
        yield chunk


def _plain_newlines(data: bytes) -> bytes:
    if b"\r" in data:
        data = data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    if has_byte_order_mark(data):  # files joined by `cat` keep a byte-order mark at each seam
        data = data.removeprefix(codecs.BOM_UTF8).replace(b"\n" + codecs.BOM_UTF8, b"\n")
    return data


def _whole_lines(chunks: Iterator[bytes]) -> Iterator[bytes]:
    pending: list[bytes] = []
    size = 0
    for chunk in chunks:
        # A final CR is held back: its LF may open the next chunk.
        cut = chunk.rfind(b"\n") + 1 or chunk.rstrip(b"\r").rfind(b"\r") + 1
        if cut:
            yield b"".join([*pending, memoryview(chunk)[:cut]])
            pending, size = [], 0
        pending.append(chunk[cut:])
        if (size := size + len(pending[-1])) > limits.LINE_BYTES:
            raise _LongLineError
    yield b"".join(pending)
