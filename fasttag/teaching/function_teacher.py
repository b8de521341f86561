"""Any function from texts to spans as a teacher."""

import json
import warnings
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from fasttag.corpus import Column
from fasttag.corpus.batch import counted
from fasttag.corpus.spans import Spans, encode, recoded, without_overlaps
from fasttag.formats.spans.placing import occurrences
from fasttag.formats.spans.shapes import UNPLACED, Span, spans_in
from fasttag.teaching.answers import Record, TeacherFailed
from fasttag.teaching.text import Text

SpanFunction: TypeAlias = Callable[[list[str]], Iterable[Any]]
_EXPECTED = 'a list of {"type", "text"} or {"type", "start", "end"}'


def _plain(value: Any) -> Any:
    """For what JSON lacks, such as NumPy's numbers."""
    if isinstance(value, np.generic):
        return value.item()
    if isinstance(value, Mapping):
        return dict(value)
    raise ValueError(f"it holds a {type(value).__name__}")


def _entities(answer: Any, text: str) -> list[dict[str, Any]]:
    """Raises a ValueError if the answer is no spans of this text."""
    if not isinstance(answer, list | tuple | Mapping):
        raise ValueError(f"it is {answer!r:.60}")
    entities = []
    for span in spans_in(json.loads(json.dumps(answer, default=_plain)), text):
        is_within = 0 <= span.start < span.end <= len(text)
        covered = text[span.start : span.end] if is_within else ""
        if covered.strip() and (span.quote or covered).split() == covered.split():
            entities.append({"type": span.label, "start": span.start, "end": span.end})
        elif span.quote:  # a language model quotes better than it counts
            entities.append({"type": span.label, "text": span.quote})
        else:
            raise ValueError(f"the span from {span.start} to {span.end} covers none of its text")
    return entities


@dataclass
class FunctionTeacher:
    function: SpanFunction
    first_questions: int = 4

    def questions(self, text: Text) -> list[str]:
        return list(text.strings(text.passage_tokens))

    def answer(self, questions: list[str]) -> list[Record]:
        given = self.function(list(questions))
        if not isinstance(given, Iterable) or isinstance(given, str | Mapping):
            raise TeacherFailed(f"the teacher returned {given!r:.60}, not an answer for each text")
        answers = list(given)
        if len(answers) != len(questions):
            counts = f"{counted(len(answers), 'answer')} for {counted(len(questions), 'text')}"
            raise TeacherFailed(f"the teacher returned {counts}")
        records, problems = [], []
        for text, answer in zip(questions, answers, strict=True):
            try:
                records.append({"text": text, "entities": _entities(answer, text)})
            except (ValueError, TypeError) as error:
                problems.append(
                    f"the teacher's answer for {text!r:.60} is not {_EXPECTED}: {error}"
                )
        if problems:
            raise TeacherFailed(problems[0], records)
        return records

    def labels(self, text: Text, records: list[Record]) -> Column:
        """A span that starts or ends inside a token takes all of it."""
        starts, ends = text.token_edges()
        found, missing = [], 0
        for origin, record in zip(starts[text.passage_tokens[:-1]].tolist(), records, strict=True):
            spans, own_missing = _placed(record)
            found += [(origin + x.start, origin + x.end, x.label) for x in spans]
            missing += own_missing
        firsts = np.searchsorted(ends, [x[0] for x in found], "right")
        lasts = np.searchsorted(starts, [x[1] for x in found])
        types = Column.from_list([x[2] for x in found])
        kept = without_overlaps([Spans(firsts, lasts, types)], types.vocabulary)
        if missing:
            note = f"left out {counted(missing, 'string')} of the teacher's that the text lacks"
            warnings.warn(note, stacklevel=2)
        if overlaps := len(set(found)) - len(kept.starts):
            note = f"left out {counted(overlaps, 'span')} of the teacher's that overlapped others"
            warnings.warn(note, stacklevel=2)
        offsets = text.batch.offsets
        return recoded(encode(kept, offsets, "BIO"), offsets, "BIO")  # a span may cross a border


def _placed(record: Record) -> tuple[list[Span], int]:
    """With the number of strings that are not in the text."""
    spans = spans_in(record["entities"], record["text"])
    quoted = [span for span in spans if span.start == UNPLACED]
    found, missing = occurrences(record["text"], quoted) if quoted else ([], 0)
    return [span for span in spans if span.start != UNPLACED] + found, missing
