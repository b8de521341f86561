"""The cases of `fasttag bench`, under pytest-benchmark."""

from typing import Any

import pytest

from fasttag.bench.decoders import (
    DECODERS,
    LABELS,
    LENGTHS,
    USUAL_LABELS,
    USUAL_LENGTH,
    decoder_call,
    sentences,
)
from fasttag.helpers import simd as instruction_sets

SIZES = sorted({(n, USUAL_LENGTH) for n in LABELS} | {(USUAL_LABELS, tokens) for tokens in LENGTHS})


@pytest.mark.parametrize("simd", list(instruction_sets.USABLE))
@pytest.mark.parametrize("decoder", DECODERS)
@pytest.mark.parametrize(("n", "tokens"), SIZES)
def test_decoder(benchmark: Any, simd: str, decoder: str, n: int, tokens: int) -> None:
    benchmark.group = f"N={n} T={tokens}"
    benchmark.extra_info["tokens"] = total = tokens * sentences(decoder, n, tokens)
    previous = instruction_sets.use(simd)
    try:
        path, _ = benchmark.pedantic(decoder_call(decoder, n, tokens), rounds=3)
    finally:
        instruction_sets.use(previous)
    assert path.size == total
