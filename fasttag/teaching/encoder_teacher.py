"""A transformer as a teacher."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain

from fasttag.corpus import Column
from fasttag.teaching.answers import Record
from fasttag.teaching.network import TAGS, Network
from fasttag.teaching.sentences import up_to
from fasttag.teaching.text import BETWEEN_WORDS, Text

_SAMPLE_TOKENS = 1000


@dataclass
class EncoderTeacher:
    """Each passage must be one sentence."""

    network: Network
    threads: int
    first_questions: int = 100
    tasks: Sequence[str] = ()  # those that it answers, if not all

    def speed_up(self, sentences: list[list[str]]) -> None:
        """On a CPU. The first sentences show how large the layers' inputs get."""
        if self.network.device.type != "cpu":
            return
        try:
            from fasttag.teaching.quantised import quantise
        except ImportError:
            note = "the teacher runs twice as fast after: pip install onnx onnxruntime"
            warnings.warn(note, stacklevel=2)
        else:
            sample = list(up_to(_SAMPLE_TOKENS, sentences))
            quantise(self.network.body, lambda: self._all_labels(sample))

    def _all_labels(self, sentences: list[list[str]]) -> list[str]:
        found = self.network.label(sentences, self.threads, self.tasks)
        return list(chain.from_iterable(labels for x in found for labels in x.labels.values()))

    def questions(self, text: Text) -> list[str]:
        return list(text.sentence_keys())

    def answer(self, questions: list[str]) -> list[Record]:
        sentences = [question.split(BETWEEN_WORDS) for question in questions]
        found = self.network.label(sentences, self.threads, self.tasks)
        return [{"tokens": words, **labels} for words, labels in found]

    def labels(self, text: Text, records: list[Record]) -> Column:
        return Column.from_list(list(chain.from_iterable(record[TAGS] for record in records)))
