"""The stages of the English build. Each keeps its result in build/models, and resumes from it."""

import os
from functools import cache
from pathlib import Path

import fasttag
from scripts.corpora import ROOT
from scripts.english import students, text, vectors
from scripts.english.course import COURSE
from scripts.english.scores import scored_sets
from scripts.teaching import labelling, teacher

_FOLDER = ROOT / "build" / "models"
_TEACHER = _FOLDER / "teacher.pt"
_VECTORS = _FOLDER / "vectors.bin"


@cache
def _shards() -> list[Path]:
    _FOLDER.mkdir(parents=True, exist_ok=True)
    if not _VECTORS.exists():
        if not (source := os.environ.get("FASTTAG_VECTORS")):
            raise SystemExit(
                "set FASTTAG_VECTORS to a file of English vectors: see docs/english.md"
            )
        vectors.write_ranked(source, _VECTORS)
    teacher.train(COURSE, _TEACHER)
    return labelling.label_text(COURSE, _TEACHER, text.sentences(), _FOLDER / "text")


def _by_teacher(task: str, words: list[list[str]]) -> list[list[str]]:
    return [x.labels[task] for x in labelling.quick_teacher(COURSE, _TEACHER).label(words)]


def build(path: Path, task: str) -> str:
    """Returns the model's test scores beside its teacher's."""
    students.train(task, _shards(), _VECTORS).save(path)
    student = fasttag.load(path)
    lines = []
    for each in scored_sets("test"):
        if each.task == task:
            own = each.score(lambda _, words: student.tag_many(words))
            lines.append(f"{each.name} {own:.2%} (teacher {each.score(_by_teacher):.2%})")
    return ", ".join(lines)
