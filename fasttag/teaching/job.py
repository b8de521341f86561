"""The whole of teaching: read the text, ask the teacher, and train the student."""

import os
from dataclasses import dataclass, replace
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from fasttag.corpus import Batch, Vocabulary
from fasttag.corpus.partial import decode_set
from fasttag.corpus.spans import decode, encode, scheme_of, spelling_of
from fasttag.errors import FasttagError
from fasttag.files.reading import FilePath
from fasttag.files.saved import model_of
from fasttag.formats.base import Request
from fasttag.helpers import thread_count
from fasttag.helpers.options import check_count, check_number
from fasttag.languages.fit import looks_foreign
from fasttag.loading import load
from fasttag.strings.scripts import is_unspaced
from fasttag.teaching.answers import (
    Answers,
    Teacher,
    TeacherFailed,
    ask,
    labelled,
    unanswered_tokens,
)
from fasttag.teaching.budget import Budget
from fasttag.teaching.function_teacher import FunctionTeacher, SpanFunction
from fasttag.teaching.outcome import Outcome, outcome_of
from fasttag.teaching.reading import TextReader, Texts, sample_of
from fasttag.teaching.reporting import Say
from fasttag.teaching.students import Lesson
from fasttag.teaching.text import Text

USUAL_TOKENS = 2_000_000
_TOKENS_TO_CHOOSE_FROM = 5_000_000  # so that a few are not all from the first file


def _require_pytorch() -> None:
    if missing := [name for name in ("torch", "transformers") if not find_spec(name)]:
        raise FasttagError(
            f"a transformer as teacher needs {' and '.join(missing)}. "
            "Run: pip install torch transformers onnx onnxruntime, "
            "or in fasttag's checkout: pip install '.[teach]'"
        )


def _words_and_labels(batch: Batch | None, name: str) -> Batch | None:
    """Unlabelled text has no further columns, so no model may read them."""
    if batch is None:
        return None
    if not batch.token_count or batch.labels is None or batch.given:
        raise FasttagError(f"{name} must be a corpus of words with their labels")
    if not all(isinstance(decode_set(label), str) for label in batch.labels.vocabulary):
        raise FasttagError(f"each token of {name} needs one label")
    return replace(batch, columns=batch.columns[:1], documents=None).without_empty_sentences()


