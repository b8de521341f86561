"""The text files of a folder."""

import os
import re
import warnings
from pathlib import Path

from fasttag.errors import FormatError
from fasttag.files.reading import FilePath

_TEXT_NAME = re.compile(r"(?i)([^.]*|.*\.(te?xt|md|markdown|rst|eml|log|\d+))(\.(gz|bz2|xz))?")


def files_in(folder: FilePath) -> list[Path]:
    """At any depth, in the order of their names. Hidden files and folders are left out."""

    def stop(error: OSError) -> None:
        raise error

    found = []
    for parent, folders, names in os.walk(folder, onerror=stop):
        folders[:] = [name for name in folders if not name.startswith(".")]
        found += [Path(parent, name) for name in names if not name.startswith(".")]
    return sorted(path for path in found if path.is_file())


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
