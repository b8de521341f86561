"""Tells legacy encodings apart by how common their characters are."""

import re

from fasttag.files.chinese import chinese_codec, is_valid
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
_OTHER_SCRIPTS = ["cp949", "cp1251", "koi8_r", "cp866", "cp1253", "cp1255", "cp1256", "cp874"]
_FEWEST_BYTES = 100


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


def _is_hangul(data: bytes) -> bool:
    """Its syllables fill only the first half of the rows that common Chinese characters do."""
    leads = [pair[0] for pair in _PAIR.findall(data, 0, 50 * _SAMPLE) if pair[0] >= 0xB0]
    return sum(lead <= 0xC8 for lead in leads) > max(20, 0.95 * len(leads)) and is_valid(
        data, "cp949"
    )


def _by_charset_normalizer(data: bytes) -> str | None:
    """Only if its best reading looks like a language, and no other comes close.

    It is no judge between the encodings of the Latin alphabet, which differ in a few letters.
    """
    from charset_normalizer import from_bytes

    words = b" ".join(re.findall(rb"[!-~]{0,20}[\x80-\xff][!-\xff]*", data[: 50 * _SAMPLE]))
    sample = words[: words.find(b" ", _SAMPLE) + 1 or None]
    readings = [
        x for x in from_bytes(sample, cp_isolation=_OTHER_SCRIPTS) if is_valid(data, x.encoding)
    ]
    if not readings or len(sample) < _FEWEST_BYTES:
        return None
    best, text = readings[0], str(readings[0])
    rivals = (
        x
        for x in readings
        if str(x) != text and x.chaos <= best.chaos and x.coherence > 0.8 * best.coherence
    )
    foreign = 2 * len(text.encode("ascii", "ignore").replace(b" ", b"")) < len(
        text.replace(" ", "")
    )
    return (
        best.encoding
        if foreign and best.chaos < 0.1 and best.coherence > 0.3 and not any(rivals)
        else None
    )


def guessed_encoding(data: bytes) -> str | None:
    """For bytes that are not UTF-8. None if unsure, or if they look like UTF-8 with a fault."""
    text = data.decode("utf-8", "replace")
    faults = text.count("\ufffd")
    if len(text) - len(text.encode("ascii", "ignore")) >= 1.5 * faults:
        return None
    guess = likeliest_encoding(data)
    # A double-byte reading of Western text would pair its accents with the letters after them.
    if is_western(data) and (guess == "latin-1" or not re.search(rb"[\x80-\xff]{4}", data)):
        return "cp1252"
    if guess in ("gb18030", "cp950"):
        return chinese_codec(data) or (
            "cp949" if _is_hangul(data) else _by_charset_normalizer(data)
        )
    return _by_charset_normalizer(data) if guess == "latin-1" else guess
