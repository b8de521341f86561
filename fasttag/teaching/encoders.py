"""Gets a transformer ready to teach: one that labels tokens already, or one that learns to."""

import math
import os
import random
import time
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from fasttag.corpus import Batch
from fasttag.corpus.spans import are_span_labels, decode, encode
from fasttag.teaching.answers import Answers, unanswered_tokens
from fasttag.teaching.budget import Budget
from fasttag.teaching.course import Course
from fasttag.teaching.encoder_teacher import EncoderTeacher
from fasttag.teaching.fine_tuning import Step, fine_tune, finished_path, steps_of
from fasttag.teaching.network import TAGS, Network, torch_threads
from fasttag.teaching.reporting import Say
from fasttag.teaching.sentences import Sentence, up_to
from fasttag.teaching.text import Text

ENGLISH_ENCODER = "FacebookAI/roberta-base"
MULTILINGUAL_ENCODER = "FacebookAI/xlm-roberta-base"
_LAYERS = {MULTILINGUAL_ENCODER: 8}  # its upper ones add more time than accuracy
_TOKENS_TO_SEE = 40_000  # in all epochs together
_FEWEST_EPOCHS, _MOST_EPOCHS = 2, 12
_RATE = 6e-5
_PIECES_PER_STEP = 220
_SAMPLE_SENTENCES, _TOKENS_TO_TIME = 500, 400
# The time for a piece, as multiples of that of labelling in floats.
_FINE_TUNING_COST, _INTEGER_COST = 3.4, 0.5


def course_for(labelled: Batch, encoder: str) -> Course:
    labels = labelled.gold()
    if are_span_labels(labels.vocabulary):
        labels = encode(decode(labels, labelled.offsets), labelled.offsets, "BIO")
    labels = labels.between(0, labelled.token_count)  # only those in use
    pairs = zip(labelled.word_lists(), labels.to_lists(labelled.offsets), strict=True)
    sentences = [Sentence(words, {TAGS: own}) for words, own in pairs]
    count = int(np.clip(round(_TOKENS_TO_SEE / labelled.token_count), _FEWEST_EPOCHS, _MOST_EPOCHS))

    def epochs(shuffler: random.Random) -> Iterator[list[Sentence]]:
        return (shuffler.sample(sentences, len(sentences)) for _ in range(count))

    return Course(
        encoder=encoder,
        labels=lambda: {TAGS: sorted(labels.vocabulary)},
        epochs=epochs,
        weights={TAGS: 1},
        layers=_LAYERS.get(encoder),
        rate=_RATE,
        pieces_per_step=_PIECES_PER_STEP,
        has_dropout=True,
    )


def _folder_name(name: str, network: Network, more: object = None) -> str:
    """Another model under the same name, or other labels, get another folder."""
    checksum = zlib.crc32(repr([network.labels, more]).encode(errors="replace"))
    for weights in network.body.parameters():
        if weights.dim() > 1:  # one row of each matrix tells models apart
            checksum = zlib.crc32(weights[0].detach().cpu().numpy().tobytes(), checksum)
    return f"{os.path.basename(os.path.abspath(name))}-{checksum:08x}"


@dataclass(frozen=True)
class Preparer:
    """It says how long the whole job will take, before any of the slow steps."""

    texts: list[Text]  # the one to learn from, and then that of any dev set
    folder: Path
    budget: Budget
    threads: int
    say: Say

    def pretrained(self, name: str) -> tuple[EncoderTeacher, Answers]:
        teacher = EncoderTeacher(Network.pretrained(name), self.threads)
        answers = Answers(self.folder / _folder_name(name, teacher.network))
        self._forecast(teacher, answers, self._seconds_a_token(teacher.network), 0)
        return self._quickened(teacher), answers

    def fine_tuned(self, course: Course) -> tuple[EncoderTeacher, Answers]:
        network = Network.untrained(course)
        teacher, steps = EncoderTeacher(network, self.threads), steps_of(network, course)
        folder = self.folder / _folder_name(course.encoder, network, steps[0].sentences)
        seconds_a_token = self._seconds_a_token(network)
        seconds = self._fine_tuning_seconds(network, steps, seconds_a_token)
        hurried = folder.with_name(f"{folder.name}-{self.budget.minutes}-minutes")
        allowed = self.budget.fine_tuning_seconds
        if not finished_path(folder).exists() and (seconds > allowed or hurried.exists()):
            fraction = min(1, allowed / seconds)
            steps = steps[: math.ceil(fraction * len(steps))]
            folder, seconds = hurried, fraction * seconds
            self.say(f"the time allows {fraction:.0%} of the usual fine-tuning")
        answers = Answers(folder)
        seconds = 0 if finished_path(folder).exists() else seconds
        self._forecast(teacher, answers, seconds_a_token, seconds)
        with torch_threads(self.threads):
            fine_tune(network, course, steps, folder, self.say)
        return self._quickened(teacher), answers

    def _sample(self) -> list[list[str]]:
        return self.texts[0].batch[:_SAMPLE_SENTENCES].word_lists()

    def _seconds_a_token(self, network: Network) -> float:
        sample = list(up_to(_TOKENS_TO_TIME * self.threads, self._sample()))
        network.label(sample[:1])  # the first call sets much up
        start = time.monotonic()
        network.label(sample, self.threads)
        return (time.monotonic() - start) / sum(map(len, sample))

    def _fine_tuning_seconds(self, network: Network, steps: list[Step], a_token: float) -> float:
        sample = self._sample()
        pieces_a_token = sum(len(x.pieces) for x in network.windows(sample)) / sum(map(len, sample))
        return _FINE_TUNING_COST * sum(step.pieces for step in steps) * a_token / pieces_a_token

    def _forecast(
        self, teacher: EncoderTeacher, answers: Answers, a_token: float, fine_tuning: float
    ) -> None:
        cost = _INTEGER_COST if teacher.network.device.type == "cpu" else 1
        labelling = unanswered_tokens(teacher, self.texts, answers) * a_token * cost
        self.say(self.budget.forecast(self.texts[0].token_count, labelling, fine_tuning))

    def _quickened(self, teacher: EncoderTeacher) -> EncoderTeacher:
        teacher.speed_up(self._sample())
        return teacher
