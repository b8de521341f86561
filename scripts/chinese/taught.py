"""The teacher, and the text that it labels. Both are kept in build/models, and resume from there."""

from functools import cache
from pathlib import Path

from fasttag.teaching.sentences import Sentence
from scripts.chinese import text, vectors
from scripts.chinese.course import COURSE
from scripts.corpora import ROOT
from scripts.teachers import BundledTeacher

_FOLDER = ROOT / "build" / "models" / "chinese"
_VECTORS = _FOLDER / "characters.bin"


@cache
def sentences() -> list[Sentence]:
    return BundledTeacher(COURSE, _FOLDER).label(text.for_the_teacher())


@cache
def character_vectors() -> Path:
    if not _VECTORS.exists():
        _FOLDER.mkdir(parents=True, exist_ok=True)
        vectors.write_characters(_VECTORS)
    return _VECTORS
