"""From a teacher's scores to labels, under the constraints of spans."""

import numpy as np

from fasttag.corpus import Vocabulary
from fasttag.corpus.spans import (
    are_span_labels,
    complete_labels,
    illegal_moves,
    is_span_label,
    letter_first,
)
from fasttag.helpers import Floats, Ids
from fasttag.lattice import viterbi

_AS_BIO = {"S": "B", "U": "B", "E": "I", "L": "I", "M": "I"}
# Models that learned IO or IOB1 start a span with I, so this much of its probability goes to B.
_START_WITH_INSIDE = 0.1


class Decoder:
    """Spans come out as BIO, whatever scheme the teacher has."""

    def __init__(self, labels: list[str]) -> None:
        if "O" in labels and not any(is_span_label(x) for x in letter_first(labels) if x != "O"):
            labels = [x if x == "O" else f"I-{x}" for x in labels]  # bare types
        has_spans = are_span_labels(labels)
        if has_spans:
            labels = [_AS_BIO.get(x[0], x[0]) + x[1:] for x in letter_first(labels)]
        self.names = sorted(complete_labels(labels, "BIO") if has_spans else set(labels))
        self._is_plain = not has_spans and len(self.names) == len(labels)  # each token by itself
        self._shares = np.zeros((len(labels), len(self.names)))
        for k, label in enumerate(labels):
            self._shares[k, self.names.index(label)] = 1
            if has_spans and label[0] == "I":
                self._shares[k, self.names.index("B" + label[1:])] = _START_WITH_INSIDE
        self._moves = np.zeros((len(self.names) + 1, len(self.names)))  # the last row: the start
        if has_spans:
            self._moves[illegal_moves(Vocabulary(self.names), "BIO")[:, :-1]] = -np.inf

    def labels(self, scores: Floats, lengths: list[int]) -> list[list[str]]:
        """`scores` is [tokens, the teacher's labels], for sentences of these lengths."""
        if self._is_plain:
            path = np.argmax(self._shares, axis=1)[scores.argmax(axis=1)]
        else:
            path = self._best_path(scores, lengths)
        labels = np.array(self.names, object)[path]
        return [each.tolist() for each in np.split(labels, np.cumsum(lengths)[:-1])]

    def _best_path(self, scores: Floats, lengths: list[int]) -> Ids:
        odds = np.exp(scores - scores.max(axis=1, keepdims=True), dtype=float)
        emissions = np.log(odds @ self._shares + 1e-30)
        moves, start = self._moves[:-1], self._moves[-1]
        path, _ = viterbi(emissions, moves, start=start, lengths=lengths, threads=1)
        return path
