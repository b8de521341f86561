"""The teachers of the bundled models, which have a head for each of several tasks."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from fasttag.corpus import from_sentences
from fasttag.helpers import cached_property, thread_count
from fasttag.teaching.answers import Answers, ask
from fasttag.teaching.course import Course
from fasttag.teaching.encoder_teacher import EncoderTeacher
from fasttag.teaching.fine_tuning import fine_tune, steps_of
from fasttag.teaching.network import Network
from fasttag.teaching.sentences import Sentence
from fasttag.teaching.text import Text

_SAMPLE_SENTENCES = 50
_SENTENCES_PER_PART = 5000


def _say(line: str) -> None:
    print(line, flush=True)


@dataclass
class BundledTeacher:
    """It keeps its work in the folder, and resumes from there."""

    course: Course
    folder: Path
    tasks: Sequence[str] = ()  # those that it answers, if not all
    subject: str = ""  # names the folder of the answers, if it is asked for several sets of tasks

    @cached_property
    def _teacher(self) -> EncoderTeacher:
        network = Network.untrained(self.course)
        steps = steps_of(network, self.course)
        fine_tune(network, self.course, steps, self.folder, _say)
        teacher = EncoderTeacher(network, thread_count(None), tasks=self.tasks)
        teacher.speed_up([x.words for x in steps[0].sentences[:_SAMPLE_SENTENCES]])
        return teacher

    @cached_property
    def _answers(self) -> Answers:
        return Answers(self.folder / self.subject)

    def parts(self, sentences: list[list[str]]) -> Iterator[list[Sentence]]:
        """The sentences with their labels, some thousands at a time."""
        text = Text.of_tokens(from_sentences(sentences))
        ask(self._teacher, text, self._answers, _say)
        questions = self._teacher.questions(text)
        for first in range(0, len(questions), _SENTENCES_PER_PART):
            records = (self._answers[x] for x in questions[first : first + _SENTENCES_PER_PART])
            yield [Sentence(record.pop("tokens"), record) for record in records]

    def label(self, sentences: list[list[str]]) -> list[Sentence]:
        return [sentence for part in self.parts(sentences) for sentence in part]
