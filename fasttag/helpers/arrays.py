"""Names for the array types that cross into native code, and arithmetic on offsets."""

from itertools import pairwise
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
Ids: TypeAlias = NDArray[np.int32]
Offsets: TypeAlias = NDArray[np.int64]
Floats: TypeAlias = NDArray[np.float32]
Doubles: TypeAlias = NDArray[np.float64]
Mask: TypeAlias = NDArray[np.bool_]


def offsets_of(lengths: Array) -> Offsets:
    """[0, a, a + b, ...] for the lengths [a, b, ...]."""
    offsets = np.zeros(len(lengths) + 1, np.int64)
    np.cumsum(lengths, out=offsets[1:])
    return offsets


def one_run(length: int) -> Offsets:
    """The offsets that put this many items in one sentence or text."""
    return np.array([0, length], np.int64)


def ranges(firsts: Array, lasts: Array) -> tuple[Offsets, Array]:
    """The numbers of each range [first, last) end to end, and the borders between the ranges."""
    offsets = offsets_of(lasts - firsts)
    return offsets, np.arange(offsets[-1]) + np.repeat(firsts - offsets[:-1], lasts - firsts)


def runs(offsets: Offsets, size: int) -> list[tuple[int, int]]:
    """Cut the items between `offsets` into runs [first, last) that each span about `size`."""
    count = len(offsets) - 1
    if offsets[-1] - offsets[0] <= size:
        return [(0, count)]
    inner = np.searchsorted(offsets, np.arange(offsets[0], offsets[-1], size)[1:]).tolist()
    borders = sorted({0, *inner, count})
    return list(pairwise(borders))


def previous_labels(labels: Ids, offsets: Offsets, border: int) -> tuple[Ids, Ids]:
    """Each token's labels at t-2 and t-1."""
    firsts = offsets[:-1][np.diff(offsets) > 0]
    one = np.roll(labels, 1)
    one[firsts] = border
    two = np.roll(one, 1)
    two[firsts] = border
    return two, one


def trigrams_of(labels: Ids, offsets: Offsets, n: int) -> Array:
    """The code (i·M + j)·M + k, with M = n + 1, of each move and each sentence's end."""
    ended = np.insert(labels, offsets[1:], n)
    two, one = previous_labels(ended, offsets + np.arange(len(offsets)), n)
    return (two.astype(np.int64) * (n + 1) + one) * (n + 1) + ended


def rounded_to_16_bits(weights: Array) -> Floats:
    """A model file then stores them in half the space."""
    return weights.clip(-6e4, 6e4).astype(np.float16).astype(np.float32)


def numbered(codes: Array) -> tuple[Array, Array]:
    """The distinct codes, from 0 up, and each one's place among them. Small ones need no sorting."""
    largest = int(codes.max(initial=0))
    if largest > 4 * len(codes):
        return np.unique(codes, return_inverse=True)
    is_used = np.zeros(largest + 1, bool)
    is_used[codes] = True
    places = np.cumsum(is_used, dtype=np.int32) - np.int32(1)
    return np.flatnonzero(is_used), places.take(codes)


def summed(keys: list[Array], counts: list[Array]) -> tuple[Array, Array]:
    """The distinct keys of all parts, each with the sum of its counts."""
    distinct, where = np.unique(np.concatenate(keys), return_inverse=True)
    return distinct, np.bincount(where, np.concatenate(counts)).astype(np.int64)
