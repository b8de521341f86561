"""Damages a model that has no checksum."""

import warnings

import numpy as np
import pytest

import fasttag


def check_damage(path, sentence, rounds=300):
    """A cut is always an error. A flipped bit is an error, or leaves a model that still tags."""
    data, rng, copy, refused = (
        path.read_bytes(),
        np.random.default_rng(0),
        path.with_name("copy"),
        0,
    )
    for at in [*range(1, 120), *rng.integers(1, len(data), rounds)]:
        copy.write_bytes(data[:at])
        with pytest.raises(fasttag.ModelError):
            fasttag.load(copy)
        copy.write_bytes(data[:at] + bytes([data[at] ^ 1 << rng.integers(8)]) + data[at + 1 :])
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                assert len(fasttag.load(copy).tag(sentence)) == len(sentence)
        except fasttag.FasttagError:
            refused += 1
    assert refused > 10