@dataclass(kw_only=True)
class TeachJob:
    teacher: FilePath | SpanFunction | None
    labels: Batch | None
    encoder: FilePath | None
    dev: Batch | None
    minutes: float | None
    tokens: int | None
    request: Request
    html: bool
    threads: int | None
    say: Say

    def __post_init__(self) -> None:
        if (self.teacher is None) == (self.labels is None):
            raise FasttagError("give either a teacher, or labels to fine-tune one on")
        if self.encoder and self.labels is None:
            raise FasttagError("an encoder is fine-tuned on labels, so it cannot go with a teacher")
        if not (callable(self.teacher) or isinstance(self.teacher, str | os.PathLike | None)):
            kind = type(self.teacher).__name__
            raise FasttagError(f"teacher is a {kind}, but must be a name, a folder or a function")
        if self.minutes is not None:
            check_number("minutes", self.minutes, zero=False)
        if self.tokens is not None:
            check_count("tokens", self.tokens)
        if not callable(self.teacher):
            _require_pytorch()
        self.labels = _words_and_labels(self.labels, "labels")
        self.dev = _words_and_labels(self.dev, "dev")
        self._threads = thread_count(self.threads)
        self._budget = Budget(self.minutes)

    def run(self, texts: Texts, folder: Path) -> Outcome:
        """The folder keeps the teacher's work, and is resumed from."""
        text = self._text(texts)
        dev_texts = [_dev_text(self.dev)] if self.dev else []
        teacher, answers, name = self._ready_teacher([text, *dev_texts], folder)
        try:
            done = self._ask(teacher, answers, text, dev_texts)
        except TeacherFailed as error:
            kept = f"Its {len(answers):,} answers so far are kept in {os.fspath(folder)}"
            problem = f"{error}. {kept}, and are used when you teach again with that checkpoint."
            raise TeacherFailed(problem) from error.__cause__
        by_teacher = self._like_labels(labelled(teacher, done, answers))
        dev_by_teacher = labelled(teacher, dev_texts[0], answers) if dev_texts else None
        if len(by_teacher.gold().vocabulary) < 2 and self.labels is None:
            raise FasttagError("the teacher gave every token the same label, or found no span")
        self.say(f"training the student on {by_teacher.token_count:,} tokens")
        lesson = Lesson(by_teacher, self.labels, self.dev, self._threads)
        return outcome_of(lesson, name, dev_by_teacher, answers.speed)

    def _text(self, texts: Texts) -> Text:
        wanted = self.tokens or USUAL_TOKENS
        reader = TextReader(self.labels, self.request, self.html, self._threads)
        text, is_all = reader.read(texts, max(_TOKENS_TO_CHOOSE_FROM, 2 * wanted))
        known = Vocabulary()
        for batch in filter(None, [self.labels, self.dev]):
            known.add_all(Text.of_tokens(batch).sentence_keys())
        new = (text if callable(self.teacher) else text.by_sentence()).without_repeats(known)
        if not new.token_count:
            raise FasttagError("every sentence of the text is among the labelled ones. Give more.")
        chosen = new.shuffled().up_to(wanted)
        note = f"read {text.token_count:,} tokens{'' if is_all else ', which is not all the text'}"
        if repeated := text.token_count - new.token_count:
            note += f"; {repeated:,} are in sentences that repeat, or are labelled already"
        if chosen.token_count < new.token_count:
            note += f"; the limit on tokens leaves {chosen.token_count:,}"
        self.say(note)
        return chosen

    def _ready_teacher(self, texts: list[Text], folder: Path) -> tuple[Teacher, Answers, str]:
        """With its name."""
        if callable(self.teacher):
            name = getattr(self.teacher, "__name__", type(self.teacher).__name__)
            return FunctionTeacher(self.teacher), Answers(folder / name.strip("<>")), name
        from fasttag.teaching import encoders

        preparer = encoders.Preparer(texts, folder, self._budget, self._threads, self.say)
        if self.labels is None:
            name = os.fspath(self.teacher or "")
            return *preparer.pretrained(name), name
        usual = encoders.ENGLISH_ENCODER if _is_english(texts[0]) else encoders.MULTILINGUAL_ENCODER
        name = os.fspath(self.encoder or usual)
        self.say(f"the teacher is {name}, fine-tuned on {len(self.labels):,} sentences")
        return *preparer.fine_tuned(encoders.course_for(self.labels, name)), f"{name}, fine-tuned"

    def _ask(self, teacher: Teacher, answers: Answers, text: Text, dev_texts: list[Text]) -> Text:
        """Gives as much of the text as there was time for."""

        @cache
        def forecast() -> None:
            """A function's speed is known only once it has answered."""
            if callable(self.teacher):
                tokens = unanswered_tokens(teacher, [text, *dev_texts], answers)
                self.say(self._budget.forecast(text.token_count, tokens / (answers.speed or 1)))

        for dev in dev_texts:
            ask(
                teacher,
                dev,
                answers,
                lambda x: self.say(f"dev set, {x}"),
                on_first_answers=forecast,
            )
        passages = ask(teacher, text, answers, self.say, self._budget.labelling_deadline, forecast)
        done = text.up_to(text.passage_tokens[passages])
        if done.token_count < text.token_count:
            self.say(f"the time allowed {done.token_count:,} of {text.token_count:,} tokens")
        return done

    def _like_labels(self, batch: Batch) -> Batch:
        """With their way of marking spans, and their place in a file."""
        if self.labels is None:
            return batch
        own, labels = self.labels.gold(), batch.gold()
        if scheme := scheme_of(own, self.labels.offsets):
            spans = decode(labels, batch.offsets)
            labels = encode(spans, batch.offsets, scheme, spelling_of(own.vocabulary))
            labels = labels.between(0, batch.token_count)
        return batch.with_labels(labels, self.labels.label_name)


def _dev_text(dev: Batch) -> Text:
    is_spaced = not is_unspaced(sample_of(Text.of_tokens(dev)))
    return Text.of_tokens(dev, is_spaced)


def _is_english(text: Text) -> bool:
    return not looks_foreign(sample_of(text), "en", model_of(load("en-upos")).schema.words)
