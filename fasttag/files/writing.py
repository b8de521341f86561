"""Writes that leave either the old file or the whole new one."""

import contextlib
import errno
import importlib
import os
import stat
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import BinaryIO

from fasttag.errors import FasttagError
from fasttag.files.reading import STANDARD_STREAM, FilePath

_COMPRESSORS = {".gz": "gzip", ".bz2": "bz2", ".xz": "lzma"}


def check_writable(path: FilePath) -> None:
    """Raise now what writing would raise after the long work that comes first."""
    target = Path(os.path.realpath(path))
    if target.is_dir():
        problem = errno.EISDIR
    elif not target.parent.is_dir():
        problem = errno.ENOENT
    elif not os.access(target if target.exists() else target.parent, os.W_OK):
        problem = errno.EACCES
    else:
        return
    raise OSError(problem, os.strerror(problem), os.fspath(path))


def check_not_among(output: FilePath, inputs: Iterable[FilePath | None]) -> None:
    for path in inputs:
        if (
            path
            and os.path.isfile(path)
            and os.path.isfile(output)
            and os.path.samefile(path, output)
        ):
            raise FasttagError(
                f"{os.fspath(output)}: the output would replace an input. Name another."
            )


@contextlib.contextmanager
def atomic_output(path: FilePath) -> Iterator[BinaryIO]:
    """A file under a temporary name, which takes the place of `path` if the block succeeds."""
    if os.path.exists(path) and not os.path.isfile(path):  # a device or a pipe
        with open(path, "wb") as stream:
            yield stream
        return
    check_writable(path)
    target = Path(os.path.realpath(path))
    temporary = target.with_name(f".{target.name[:50]}.{os.urandom(4).hex()}.part")
    try:
        with open(temporary, "xb") as file:
            if target.exists():
                temporary.chmod(stat.S_IMODE(target.stat().st_mode))
            yield file
            file.flush()
            os.fsync(file.fileno())
        temporary.replace(target)
    except OSError as error:
        if error.filename is None or Path(error.filename) == temporary:
            error.filename = os.fspath(path)
        raise
    finally:
        temporary.unlink(missing_ok=True)


@contextlib.contextmanager
def text_output(path: FilePath) -> Iterator[BinaryIO]:
    """Standard output for "-"; otherwise an atomic file, compressed if its name says so."""
    if path == STANDARD_STREAM:
        yield sys.stdout.buffer
        sys.stdout.buffer.flush()
        return
    with atomic_output(path) as file:
        if name := _COMPRESSORS.get(Path(path).suffix):
            with importlib.import_module(name).open(file, "wb") as compressed:
                yield compressed
        else:
            yield file
