"""The dense kernels beside hmmlearn's compiled ones, on one sentence of random scores."""

import subprocess
from collections.abc import Iterator
from functools import partial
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


def _against_peak(folder: Path) -> Iterator[Row]:
    source, program = Path(__file__).with_name("peak.cpp"), folder / "peak"
    subprocess.run(["c++", "-O3", "-march=native", source, "-o", program], check=True)
    peak, rng, n = float(subprocess.check_output([program])), np.random.default_rng(0), 45
    emissions, lengths = rng.standard_normal((TOKENS, n), np.float32), [200] * (TOKENS // 200)
    for order, decode in {1: lattice.viterbi, 2: lattice.viterbi2}.items():
        moves = rng.standard_normal([n] * (order + 1), np.float32)
        _, seconds = timed(partial(decode, emissions, moves, lengths=lengths), 15)
        cells = TOKENS * moves.size
        row = rate_row(f"`{decode.__name__}`, N = {n}, cells", cells, seconds, cells / peak, "peak")
        yield row._replace(ratio=f"{cells / seconds / peak:.0%}")


def rows(folder: Path) -> Iterator[Row]:
    for n in (17, 45, 128):
        yield from _first_order(n)
    yield _second_order(45)
    yield from _against_peak(folder)
