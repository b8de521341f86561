"""Trains several kinds of CRF on a teacher's labels, and chooses one on held-out sentences."""

import warnings
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from fasttag.corpus import Batch, Column, Corpus
from fasttag.corpus.batch import concatenate
from fasttag.corpus.spans import are_span_labels, scheme_of, spelling_of
from fasttag.files.saved import model_of, with_model
from fasttag.helpers import cached_property, ordered_map
from fasttag.loading import load
from fasttag.taggers import CRF
from fasttag.taggers.crf.fitting import train_crf
from fasttag.taggers.crf.preparing import with_inherited
from fasttag.taggers.training import dev_score, prepared

FROM_ENGLISH, LINEAR, HIDDEN = "hidden layer, from en-ner", "linear", "hidden layer"
_HIDDEN_UNITS = 64
_MOST_HIDDEN_LABELS = 100
# Held-out sentences are from the same documents. On others, en-ner's wider knowledge adds this much.
_HEAD_START = 0.02
_COPIES_OF_LABELLED = 2  # people's labels count for more than the teacher's
_SENTENCES_PER_HELD_OUT, _MOST_HELD_OUT = 10, 3000
_LABELLED_PER_HELD_OUT = 5
_TOKENS_TO_SEE = 3_000_000  # in all epochs together
_FEWEST_EPOCHS, _MOST_EPOCHS = 4, 20
_TOKENS_A_SECOND = 150_000  # for one epoch of every student


def _epochs(tokens: int) -> int:
    return int(np.clip(_TOKENS_TO_SEE // max(1, tokens), _FEWEST_EPOCHS, _MOST_EPOCHS))


def training_seconds(tokens: int) -> float:
    """Roughly."""
    return 2 + _epochs(tokens) * tokens / _TOKENS_A_SECOND


def score(labels: Column, truth: Batch) -> float:
    """F1 if the labels mark spans, else accuracy."""
    has_spans = are_span_labels([*labels.vocabulary, *truth.gold().vocabulary])
    return dev_score(truth, labels, "BIO" if has_spans else None)


def tagger_score(tagger: CRF, truth: Batch) -> float:
    model = model_of(tagger)
    return score(model.tagged(model.inputs(truth)).gold(), truth)


class Student(NamedTuple):
    tagger: CRF
    kind: str
    agreement: float | None  # with the teacher, on text that it had not learned from
    is_plain: bool = False  # whether it learned from people's labels alone


def _merit(student: Student) -> float:
    return (student.agreement or 0) + (_HEAD_START if student.kind == FROM_ENGLISH else 0)


@dataclass(frozen=True)
class Lesson:
    by_teacher: Batch  # in no order
    labelled: Batch | None
    dev: Batch | None
    threads: int

    def best_student(self) -> Student:
        """It is chosen without the held-out sentences, and then trained again with them."""
        count = min(len(self.by_teacher) // _SENTENCES_PER_HELD_OUT, _MOST_HELD_OUT)
        is_held_out = np.arange(len(self.by_teacher)) < count
        held_out = self.by_teacher.where(is_held_out)
        labelled, labelled_held_out = self._divided_labels()
        trial = replace(self, by_teacher=self.by_teacher.where(~is_held_out), labelled=labelled)

        def tried(kind: str) -> Student:
            tagger = trial.trained(kind)
            return Student(tagger, kind, tagger_score(tagger, held_out) if count else None)

        students = ordered_map(tried, self._kinds(), self.threads)
        best = max(students, key=_merit)
        final = best._replace(tagger=self.trained(best.kind))
        if labelled_held_out:
            judged, truth = (best.tagger, trial.plain), labelled_held_out
        elif self.labelled and self.dev:
            judged, truth = (final.tagger, self.plain), self.dev
        else:
            return final
        taught_score, plain_score = (tagger_score(tagger, truth) for tagger in judged)
        if taught_score > plain_score:
            return final
        warnings.warn(
            f"the student scores {taught_score:.1%} on {len(truth):,} held-out sentences, and "
            f"plain training on the labels {plain_score:.1%}, so the plain model is kept",
            stacklevel=2,
        )
        return Student(self.plain, LINEAR, tagger_score(self.plain, self.by_teacher), True)

    @cached_property
    def plain(self) -> CRF:
        assert self.labelled
        return CRF().fit(Corpus(self.labelled), threads=self.threads)

    def trained(self, kind: str) -> CRF:
        copies = [self.labelled] * _COPIES_OF_LABELLED if self.labelled else []
        batch = concatenate([*copies, self.by_teacher])
        epochs = _epochs(batch.token_count)
        if kind != FROM_ENGLISH:
            tagger = CRF(hidden=_HIDDEN_UNITS if kind == HIDDEN else None, epochs=epochs)
            return tagger.fit(Corpus(batch), threads=1)
        # Unlike `fit`, this leaves out the types of en-ner that the teacher lacks.
        start = model_of(load("en-ner"))
        tagger = with_inherited(CRF(epochs=epochs // 2), start)  # more make it forget too much
        model = train_crf(prepared(tagger, Corpus(batch)), tagger, start=start, relearns=True)
        return with_model(tagger, model)

    def _kinds(self) -> list[str]:
        """Of two that are as good, the first wins."""
        labels = self.by_teacher.gold()
        if len(labels.vocabulary) > _MOST_HIDDEN_LABELS:
            return [LINEAR]
        # Names look alike in all languages of that script, so en-ner helps with others too.
        letters = self.by_teacher.words.vocabulary.to_arrays()[0]
        is_latin = np.mean(letters < 128) > 0.5
        is_bio = scheme_of(labels, self.by_teacher.offsets) == "BIO"
        suits_english = (
            is_latin and is_bio and spelling_of(labels.vocabulary) == spelling_of(["B-X"])
        )
        return [FROM_ENGLISH, LINEAR, HIDDEN] if suits_english else [LINEAR, HIDDEN]

    def _divided_labels(self) -> tuple[Batch | None, Batch | None]:
        """Without dev data, some must show whether teaching helps."""
        if not self.labelled or self.dev or len(self.labelled) < _LABELLED_PER_HELD_OUT:
            return self.labelled, None
        is_held_out = np.arange(len(self.labelled)) % _LABELLED_PER_HELD_OUT == 0
        return self.labelled.where(~is_held_out), self.labelled.where(is_held_out)
