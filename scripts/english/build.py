"""The stages of the English build. Each keeps its result in build/models, and resumes from it."""

from pathlib import Path

import fasttag
from scripts.corpora import WORK
from scripts.english import students, text, vectors
from scripts.english.course import COURSE
from scripts.english.scores import scored_sets
from scripts.teachers import BundledTeacher

_TEACHER = BundledTeacher(COURSE, WORK / "english")


def _by_teacher(task: str, words: list[list[str]]) -> list[list[str]]:
    return [x.labels[task] for x in _TEACHER.label(words)]


def build(path: Path, task: str) -> str:
    """Returns the model's test scores beside its teacher's."""
    students.train(task, _TEACHER.parts(text.sentences()), vectors.ranked_file()).save(path)
    student = fasttag.load(path)
    lines = []
    for each in scored_sets("test"):
        if each.task == task:
            own = each.score(lambda _, words: student.tag_many(words))
            lines.append(f"{each.name} {own:.2%} (teacher {each.score(_by_teacher):.2%})")
    return ", ".join(lines)
