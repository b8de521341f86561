"""Tells GB from Big5 by which reading a model of Chinese characters finds likelier."""

import re
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from fasttag.errors import FasttagError
from fasttag.files.model_file import ModelFile
from fasttag.files.ngram_tables import SPACE, Tables
from fasttag.helpers import one_run
from fasttag.strings.column import Column

# Of each family, the first codec that decodes the whole input is the one that is named.
_FAMILIES = [["gb18030"], ["cp950", "big5hkscs"]]
_SAMPLE = 2000
_LEAST_SCORE = -4.3  # log10, a character: word lists stay above it, and other scripts' bytes do not
_FEWEST_TO_JUDGE = 20
_CODE_PAGES = [f"cp{number}" for number in range(1250, 1259)]
_MODEL = Path(__file__).parent.parent / "models" / "zh-encoding.ftag"


class Detected(NamedTuple):
    """A codec's name, and its probability among the others that also decode the bytes."""

    encoding: str
    confidence: float


@cache
def _tables() -> Tables:
    file = ModelFile.from_bytes(_MODEL.read_bytes())
    return Tables.get(file, len(file.value("ngrams", list)))


def _score(text: str) -> float:
    """Its log10 probability, with its end."""
    characters = Column.from_list(list(SPACE.join(text.split())))
    ids = _tables().ids_of(characters)
    return float(_tables().machine.score(ids, one_run(len(ids)), 1).sum(dtype=float))


def is_valid(data: bytes, encoding: str) -> bool:
    try:
        data.decode(encoding)
    except UnicodeDecodeError:
        return False
    return True


def _sample(data: bytes, encoding: str) -> str:
    return re.sub(r"[\x00-\x7f]+", "", data.decode(encoding))[:_SAMPLE]


def detect_encoding(data: bytes) -> Detected:
    """Tell whether Chinese text is in UTF-8, GB or Big5.

    Args:
        data: The bytes of the text.

    Returns:
        The name of the codec as `encoding`, and its probability as `confidence`.

    Raises:
        FasttagError: If the bytes are in none of those encodings.

    Example:
        >>> import fasttag
        >>> fasttag.detect_encoding("我們明天去學校".encode("big5")).encoding
        'cp950'
    """
    if is_valid(data, "utf-8") and (
        data.isascii() or len(data) > 8 or re.search(rb"[\xe3-\xef]", data)
    ):
        return Detected("utf-8", 1.0)
    fitting = [
        name for family in _FAMILIES for name in [x for x in family if is_valid(data, x)][:1]
    ]
    if not fitting:
        if is_valid(data, "utf-8"):
            return Detected("utf-8", 1.0)
        raise FasttagError("these bytes are neither UTF-8, GB nor Big5")
    scores = np.array([_score(_sample(data, name)) for name in fitting])
    return Detected(fitting[scores.argmax()], float(1 / np.sum(10 ** (scores - scores.max()))))


def chinese_codec(data: bytes) -> str | None:
    """That of GB or of Big5, or None if the text is Chinese in neither reading."""
    sample = _sample(data, encoding := detect_encoding(data).encoding)
    score = _score(sample)
    return (
        encoding if len(sample) < _FEWEST_TO_JUDGE or score > _LEAST_SCORE * len(sample) else None
    )


def is_gb_in_disguise(data: bytes) -> bool:
    """Some GB characters are also two-byte UTF-8. An accent inside a Latin word is no such thing."""
    if re.search(rb"[\xe0-\xff]|[A-Za-z][\xc2-\xc5]|[\xc2-\xc5].[a-z]", data):
        return False
    if not (is_valid(data, "gb18030") and is_valid(data, "utf-8")):
        return False
    sample = _sample(data, "gb18030")
    # Real text in an alphabet fits one code page. Only two letters of it leave room for doubt.
    text = _sample(data, "utf-8")
    fits_a_code_page = any(len(text.encode(page, "ignore")) == len(text) for page in _CODE_PAGES)
    if fits_a_code_page and not (text.isalpha() and len(text) == 2):
        return False
    if not fits_a_code_page and len(text) <= 4:
        return True
    score = _score(sample)
    return bool(score > _LEAST_SCORE * (len(sample) + 1))  # the end of the text is scored too
