"""Bytes in any encoding as UTF-8."""

import codecs
import re
import warnings
from collections.abc import Iterator

from fasttag.errors import FasttagError, FormatError
from fasttag.files.byte_scans import count_lines, is_whole_utf8
from fasttag.files.chinese import is_gb_in_disguise
from fasttag.files.encodings import guessed_encoding

# Stands for an undecodable byte. It is half of a surrogate pair, which no valid text holds.
BAD_BYTE = b"\xed\xb3\xbf"
codecs.register_error("fasttag.mark", lambda error: ("\udcff", error.end))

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


def has_byte_order_mark(data: bytes) -> bool:
    """Anywhere in UTF-8. The search for its first byte alone is far quicker."""
    return codecs.BOM_UTF8[:1] in data and codecs.BOM_UTF8 in data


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


def _utf8_or_guess(chunk: bytes, name: str, chinese: bool) -> str:
    lines = chunk[: chunk.rfind(b"\n") + 1]
    lines = chunk if lines.isascii() else lines
    try:
        codecs.utf_8_decode(lines, "strict", False)
        guess = "gb18030" if chinese and is_gb_in_disguise(lines) else None
    except UnicodeDecodeError:
        guess = guessed_encoding(lines)
    if guess:
        note = f"{name}: reading it as {guess}; if that is wrong, use --encoding"
        warnings.warn(note, stacklevel=2)
    return guess or "utf-8"


def _line_ends(data: bytes) -> int:
    return count_lines(data) or data.count(b"\r")


def as_utf8(
    chunks: Iterator[bytes], name: str, named: str | None, chinese: bool, mark_bad: bool
) -> Iterator[bytes]:
    """With `chinese`, that language is expected. With `mark_bad`, BAD_BYTE replaces the error."""
    chunk = next(chunks, b"")
    for kind, magic in _NOT_TEXT.items():
        if re.match(magic, chunk):
            raise FormatError(f"{name}: this is {kind}, not text. Save it as CSV or as plain text.")
    errors = "fasttag.mark" if mark_bad else "strict"
    encoding = _choose_encoding(chunk, named)
    decoder = codecs.getincrementaldecoder(encoding)(errors)
    undecided = encoding == "utf-8" and named is None
    line = 1
    while True:
        if undecided and not chunk.isascii():
            # Until here the file was ASCII, which all the likely encodings share.
            chunk += b"" if chunk.endswith(b"\n") else next(chunks, b"")
            encoding = _utf8_or_guess(chunk, name, chinese)
            decoder = codecs.getincrementaldecoder(encoding)(errors)
            undecided = False
        text = chunk
        if encoding != "utf-8" or decoder.getstate()[0] or not is_whole_utf8(chunk):
            try:
                decoded = decoder.decode(chunk, final=not chunk)
                text = decoded.encode(errors="surrogatepass" if mark_bad else "strict")
            except UnicodeDecodeError as error:
                line += _line_ends(error.object[: error.start].decode(encoding, "ignore").encode())
                raise FormatError(
                    f"{name}:{line}: byte 0x{error.object[error.start]:02x} is not valid {encoding}. "
                    "Name the file's encoding with --encoding."
                ) from None
            except UnicodeError as error:
                raise FormatError(f"{name}: it cannot be read as {encoding}: {error}") from None
        yield text
        if not chunk:
            return
        line += _line_ends(text)
        chunk = next(chunks, b"")
