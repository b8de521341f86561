"""The order in which a stochastic trainer visits the sentences."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from fasttag.helpers import Offsets, offsets_of, runs
from fasttag.optim.problem import Problem

_CELLS_PER_CALL = 1 << 25


class Slice(NamedTuple):
    """The sentences for one native call. `start` and `end` are in epochs."""

    order: Offsets
    start: float
    end: float
    seed: int

    @property
    def ends_epoch(self) -> bool:
        return self.end.is_integer()


def slices(problem: Problem, epochs: int, seed: int, tokens: int | None = None) -> Iterator[Slice]:
    """Shuffled anew for each epoch. A resumed run gets the slices that the first would have."""
    # RandomState's stream, unlike Generator's, is the same in every NumPy.
    random, lengths = np.random.RandomState(seed), np.diff(problem.data.offsets)
    size = tokens or max(1, _CELLS_PER_CALL // (len(problem.start.transitions) + 20) ** 2)
    for epoch in range(epochs):
        order = random.permutation(len(lengths)).astype(np.int64)
        for first, last in runs(offsets_of(lengths[order]), size):
            draw = int(random.randint(2**62, dtype=np.int64))
            if epoch >= problem.epochs_done:
                yield Slice(
                    order[first:last], epoch + first / len(order), epoch + last / len(order), draw
                )
