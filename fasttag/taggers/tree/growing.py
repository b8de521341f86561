"""Grows a binary tree of tests on the two labels before a token (Schmid 1994)."""

from typing import NamedTuple

import numpy as np

from fasttag.helpers import Array, Ids, Sparse

LEAF = -1


class Tree(NamedTuple):
    """Nodes in preorder, "yes" before "no". With M labels, the border included, the test j asks
    whether t-1 is j, and M + i whether t-2 is i."""

    tests: Ids
    counts: Sparse  # of the next label, at each node

    def parents(self) -> list[int]:
        """Raises ValueError if the tests do not form one tree."""
        parents, waiting = [], [-1]
        for node, test in enumerate(self.tests.tolist()):
            if not waiting:
                break
            parents.append(waiting.pop())
            waiting += [node, node] * (test != LEAF)
        if waiting or len(parents) < len(self.tests):
            raise ValueError("the tests do not form a tree")
        return parents


def _x_log_x(x: Array) -> Array:
    return x * np.log2(np.maximum(x, 1))


def gains(tests: Array, labels: Array, counts: Array, m: int) -> Array:
    """For each of the 2·M tests, the bits that it saves over all these tokens.

    `tests` [2, trigrams] has the two tests that each trigram passes.
    """
    totals = np.bincount(labels, counts, m)
    cells, inverse = np.unique((tests * m + labels).ravel(), return_inverse=True)
    yes, (test, label) = np.bincount(inverse, np.tile(counts, 2)), np.divmod(cells, m)

    def parted(part: Array, whole: Array) -> Array:
        return _x_log_x(part) + _x_log_x(whole - part) - _x_log_x(whole)

    by_label = np.bincount(test, parted(yes, totals[label]), 2 * m)
    return by_label - parted(np.bincount(test, yes, 2 * m), totals.sum())


def grow(codes: Array, counts: Array, m: int, least_gain: float) -> Tree:
    """From distinct trigrams. Pruning drops a test that gains too little, unless one under it stays."""
    passed, labels = np.stack([codes // m % m, m + codes // (m * m)]), codes % m
    tests: list[int] = []
    members: list[Array] = []
    # A node's members, to be split; or the node and its gain, once all that is under it has grown.
    agenda: list[Array | tuple[int, float]] = [np.arange(len(codes))]
    while agenda:
        if isinstance(own := agenda.pop(), tuple):
            node, gain = own
            if gain < least_gain and len(tests) == node + 3:
                tests[node:], members[node:] = [LEAF], [members[node]]
            continue
        by_test = gains(passed[:, own], labels[own], counts[own], m)
        best = int(by_test.argmax())
        splits = by_test[best] > max(least_gain / 2, 1e-6)
        tests.append(best if splits else LEAF)
        members.append(own)
        if splits:
            yes = passed[best // m, own] == best
            agenda += [(len(tests) - 1, by_test[best]), own[~yes], own[yes]]
    nexts = [np.bincount(labels[own], counts[own], m) for own in members]
    return Tree(np.array(tests, np.int32), Sparse.from_dense(np.array(nexts)))
