"""Writes that leave either the old file or the whole new one."""

import contextlib
import errno
import os
import re
import stat
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import BinaryIO

from fasttag.files.compression import compressing
from fasttag.files.inputs import check_not_an_input
from fasttag.files.reading import STANDARD_STREAM, FilePath
from fasttag.helpers import thread_count

_TEMPORARY_NAME = re.compile(r"(?s)\.(.{1,50})\.[0-9a-f]{8}\.part")


def check_writable(path: FilePath) -> None:
    """Raise now what writing would raise after the long work that comes first."""
    check_not_an_input(path)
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
        check_not_an_input(path)
        temporary.replace(target)
    except OSError as error:
        if error.filename is None or Path(error.filename) == temporary:
            error.filename = os.fspath(path)
        raise
    finally:
        temporary.unlink(missing_ok=True)


def remove_leftovers(paths: Iterable[Path]) -> None:
    """The temporary files that a process left when it was killed while it wrote these."""
    starts = {(path.parent, path.name[:50]) for path in paths}
    for folder in filter(Path.is_dir, {folder for folder, _ in starts}):
        for name in os.listdir(folder):
            if (match := _TEMPORARY_NAME.fullmatch(name)) and (folder, match[1]) in starts:
                (folder / name).unlink(missing_ok=True)


@contextlib.contextmanager
def text_output(path: FilePath, threads: int | None = None) -> Iterator[BinaryIO]:
    """Standard output for "-"; otherwise an atomic file, compressed if its name says so."""
    if path == STANDARD_STREAM:
        yield sys.stdout.buffer
        sys.stdout.buffer.flush()
        return
    name, threads = os.fspath(path), thread_count(threads)
    with atomic_output(path) as file, compressing(file, name, threads) as stream:
        yield stream
