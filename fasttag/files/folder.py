"""The text files of a folder."""

import os
import re
import warnings
from pathlib import Path

from fasttag.errors import FormatError
from fasttag.files.compression import ANY_SUFFIX
from fasttag.files.reading import FilePath

_TEXT_NAME = re.compile(
    rf"(?i)([^.]*|.*\.(te?xt|md|markdown|rst|eml|x?html?|log|\d+))({ANY_SUFFIX})?"
)


def files_in(folder: FilePath) -> list[Path]:
    """At any depth, in the order of their names. Hidden files and folders are left out.

    So are links to folders, which may make a loop, and links to nothing. `note_links` tells of those.
    """
    return [path for path in _entries(folder) if path.is_file()]


def note_links(folder: FilePath) -> None:
    if links := [x for x in _entries(folder) if x.is_symlink() and not x.is_file()]:
        note = f"left out {len(links):,} links to folders or to nothing. The first is {links[0]}"
        warnings.warn(f"{os.fspath(folder)}: {note}", stacklevel=2)


def _entries(folder: FilePath) -> list[Path]:
    def stop(error: OSError) -> None:
        raise error

    found = []
    for parent, folders, names in os.walk(folder, onerror=stop):
        folders[:] = [name for name in folders if not name.startswith(".")]
        found += [Path(parent, name) for name in names + folders if not name.startswith(".")]
    return sorted(found)


def is_text_file(path: Path) -> bool:
    return bool(_TEXT_NAME.fullmatch(path.name))


def text_files_in(folder: FilePath) -> list[Path]:
    every = files_in(folder)
    texts = list(filter(is_text_file, every))
    others = sorted(set(every) - set(texts))
    if others and not texts:
        raise FormatError(
            f"{os.fspath(folder)}: the folder has no text files. Name its files, such as {others[0]}."
        )
    if others:
        warnings.warn(
            f"{os.fspath(folder)}: left out {len(others):,} of its files, whose names are not "
            f"those of text files. The first is {others[0]}",
            stacklevel=2,
        )
    return texts
