import numpy as np
import pytest

from fasttag import Corpus, DecisionTree
from fasttag.taggers.tree.growing import gains
from tests.support.data import toy_corpus


def test_gains_are_the_drop_in_entropy():
    counts = np.random.default_rng(0).integers(0, 5, (4, 4, 4)).astype(float)

    def bits(part):
        nexts = part.reshape(-1, 4).sum(0)
        return -sum(n * np.log2(n / nexts.sum()) for n in nexts if n)

    expected = [
        bits(counts) - bits(counts.take(x, axis)) - bits(np.delete(counts, x, axis))
        for axis in (1, 0)
        for x in range(4)
    ]
    i, j, k = counts.nonzero()
    assert gains(np.stack([j, 4 + i]), k, counts[i, j, k], 4) == pytest.approx(expected)


def test_it_asks_about_the_label_two_back_where_that_pays():
    rows = [[first, "M", first.lower()] for first in "AB" * 50]
    tree = DecisionTree().fit(Corpus.from_sentences([[x[0], "x", "y"] for x in rows], rows))
    assert tree.tag_many([["A", "x", "y"], ["B", "x", "y"]]) == rows[:2]
    assert "t-2 is" in tree.rules


def test_pruning_shrinks_the_tree_and_every_row_sums_to_one():
    trees = [DecisionTree(min_gain=gain).fit(toy_corpus()) for gain in (0, 100, 1e9)]
    leaves = [tree.info()["training"]["leaves"] for tree in trees]
    assert leaves[0] > leaves[1] > leaves[2] == 1
    for tree in trees:
        assert np.exp(tree._model.moves[1]).sum(1) == pytest.approx(1, abs=1e-5)


def test_the_command_prints_it(cli, tmp_path):
    tree = DecisionTree().fit(toy_corpus())
    tree.save(tmp_path / "tree")
    assert cli("rules", "show", "tree").stdout == tree.rules
    assert tree.rules.startswith("if t-1 is ")
