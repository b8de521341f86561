"""The dense kernels compared with hmmlearn's compiled ones, on one sentence of random scores."""

import subprocess
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
from hmmlearn import _hmmc

from benchmarks.measure import in_turns, timed, times_of
from benchmarks.rows import Row, rate_row
from fasttag import lattice

PAGE = "docs/lattice.md"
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
        times = times_of(partial(getattr(lattice, name), *scores), peer)
        yield rate_row(f"`{name}`, N = {n}, tokens", TOKENS, *times, "hmmlearn")


def _second_order(n: int) -> Row:
    rng = np.random.default_rng(n)
    start, moves = rng.dirichlet(np.ones(n)), rng.dirichlet(np.ones(n), n)
    emissions, triples = np.log(rng.random((TOKENS, n))), np.log(rng.dirichlet(np.ones(n), (n, n)))
    ours, theirs = times_of(
        partial(lattice.viterbi2, emissions, triples, lengths=[200] * (TOKENS // 200)),
        partial(_hmmc.viterbi, start, moves, emissions),
    )
    as_many_cells = [seconds * n for seconds in theirs]
    return rate_row(
        f"`viterbi2`, N = {n}, cells", TOKENS * n**3, ours, as_many_cells, "hmmlearn, first order"
    )


def _against_peak(folder: Path) -> Iterator[Row]:
    source, program = Path(__file__).with_name("peak.cpp"), folder / "peak"
    subprocess.run(["c++", "-O3", "-march=native", source, "-o", program], check=True)
    rng, n = np.random.default_rng(0), 45
    emissions, lengths = rng.standard_normal((TOKENS, n), np.float32), [200] * (TOKENS // 200)
    for order, decode in {1: lattice.viterbi, 2: lattice.viterbi2}.items():
        moves = rng.standard_normal([n] * (order + 1), np.float32)
        cells, work = TOKENS * moves.size, partial(decode, emissions, moves, lengths=lengths)
        times = in_turns(
            lambda work=work: timed(work)[1],
            lambda cells=cells: cells / float(subprocess.check_output([program])),
        )
        yield rate_row(
            f"`{decode.__name__}` in float32, N = {n}, cells", cells, *times, "the core's peak"
        )


def rows(folder: Path) -> Iterator[Row]:
    for n in (17, 45, 128):
        yield from _first_order(n)
    yield _second_order(45)
    yield from _against_peak(folder)
