"""An HMM whose P(label | the two before it) comes from a decision tree."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from fasttag.files.model_file import ModelFile, as_damage
from fasttag.files.stored import get_sparse, put_sparse
from fasttag.files.syntax import written
from fasttag.helpers import Floats, Ids, require_memory
from fasttag.helpers.options import check_number
from fasttag.taggers.hmm.counts import TagCounts
from fasttag.taggers.hmm.emissions import Emissions
from fasttag.taggers.hmm.generative import GenerativeModel, GenerativeTagger
from fasttag.taggers.model import Schema
from fasttag.taggers.tree.growing import LEAF, Tree, grow

_SHOWN_LABELS = 3
# How many tokens' worth of weight a node gives its parent, for each label that it has seen.
_PARENT_WEIGHT = 2.0


def _table_of(tree: Tree, m: int) -> tuple[Ids, Floats]:
    """Each history's leaf, and each node's smoothed log probabilities."""
    parents = tree.parents()
    size = 24 * m * (m + len(parents))
    require_memory(size, f"a tree of {len(parents):,} nodes", "Raise --min-gain.")
    rows = tree.counts.to_dense(m, 0).astype(float)
    pending = {-1: [np.arange(m * m)]}  # the histories that reach each node's children
    contexts = np.zeros(m * m, np.int32)
    for node, (parent, test) in enumerate(zip(parents, tree.tests.tolist(), strict=True)):
        weight = _PARENT_WEIGHT * max(1, int(np.count_nonzero(rows[node])))
        prior = rows[parent] if node else 1 / m
        rows[node] = (rows[node] + weight * prior) / (rows[node].sum() + weight)
        histories = pending[parent].pop()
        if test == LEAF:
            contexts[histories] = node
        else:
            yes = (histories % m if test < m else histories // m) == test % m
            pending[node] = [histories[~yes], histories[yes]]
    return contexts, np.log(rows.clip(1e-30)).astype(np.float32)


@dataclass(frozen=True, eq=False)
class TreeModel(GenerativeModel):
    tree: Tree
    contexts: Ids
    rows: Floats

    @property
    def moves(self) -> tuple[Ids, Floats]:
        return self.contexts, self.rows

    def write_to(self, file: ModelFile) -> None:
        file.arrays["tests"] = self.tree.tests
        put_sparse(file, "counts", self.tree.counts)
        self.emissions.put(file)

    @classmethod
    def read_from(cls, file: ModelFile, schema: Schema) -> TreeModel:
        m = len(schema.labels) + 1
        tests = file.ids("tests", 2 * m, None, lowest=LEAF)
        tree = Tree(tests, get_sparse(file, "counts", len(tests), m))
        with as_damage(ValueError):
            tree.parents()
        return cls(schema, Emissions.get(file, len(schema.words), m - 1), tree, *_table_of(tree, m))


@dataclass(kw_only=True, eq=False)
class DecisionTree(GenerativeTagger[TreeModel]):
    """A trigram HMM whose transitions come from a tree of tests, such as "t-1 is DT".

    Args:
        min_gain: A test is pruned if it saves fewer bits than this on the whole training corpus.
        add_k: Added to the count of each known word with each label.
        unknown: How other words are scored: "suffixes", "hapax" or "uniform".

    Raises:
        FasttagError: If an option is out of range.

    Example:
        >>> import fasttag
        >>> words = [["the", "dog", "barks"], ["a", "cat", "sleeps"]]
        >>> corpus = fasttag.Corpus.from_sentences(words, [["DET", "NOUN", "VERB"]] * 2)
        >>> fasttag.DecisionTree().fit(corpus).tag(["the", "cat", "barks"])
        ['DET', 'NOUN', 'VERB']
    """

    _kind = "tree"
    _read_model = TreeModel.read_from

    min_gain: float = 40

    def __post_init__(self) -> None:
        super().__post_init__()
        check_number("min_gain", self.min_gain)

    @property
    def rules(self) -> str:
        """The tree as indented text, with the likeliest labels at each leaf.

        Example:
            >>> import fasttag
            >>> words = [["the", "dog", "barks"], ["a", "cat", "sleeps"]]
            >>> corpus = fasttag.Corpus.from_sentences(words, [["DET", "NOUN", "VERB"]] * 2)
            >>> fasttag.DecisionTree(min_gain=1).fit(corpus).rules.splitlines()[:2]
            ['if t-2 is BORDER:', '  if t-1 is DET:']
        """
        names = [*(written(label, ("BORDER",)) for label in self.labels), "BORDER"]
        m, tests, lines, depths = len(names), self._model.tree.tests.tolist(), [], {-1: -1}
        for node, parent in enumerate(self._model.tree.parents()):
            is_no = node != parent + 1
            depths[node] = depths[parent] + (not is_no)
            indent, row = "  " * depths[node], np.exp(self._model.rows[node])
            if tests[node] != LEAF:
                test = f"t-{1 + tests[node] // m} is {names[tests[node] % m]}"
                lines.append(f"{indent}{'elif' if is_no else 'if'} {test}:\n")
                continue
            best = np.argsort(-row, kind="stable")[:_SHOWN_LABELS]
            shares = ", ".join(f"{names[k]} {row[k]:.1%}" for k in best)
            lines.append(f"{indent}{'else: ' * is_no}{shares}\n")
        return "".join(lines)

    def _with_moves(self, schema: Schema, emissions: Emissions, counts: TagCounts) -> TreeModel:
        m = len(schema.labels) + 1
        tree = grow(counts.codes, counts.trigrams, m, self.min_gain)
        schema = schema.reporting(leaves=int((tree.tests == LEAF).sum()))
        return TreeModel(schema, emissions, tree, *_table_of(tree, m))
