"""A short, seeded run of each fuzzer, and all that the long runs have found."""

import random
from pathlib import Path

import pytest

from tests.fuzz.targets import TARGETS, attempt

FINDS = sorted(Path(__file__).with_name("finds").glob("*"))


def mutated(data, rng):
    for _ in range(rng.choice([1, 1, 2, 5])):
        at, other = rng.randrange(len(data) + 1), rng.randrange(len(data) + 1)
        new = rng.choice(
            [
                b"",
                rng.randbytes(1),
                rng.choice(b'0-9\t\n ",/[]{}%\\').to_bytes(1, "big"),
                data[other : other + rng.randrange(12)],
            ]
        )
        data = data[:at] + new + data[at + rng.choice([0, 1, len(new), len(new)]) :]
    return data


@pytest.mark.parametrize("name", TARGETS)
@pytest.mark.slow
def test_damage_is_refused_or_harmless(name, tmp_path):
    rng, seeds = random.Random(0), TARGETS[name].seeds(tmp_path)
    assert seeds
    for _ in range(40 if name == "workbooks" else 400):
        attempt(name, mutated(rng.choice(seeds), rng), tmp_path)


@pytest.mark.parametrize("path", FINDS, ids=lambda path: path.name)
def test_what_once_failed(path, tmp_path):
    attempt(path.name.partition("-")[0], path.read_bytes(), tmp_path)
