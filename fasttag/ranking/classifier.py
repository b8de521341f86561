"""A yes-or-no question about some tokens, answered by logistic regression."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fasttag.files.model_file import ModelFile
from fasttag.helpers import Floats, Mask, Offsets
from fasttag.optim.supervise import Listener
from fasttag.ranking.lines import Lines
from fasttag.ranking.native import Learner, WordTable
from fasttag.ranking.weights import Schedule, Weights, bits_for, trained_weights

_WEIGHTS_AN_EXAMPLE = 12


class Candidates(NamedTuple):
    table: WordTable
    offsets: Offsets  # features see nothing beyond these borders
    priors: Floats  # each token's log odds before any feature is read; infinite if it has no choice


class BinaryClassifier(NamedTuple):
    lines: Lines
    weights: Weights

    @classmethod
    def learn(
        cls,
        texts: Sequence[str],
        candidates: Candidates,
        answers: Mask,
        schedule: Schedule,
        progress: Listener,
    ) -> BinaryClassifier:
        lines = Lines(texts)
        tokens = np.flatnonzero(np.isfinite(candidates.priors))
        bits = bits_for(_WEIGHTS_AN_EXAMPLE * len(tokens))
        places = lines.hasher.places(candidates.table, candidates.offsets, tokens, bits)
        examples = places, candidates.priors[tokens], answers[tokens].view(np.uint8)

        def learn(learner: Learner, order: Offsets, rate: float) -> float:
            return learner.learn_answers(*examples, order, rate)

        return cls(lines, trained_weights(bits, len(tokens), schedule, learn, progress))

    def answers(self, candidates: Candidates) -> Mask:
        return self.lines.hasher.answers(*candidates, self.weights)

    def to_file(self) -> ModelFile:
        file = ModelFile({"lines": self.lines.texts})
        self.weights.write_to(file)
        return file

    @classmethod
    def from_file(cls, file: ModelFile) -> BinaryClassifier:
        return cls(Lines.read_from(file, "lines"), Weights.read_from(file))
