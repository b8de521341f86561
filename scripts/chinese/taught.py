"""The teacher, and the text that it labels. Both are kept in build/models, and resume from there."""

from functools import cache
from pathlib import Path

from scripts.chinese import gold, text, vectors
from scripts.chinese.course import COURSE
from scripts.corpora import ROOT
from scripts.teaching import labelling, teacher
from scripts.teaching.sentences import Sentence, read_shard

_FOLDER = ROOT / "build" / "models" / "chinese"
_TEACHER = _FOLDER / "teacher.pt"
_VECTORS = _FOLDER / "characters.bin"


@cache
def shards() -> list[Path]:
    _FOLDER.mkdir(parents=True, exist_ok=True)
    teacher.train(COURSE, _TEACHER)
    return labelling.label_text(COURSE, _TEACHER, text.for_the_teacher(), _FOLDER / "text")


@cache
def sentences() -> list[Sentence]:
    return [x for path in shards() for x in read_shard(path, gold.TASKS)]


@cache
def character_vectors() -> Path:
    if not _VECTORS.exists():
        _FOLDER.mkdir(parents=True, exist_ok=True)
        vectors.write_characters(_VECTORS)
    return _VECTORS
