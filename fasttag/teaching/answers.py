"""Asks a teacher about each passage once, and keeps its answers on disk."""

import json
import math
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, Protocol, TypeAlias

import numpy as np

from fasttag.corpus import Batch, Column
from fasttag.errors import FasttagError, FormatError
from fasttag.teaching.reporting import Meter, Say
from fasttag.teaching.text import BETWEEN_WORDS, Text

# A line of JSON that `train` reads too: a text with its entities, or tokens with their labels.
Record: TypeAlias = dict[str, Any]
_SECONDS_PER_CALL = 10  # which is all that a failure can lose
_GROWTH = 4  # of the number of questions, from one call to the next
_MOST_QUESTIONS = 1000


class Teacher(Protocol):
    first_questions: int  # in its first call, which is timed

    def questions(self, text: Text) -> list[str]:
        """One for each passage."""

    def answer(self, questions: list[str]) -> list[Record]: ...

    def labels(self, text: Text, records: list[Record]) -> Column:
        """For each token."""


def _question_of(record: Record) -> str:
    return record["text"] if "text" in record else BETWEEN_WORDS.join(record["tokens"])


class Answers:
    """Those of one teacher. Its file only grows, so a run that is killed loses nothing."""

    def __init__(self, folder: Path) -> None:
        folder.mkdir(parents=True, exist_ok=True)
        self.path = folder / "answers.jsonl"
        self._speed_path = folder / "tokens-a-second"
        self._lines: dict[str, bytes] = {}
        with open(self.path, "ab+") as file:
            file.seek(0)
            data = file.read()
            file.truncate(data.rfind(b"\n") + 1)  # the last line may be half written
        for number, line in enumerate(data.split(b"\n")[:-1], 1):
            try:
                self._lines[_question_of(json.loads(line))] = line
            except (ValueError, KeyError, TypeError):
                raise FormatError(f"{self.path}:{number}: this is no answer. Delete it.") from None

    def __contains__(self, question: str) -> bool:
        return question in self._lines

    def __getitem__(self, question: str) -> Record:
        return json.loads(self._lines[question])

    def __len__(self) -> int:
        return len(self._lines)

    def add(self, records: list[Record]) -> None:
        lines = {_question_of(record): json.dumps(record).encode() for record in records}
        with open(self.path, "ab") as file:
            file.writelines(line + b"\n" for line in lines.values())
        self._lines |= lines

    @property
    def speed(self) -> float | None:
        """The teacher's, in tokens a second, when it was last asked."""
        try:
            return float(self._speed_path.read_text())
        except (OSError, ValueError):
            return None

    def note_speed(self, speed: float) -> None:
        self._speed_path.write_text(repr(speed))


class TeacherFailed(FasttagError):
    """`records` are the answers that it gave all the same."""

    def __init__(self, problem: str, records: list[Record] | None = None) -> None:
        super().__init__(problem)
        self.records = records or []


def ask(
    teacher: Teacher,
    text: Text,
    answers: Answers,
    say: Say,
    deadline: Callable[[int], float] = lambda tokens: math.inf,
    on_first_answers: Callable[[], None] = lambda: None,
) -> int:
    """Gives the number of passages, from the first on, that have answers.

    `deadline` takes the number of tokens that have answers.
    """
    questions, offsets = teacher.questions(text), text.passage_tokens
    sizes = np.diff(offsets)
    missing = list({x: k for k, x in enumerate(questions) if x not in answers}.values())
    missing.sort()
    meter = Meter(say, "labelling", "tokens", int(sizes[missing].sum()))
    count = teacher.first_questions
    while missing:
        asked, missing = missing[:count], missing[count:]
        _ask_once(teacher, [questions[k] for k in asked], answers)
        is_first_call = not meter.done
        meter.add(int(sizes[asked].sum()))
        answers.note_speed(meter.done / meter.seconds)
        if is_first_call:
            on_first_answers()
        if missing:
            seconds_left = deadline(int(offsets[missing[0]])) - time.monotonic()
            if seconds_left <= 0:
                return missing[0]
            tokens = min(_SECONDS_PER_CALL, seconds_left) * meter.done / meter.seconds
            count = int(np.clip(tokens / sizes.mean(), 1, min(_GROWTH * count, _MOST_QUESTIONS)))
    return len(questions)


def unanswered_tokens(teacher: Teacher, texts: list[Text], answers: Answers) -> int:
    tokens = 0
    for text in texts:
        is_new = [question not in answers for question in teacher.questions(text)]
        tokens += int(np.diff(text.passage_tokens)[is_new].sum())
    return tokens


def _ask_once(teacher: Teacher, questions: list[str], answers: Answers) -> None:
    try:
        records = teacher.answer(questions)
    except TeacherFailed as error:
        answers.add(error.records)
        raise
    except Exception as error:  # a teacher is other people's code
        raise TeacherFailed(f"the teacher failed with {type(error).__name__}: {error}") from error
    answers.add(records)


def labelled(teacher: Teacher, text: Text, answers: Answers) -> Batch:
    """Every passage must have its answer."""
    records = [answers[question] for question in teacher.questions(text)]
    labels = teacher.labels(text, records).between(0, text.token_count)  # only those in use
    return text.batch.with_labels(labels, None)
