"""Combines a CRF's scores with other labellings of the same text."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from fasttag.corpus import Batch, Column
from fasttag.corpus.spans import recoded
from fasttag.helpers import Array
from fasttag.lattice.dense import DenseLattice
from fasttag.taggers.crf.model import CRFModel
from fasttag.taggers.decoding import Decoding, Search


class Opinion(NamedTuple):
    labels: Column
    weights: Array  # for each token, what its label adds to the model's score


def swayed(model: CRFModel, batch: Batch, opinions: list[Opinion]) -> Batch:
    states = [
        recoded(x.labels, batch.offsets, "BIOES").ids_in(model.states.names) for x in opinions
    ]

    def lattices() -> Iterator[DenseLattice]:
        first = 0
        for lattice in model.lattices(batch):
            scores = lattice.emissions.copy()
            tokens = np.arange(first, first + len(scores))
            for ids, opinion in zip(states, opinions, strict=True):
                scores[tokens - first, ids[tokens]] += opinion.weights[tokens]
            first += len(scores)
            yield DenseLattice(scores, lattice.offsets, lattice.transitions)

    return model.labelled(batch, Decoding(lattices(), Search(), model.states, model.illegal).best())
