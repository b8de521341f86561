"""The student, with the figures that compare it with its teacher."""

import time
from dataclasses import replace
from typing import NamedTuple

from fasttag.corpus import Batch, Corpus
from fasttag.evaluation.report import percent, table
from fasttag.evaluation.scores import warn_if_unrelated
from fasttag.files.saved import model_of, with_model
from fasttag.taggers import CRF
from fasttag.teaching.students import Lesson, score, tagger_score

_TIMED_RUNS = 3


class Outcome(NamedTuple):
    tagger: CRF
    table: str
    dev_by_teacher: Batch | None
    speeds: tuple[float | None, float]  # the teacher's and the student's, in tokens a second


def _tokens_a_second(tagger: CRF, batch: Batch, threads: int) -> float:
    """In bulk, when the common words have been seen."""
    seconds = []
    for _ in range(_TIMED_RUNS):
        start = time.perf_counter()
        tagger.tag_corpus(Corpus(batch), threads=threads)
        seconds.append(time.perf_counter() - start)
    return batch.token_count / min(seconds)


def outcome_of(
    lesson: Lesson, teacher: str, dev_by_teacher: Batch | None, teacher_speed: float | None
) -> Outcome:
    student = lesson.best_student()
    tagger = student.tagger
    measure = "F1" if model_of(tagger).schema.scheme else "accuracy"
    speeds = teacher_speed, _tokens_a_second(tagger, lesson.by_teacher, lesson.threads)
    columns = ["Teacher", "Plain training" if student.is_plain else "Student"]
    rows = [
        ["Model", teacher, student.kind],
        [f"Agreement, {measure}", "", percent(student.agreement)],
    ]
    if lesson.dev and dev_by_teacher:
        warn_if_unrelated(lesson.dev, dev_by_teacher.gold().vocabulary, "the teacher")
        scores = score(dev_by_teacher.gold(), lesson.dev), tagger_score(tagger, lesson.dev)
        rows.append([f"Dev {measure}", *map(percent, scores)])
        if lesson.labelled and not student.is_plain:
            columns.append("Plain training")
            rows[-1].append(percent(tagger_score(lesson.plain, lesson.dev)))
    rows.append(["Tokens a second", *("-" if x is None else f"{x:,.0f}" for x in speeds)])
    padded = [row + [""] * (1 + len(columns) - len(row)) for row in rows]

    if not student.is_plain:
        model = model_of(tagger)
        schema = model.schema.reporting(teacher=teacher, agreement=student.agreement)
        tagger = with_model(tagger, replace(model, schema=schema))
    return Outcome(tagger, table([["", *columns], *padded]), dev_by_teacher, speeds)
