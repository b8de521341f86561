"""Column files as CRF++ reads them."""

import os
import warnings

from fasttag.corpus.file import CorpusFile
from fasttag.corpus.formats.base import Request
from fasttag.corpus.formats.conll import Conll
from fasttag.files.encodings import likeliest_encoding
from fasttag.files.reading import STANDARD_STREAM, FilePath, raw_sample


class Columns(Conll):
    """Every row is a token: there are no header rows or document borders."""

    verbatim = True

    @classmethod
    def open(cls, path: FilePath, request: Request) -> CorpusFile:
        return CorpusFile(path, request, lambda *_: cls)


def encoding_of(path: FilePath, otherwise: str | None = None) -> str:
    """UTF-8 if the file can be that, else `otherwise` or a guess."""
    if path == STANDARD_STREAM or not os.path.isfile(path):
        return otherwise or "utf-8"
    sample = raw_sample(path)
    guess = "utf-8" if b"\0" in sample else likeliest_encoding(sample)  # UTF-16 is found later
    if guess == "utf-8":
        return guess
    if otherwise in (None, "utf-8"):
        note = f"{os.fspath(path)}: reading it as {guess}; if that is wrong, use --encoding"
        warnings.warn(note, stacklevel=2)
        return guess
    return otherwise or guess
