"""Words as edges between positions, and the best paths through them."""

from typing import NamedTuple

import numpy as np

from fasttag.files.ngram_tables import Tables
from fasttag.helpers import Array, Doubles, Offsets, offsets_of
from fasttag.helpers.options import check_choice, check_count


class Paths(NamedTuple):
    """Path p takes edges[offsets[p]:offsets[p + 1]]. A sentence's best path comes first."""

    sentences: Offsets
    offsets: Offsets
    edges: Offsets
    scores: Doubles


class WordGraph(NamedTuple):
    """No edge crosses the border of a sentence. Its score, at most 0, is added to the model's."""

    offsets: Offsets
    starts: Array
    ends: Array
    words: Array
    scores: Array

    def paths(self, model: Tables, count: int = 1, search: str = "viterbi", beam: int = 0) -> Paths:
        check_count("the number of paths", count, 1, 100_000)
        check_choice("search", search, ["viterbi", "dijkstra"])
        order = np.argsort(self.starts, kind="stable")
        firsts = offsets_of(np.bincount(self.starts, minlength=self.offsets[-1]))
        edges = (
            self.ends[order].astype(np.int64),
            self.words[order].astype(np.int32),
            self.scores[order].astype(np.float32),
        )
        found = Paths(
            *model.machine.paths(self.offsets, firsts, *edges, count, beam, search == "dijkstra")
        )
        return found._replace(edges=order[found.edges])
