"""The cases of `fasttag bench`, under pytest-benchmark."""

from typing import Any

import pytest

from fasttag import _simd
from fasttag.bench.decoders import (
    DECODERS,
    LABELS,
    LENGTHS,
    USUAL_LABELS,
    USUAL_LENGTH,
    decoder_call,
    sentences,
)

SIZES = sorted({(n, USUAL_LENGTH) for n in LABELS} | {(USUAL_LABELS, tokens) for tokens in LENGTHS})


@pytest.mark.parametrize("simd", list(_simd.USABLE))
@pytest.mark.parametrize("decoder", DECODERS)
@pytest.mark.parametrize(("n", "tokens"), SIZES)
def test_decoder(benchmark: Any, simd: str, decoder: str, n: int, tokens: int) -> None:
    benchmark.group = f"N={n} T={tokens}"
    benchmark.extra_info["tokens"] = total = tokens * sentences(decoder, n, tokens)
    previous = _simd.use(simd)
    try:
        path, _ = benchmark.pedantic(decoder_call(decoder, n, tokens), rounds=3)
    finally:
        _simd.use(previous)
    assert path.size == total
