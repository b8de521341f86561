"""An HMM whose P(label | the two before it) comes from a decision tree."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from fasttag.corpus.stored import get_sparse, put_sparse
from fasttag.files.model_file import ModelFile, require
from fasttag.files.syntax import written
from fasttag.helpers.arrays import Array, Floats, Ids
from fasttag.helpers.memory import require_memory
from fasttag.helpers.options import check_number
from fasttag.taggers.hmm.emissions import Emissions
from fasttag.taggers.hmm.generative import GenerativeTagger
from fasttag.taggers.tree.growing import LEAF, Tree, grow

_SHOWN_LABELS = 3
# How many tokens' worth of weight a node gives its parent, for each label that it has seen.
_PARENT_WEIGHT = 2.0


@dataclass(kw_only=True, eq=False)
class DecisionTree(GenerativeTagger):
    """A trigram tagger that tells histories apart only where that pays, by tests such as "t-1 is DT".

    min_gain: a test is pruned if it saves fewer bits than this on the whole training corpus.
    add_k, unknown: as for the HMM.
    """

    _kind = "tree"

    min_gain: float = 40

    def __post_init__(self) -> None:
        super().__post_init__()
        check_number("min_gain", self.min_gain)

    @property
    def rules(self) -> str:
        """The tree as indented text, with the likeliest labels at each leaf."""
        names = [*(written(label, ("BORDER",)) for label in self.labels), "BORDER"]
        m, tests, lines, depths = len(names), self._tree.tests.tolist(), [], {-1: -1}
        for node, parent in enumerate(self._tree.parents()):
            is_no = node != parent + 1
            depths[node] = depths[parent] + (not is_no)
            indent, row = "  " * depths[node], np.exp(self._rows[node])
            if tests[node] != LEAF:
                test = f"t-{1 + tests[node] // m} is {names[tests[node] % m]}"
                lines.append(f"{indent}{'elif' if is_no else 'if'} {test}:\n")
                continue
            best = np.argsort(-row, kind="stable")[:_SHOWN_LABELS]
            shares = ", ".join(f"{names[k]} {row[k]:.1%}" for k in best)
            lines.append(f"{indent}{'else: ' * is_no}{shares}\n")
        return "".join(lines)

    def _learn_moves(self, codes: Array, counts: Array) -> dict[str, Any]:
        m = len(self._schema.labels) + 1
        self._use(grow(codes, counts, m, self.min_gain))
        return {"leaves": int((self._tree.tests == LEAF).sum())}

    def _use(self, tree: Tree) -> None:
        m, parents = len(self._schema.labels) + 1, tree.parents()
        require_memory(
            24 * m * (m + len(parents)), f"a tree of {len(parents):,} nodes", "Raise --min-gain."
        )
        shares = tree.counts.to_dense(m, 0).astype(float)
        pending = {-1: [np.arange(m * m)]}  # the histories that reach each node's children
        self._contexts = np.zeros(m * m, np.int32)
        for node, (parent, test) in enumerate(zip(parents, tree.tests.tolist(), strict=True)):
            weight = _PARENT_WEIGHT * max(1, int(np.count_nonzero(shares[node])))
            prior = shares[parent] if node else 1 / m
            shares[node] = (shares[node] + weight * prior) / (shares[node].sum() + weight)
            histories = pending[parent].pop()
            if test == LEAF:
                self._contexts[histories] = node
            else:
                yes = (histories % m if test < m else histories // m) == test % m
                pending[node] = [histories[~yes], histories[yes]]
        self._tree, self._rows = tree, np.log(shares.clip(1e-30)).astype(np.float32)

    def _moves(self) -> tuple[Ids, Floats]:
        return self._contexts, self._rows

    def _put(self, file: ModelFile) -> None:
        file.arrays["tests"] = self._tree.tests
        put_sparse(file, "counts", self._tree.counts)
        self._emissions.put(file)

    def _get(self, file: ModelFile) -> None:
        m = len(self._schema.labels) + 1
        tests = file.ids("tests", 2 * m, None, lowest=LEAF)
        tree = Tree(tests, get_sparse(file, "counts", len(tests), m))
        try:
            tree.parents()
        except ValueError as error:
            require(False, str(error))
        self._use(tree)
        self._emissions = Emissions.get(file, len(self._schema.words), m - 1)
