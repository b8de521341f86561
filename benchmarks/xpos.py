"""The CRF on EWT's 49 XPOS tags. python-crfsuite takes several minutes on them."""

from collections.abc import Iterator
from pathlib import Path

from benchmarks import crf
from benchmarks.measure import Row

PEERS = crf.PEERS


def rows(folder: Path) -> Iterator[Row]:
    return crf.training("xpos", folder / "ours", folder / "theirs")
