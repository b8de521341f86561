"""The dense kernels beside hmmlearn's compiled ones, on one sentence of random scores."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
from hmmlearn import _hmmc

from benchmarks.measure import Row, rate_row, timed
from fasttag import lattice

PEERS = ["hmmlearn"]
TOKENS = 20_000


def _first_order(n: int) -> Iterator[Row]:
    rng = np.random.default_rng(n)
    start, moves = rng.dirichlet(np.ones(n)), rng.dirichlet(np.ones(n), n)
    emissions = rng.random((TOKENS, n))
    scores = np.log(emissions), np.log(moves), np.log(start)

    def both_passes() -> None:
        scales = _hmmc.forward_scaling(start, moves, emissions)[2]
        _hmmc.backward_scaling(start, moves, emissions, scales)

    for name, peer in [
        ("viterbi", lambda: _hmmc.viterbi(start, moves, scores[0])),
        ("forward_backward", both_passes),
    ]:
        ours = timed(lambda name=name: getattr(lattice, name)(*scores), repeat=7)[1]
        yield rate_row(f"`{name}`, N = {n}, tokens", TOKENS, ours, timed(peer, 7)[1], "hmmlearn")


def _second_order(n: int) -> Row:
    rng = np.random.default_rng(n)
    start, moves = rng.dirichlet(np.ones(n)), rng.dirichlet(np.ones(n), n)
    emissions, triples = np.log(rng.random((TOKENS, n))), np.log(rng.dirichlet(np.ones(n), (n, n)))
    ours = timed(lambda: lattice.viterbi2(emissions, triples, lengths=[200] * (TOKENS // 200)), 3)[
        1
    ]
    theirs = timed(lambda: _hmmc.viterbi(start, moves, emissions), 7)[1]
    return rate_row(
        f"`viterbi2`, N = {n}, cells", TOKENS * n**3, ours, theirs * n, "hmmlearn, first order"
    )


def rows(folder: Path) -> Iterator[Row]:
    for n in (17, 45, 128):
        yield from _first_order(n)
    yield _second_order(45)
