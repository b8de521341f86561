"""Cuts sentences of word pieces into windows that an encoder can read, and batches them."""

from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

import numpy as np

from fasttag.helpers import Array


class Window(NamedTuple):
    sentence: int
    pieces: list[int]
    words: Array  # those of the sentence that it labels
    places: Array  # of their first pieces


def windows_of(sentence: int, words: list[list[int]], size: int) -> Iterator[Window]:
    """They overlap, so that each word has an eighth of a window on both sides, if there is text."""
    pieces = list(chain.from_iterable(words))
    firsts = np.cumsum([0, *map(len, words[:-1])])
    margin = size // 8
    start = labelled = 0
    while labelled < len(pieces):
        end = start + size
        labelled_end = len(pieces) if end >= len(pieces) else end - margin
        own = np.arange(*np.searchsorted(firsts, [labelled, labelled_end]))
        if len(own):
            yield Window(sentence, pieces[start:end], own, firsts[own] - start)
        start, labelled = labelled_end - margin, labelled_end


def batches(windows: list[Window], pieces: int) -> list[list[Window]]:
    """Of about so many pieces. A batch's windows are about equally long, so little is padding."""
    found: list[list[Window]] = []
    for window in sorted(windows, key=lambda window: len(window.pieces)):
        if not found or (len(found[-1]) + 1) * len(window.pieces) > pieces:
            found.append([])
        found[-1].append(window)
    return found
