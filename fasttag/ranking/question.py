"""A yes-or-no question about some tokens, answered by logistic regression."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fasttag.files.model_file import ModelFile
from fasttag.helpers import Floats, Mask, Offsets
from fasttag.ranking._chain import totals
from fasttag.ranking._learner import Learner
from fasttag.ranking._rows import RowQuestion
from fasttag.ranking.items import Items
from fasttag.ranking.lines import Lines
from fasttag.ranking.weights import Schedule, Weights, bits_for, trained_weights

_WEIGHTS_AN_EXAMPLE = 12
_TOKENS_A_CALL = 1 << 12  # their places stay in the processor's cache


class Asked(NamedTuple):
    """Tokens, in ascending order, with their log odds before any feature is read."""

    items: Items
    offsets: Offsets  # features see nothing beyond these borders
    tokens: Offsets
    priors: Floats


class Question(NamedTuple):
    lines: Lines
    weights: Weights

    @classmethod
    def learn(
        cls, texts: Sequence[str], asked: Asked, answers: Mask, schedule: Schedule
    ) -> Question:
        lines = Lines(texts)
        bits = bits_for(_WEIGHTS_AN_EXAMPLE * len(answers))
        places = lines.places(asked.items, asked.offsets, asked.tokens, bits)

        def learn(learner: Learner, order: Offsets, rate: float) -> float:
            return learner.learn_answers(places, asked.priors, answers.view(np.uint8), order, rate)

        return cls(lines, trained_weights(bits, len(answers), schedule, learn))

    def for_rows(self) -> RowQuestion:
        return RowQuestion(self)

    def answers(self, asked: Asked) -> Mask:
        sums = np.empty(len(asked.tokens), np.int32)
        for first in range(0, len(sums), _TOKENS_A_CALL):
            part = slice(first, first + _TOKENS_A_CALL)
            places = self.lines.places(
                asked.items, asked.offsets, asked.tokens[part], self.weights.bits
            )
            sums[part] = totals(self.weights.values, places)
        return asked.priors + self.weights.step * sums > 0

    def to_file(self) -> ModelFile:
        file = ModelFile({"lines": self.lines.texts})
        self.weights.write_to(file)
        return file

    @classmethod
    def from_file(cls, file: ModelFile) -> Question:
        return cls(Lines.read_from(file, "lines"), Weights.read_from(file))
