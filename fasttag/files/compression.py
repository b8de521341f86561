"""Compressed files: gzip, zstd, bzip2 and xz. Each library is imported when it is first needed."""

import importlib
import io
import os
import re
import struct
import sys
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any, BinaryIO

from fasttag.errors import FormatError

_BY_SUFFIX = {".gz": "gzip", ".zst": "zstd", ".zstd": "zstd", ".bz2": "bz2", ".xz": "lzma"}
_MAGIC = {
    "gzip": rb"\x1f\x8b",
    "zstd": rb"\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18",  # pzstd starts with a frame to skip
    "bz2": rb"BZh[1-9](1AY&SY|\x17rE8P\x90)",
    "lzma": rb"\xfd7zXZ\x00",
}
_MODULES = {
    "gzip": "isal.igzip",
    "zstd": "compression.zstd" if sys.version_info >= (3, 14) else "backports.zstd",
}
ANY_SUFFIX = "|".join(map(re.escape, _BY_SUFFIX))  # a regular expression
_PIECE_BYTES = 1 << 20
_STORED_BYTES = 16
_GZIP_HEADER = b"\x1f\x8b\x08\x08\0\0\0\0\x04\xff"  # with a name but no time, so that runs repeat
_LAST_DEFLATE_BLOCK = b"\x03\0"


def _module(name: str) -> Any:
    return importlib.import_module(_MODULES.get(name, name))


def compression_suffix(name: str) -> str:
    suffix = Path(name).suffix
    return suffix if suffix.lower() in _BY_SUFFIX else ""


def decompressed_chunks(file: Any, size: int, file_name: str) -> Iterator[bytes]:
    """The first bytes tell whether the file is compressed, and how. It must have `peek`."""
    head = file.peek(10)
    name = next((name for name, magic in _MAGIC.items() if re.match(magic, head)), None)
    if name is None:
        yield from iter(lambda: file.read(size), b"")
        return
    module, options = _module(name), {}
    if name == "zstd":  # some large dumps are made with the longest window
        window = module.DecompressionParameter.window_log_max
        options["options"] = {window: window.bounds()[1]}
    with module.open(file, **options) as stream:
        try:
            yield from iter(lambda: stream.read(size), b"")
        except MemoryError:
            raise
        except Exception as error:  # each library has kinds of its own
            problem = f"the {name} data is damaged or cut short ({error})"
            raise FormatError(f"{file_name}: {problem}") from None


class _PieceWriter(io.RawIOBase):
    """Compresses pieces of a fixed size, so that the file is the same on any number of threads."""

    def __init__(self, file: BinaryIO, compress: Callable[[Any], bytes], threads: int) -> None:
        from concurrent.futures import ThreadPoolExecutor

        self._file, self._compress = file, compress
        self._pool = ThreadPoolExecutor(threads)
        self._most_pending = 8 * threads if threads > 1 else 0
        self._pending: deque[Any] = deque()
        self._rest = bytearray()

    def writable(self) -> bool:
        return True

    def write(self, data: Any) -> int:
        view = memoryview(bytes(data))
        while len(self._rest) + len(view) >= _PIECE_BYTES:
            wanted = _PIECE_BYTES - len(self._rest)
            self._add_piece(self._rest + view[:wanted] if self._rest else view[:wanted])
            self._rest, view = bytearray(), view[wanted:]
        self._rest += view
        return len(data)

    def _add_piece(self, piece: Any) -> None:
        if not self._most_pending:
            self._file.write(self._compress(piece))
            return
        self._pending.append(self._pool.submit(self._compress, piece))
        if len(self._pending) > self._most_pending:
            self._file.write(self._pending.popleft().result())

    def finish(self) -> None:
        self._file.writelines(future.result() for future in self._pending)
        self._file.write(self._compress(self._rest))

    def close(self) -> None:
        self._pool.shutdown(cancel_futures=True)
        super().close()


class _GzipWriter(_PieceWriter):
    """The pieces make one member, since some readers stop after the first."""

    def __init__(self, file: BinaryIO, threads: int, name: str) -> None:
        super().__init__(file, self._deflated, threads)
        self._zlib = _module("isal.isal_zlib")
        self._checksum = self._size = 0
        file.write(_GZIP_HEADER + os.fsencode(Path(name).stem) + b"\0")

    def _deflated(self, piece: Any) -> bytes:
        """Its first bytes are stored as they are. With no history, isal's output varies between runs."""
        if not (start := bytes(piece[:_STORED_BYTES])):
            return b""
        stored = struct.pack("<BHH", 0, len(start), 0xFFFF - len(start)) + start
        zlib = self._zlib
        deflater = zlib.compressobj(1, zlib.DEFLATED, -zlib.MAX_WBITS, zdict=start)
        return stored + deflater.compress(piece[len(start) :]) + deflater.flush(zlib.Z_SYNC_FLUSH)

    def write(self, data: Any) -> int:
        self._checksum = self._zlib.crc32(data, self._checksum)
        self._size += len(data)
        return super().write(data)

    def finish(self) -> None:
        super().finish()
        trailer = struct.pack("<II", self._checksum, self._size % (1 << 32))
        self._file.write(_LAST_DEFLATE_BLOCK + trailer)


class _ZstdWriter(io.RawIOBase):
    """One frame, on the library's own threads."""

    def __init__(self, file: BinaryIO, threads: int) -> None:
        zstd = _module("zstd")
        option = zstd.CompressionParameter
        options = {option.compression_level: 1, option.checksum_flag: 1}
        options[option.nb_workers] = min(threads, option.nb_workers.bounds()[1]) * (threads > 1)
        self._file, self._compressor = file, zstd.ZstdCompressor(options=options)

    def writable(self) -> bool:
        return True

    def write(self, data: Any) -> int:
        self._file.write(self._compressor.compress(data))
        return len(data)

    def finish(self) -> None:
        self._file.write(self._compressor.flush())


@contextmanager
def compressing(file: BinaryIO, file_name: str, threads: int) -> Iterator[Any]:
    """What is written to it reaches the file, compressed at a fast level if the name says so."""
    name = _BY_SUFFIX.get(compression_suffix(file_name).lower())
    if name is None:
        yield file
        return
    writer: _PieceWriter | _ZstdWriter
    if name == "gzip":
        writer = _GzipWriter(file, threads, file_name)
    elif name == "zstd":
        writer = _ZstdWriter(file, threads)
    else:
        level = {"preset": 1} if name == "lzma" else {"compresslevel": 1}
        writer = _PieceWriter(file, partial(_module(name).compress, **level), threads)
    with writer:
        yield writer
        writer.finish()
