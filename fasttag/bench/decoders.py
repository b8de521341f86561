"""How each decoder's time grows with the number of labels N and of tokens T."""

import timeit
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from fasttag.helpers import simd
from fasttag.lattice import Beam
from fasttag.lattice.dense import DenseLattice
from fasttag.lattice.general import general_trellis


class Decoder(NamedTuple):
    order: int
    width: int  # of its beam; 0 for none
    description: str


DECODERS = {
    "viterbi": Decoder(1, 0, "exact search, first order, O(N²T)"),
    "viterbi2": Decoder(2, 0, "exact search, second order, O(N³T)"),
    "beam 8": Decoder(1, 8, "beam of 8 states, first order, O(8NT)"),
    "beam2 8": Decoder(2, 8, "beam of 8 states, second order, O(8NT)"),
}
LABELS = [4, 8, 16, 32, 64, 128, 256]
LENGTHS = [50, 200, 800, 3200]
USUAL_LABELS, USUAL_LENGTH = 32, 200


class Timing(NamedTuple):
    simd: str
    decoder: str
    labels: int
    tokens: int
    seconds: float


def shortest_time(work: Callable[[], object], budget: float = 0.05) -> float:
    first = timeit.timeit(work, number=1)
    return min(first, *timeit.repeat(work, number=1, repeat=int(np.clip(budget / first, 1, 50))))


def decoder_call(decoder: str, n: int, tokens: int) -> Callable[[], object]:
    """On random scores, checked beforehand. Small cases get many sentences, to hide the call."""
    (order, width, _), rng = DECODERS[decoder], np.random.default_rng(n)
    lengths = [tokens] * sentences(decoder, n, tokens)
    emissions = rng.standard_normal((sum(lengths), n), np.float32)
    moves = rng.standard_normal((n,) * (order + 1))
    trellis, _ = general_trellis(emissions, moves, order, None, None, lengths)
    if width:
        return partial(trellis.best_paths, 1, Beam(width=width))
    return (trellis if order == 2 else DenseLattice(emissions, trellis.offsets, moves)).viterbi


def sentences(decoder: str, n: int, tokens: int) -> int:
    return 4 if decoder == "viterbi2" and n > 16 else max(1, 4000 // tokens)


def time_decoders(sets: Iterable[str], most_labels: int) -> Iterator[Timing]:
    """Each time is for one sentence."""
    sizes = {(n, USUAL_LENGTH) for n in LABELS if n <= most_labels}
    sizes |= {(min(USUAL_LABELS, max(sizes)[0]), tokens) for tokens in LENGTHS}
    for decoder in DECODERS:
        for n, tokens in sorted(sizes):
            call = decoder_call(decoder, n, tokens)
            for name in sets:
                previous = simd.use(name)
                try:
                    seconds = shortest_time(call) / sentences(decoder, n, tokens)
                finally:
                    simd.use(previous)
                yield Timing(name, decoder, n, tokens, seconds)


class Growth(NamedTuple):
    """time ∝ N^labels · T^tokens"""

    simd: str
    decoder: str
    labels: float
    tokens: float


def fit_exponents(timings: list[Timing]) -> Iterator[Growth]:
    """N's comes from the four largest sizes: below a few vectors' width, time hardly grows."""
    for key in dict.fromkeys(timing[:2] for timing in timings):
        own = [timing for timing in timings if timing[:2] == key]
        by_labels = [(x.labels, x.seconds) for x in own if x.tokens == USUAL_LENGTH][-4:]
        varied = next(x.labels for x in own if x.tokens != USUAL_LENGTH)
        by_tokens = [(x.tokens, x.seconds) for x in own if x.labels == varied]
        slopes = (np.polyfit(x, y, 1)[0] for x, y in (np.log(by_labels).T, np.log(by_tokens).T))
        yield Growth(*key, *map(float, slopes))
