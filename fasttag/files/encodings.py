"""Tells legacy encodings apart by how common their characters are."""

import re

from fasttag.files.western import is_western

# For each codec: the two-byte codes of its punctuation, syllabaries and commonest ideographs.
_COMMON = {
    "gb18030": rb"[\xa1\xa3\xb0-\xd7][\xa1-\xfe]",
    "cp950": rb"[\xa1\xa2\xa4-\xc5][\x40-\x7e\xa1-\xfe]|\xc6[\x40-\x7e]",
    "euc_jp": rb"[\xa1\xa3-\xa5\xb0-\xcf][\xa1-\xfe]",
    "cp932": rb"[\x81-\x83\x88-\x98][\x40-\xfc]",
}
_PAIR = re.compile(rb"[\x81-\xfe][\x30-\xfe]")
# Running text in these has marks that the others' bytes would rarely give.
_TELLING = {"cp950": rb"[\xa1-\xc6][\x40-\x7e]", "euc_jp": rb"[\xa4\xa5][\xa1-\xf6]"}
_SAMPLE = 20_000


def is_valid(data: bytes, encoding: str) -> bool:
    try:
        data.decode(encoding)
    except UnicodeDecodeError:
        return False
    return True


def likeliest_encoding(data: bytes) -> str:
    """UTF-8 if it can be; else a double-byte codec that fits; else Latin-1, which takes any bytes."""
    if data.isascii() or is_valid(data, "utf-8"):
        return "utf-8"
    start = data.rfind(b"\n", 0, re.search(rb"[\x80-\xff]", data).start()) + 1  # type: ignore[union-attr]
    pairs = _PAIR.findall(data, start, start + 50 * _SAMPLE)[:_SAMPLE]

    def share(pattern: bytes) -> float:
        return sum(bool(re.fullmatch(pattern, pair)) for pair in pairs) / max(1, len(pairs))

    scores = {
        name: share(pattern) + (0.01 if name == "gb18030" else 0.2 * share(_TELLING.get(name, b"")))
        for name, pattern in _COMMON.items()
        if is_valid(data, name) and (name == "cp932" or share(rb".[\x80-\xff]") > 0.3)
    }
    best = max(scores, key=scores.__getitem__, default="")
    return best if scores.get(best, 0) > 0.5 else "latin-1"


def guessed_encoding(data: bytes) -> str | None:
    """For bytes that are not UTF-8. None if unsure, or if they look like UTF-8 with a fault."""
    text = data.decode("utf-8", "replace")
    faults = text.count("\ufffd")
    if len(text) - len(text.encode("ascii", "ignore")) >= 1.5 * faults:
        return None
    if (guess := likeliest_encoding(data)) == "latin-1":
        return "cp1252" if is_western(data) else None
    # A double-byte reading of Western text would pair its accents with the letters after them.
    return "cp1252" if is_western(data) and not re.search(rb"[\x80-\xff]{4}", data) else guess
