"""The decoders against each other, and every tagger's accuracy against its speed."""

from collections.abc import Iterator
from pathlib import Path

from benchmarks.measure import FASTTAG, command
from benchmarks.rows import Row
from scripts.corpora import ROOT, corpus_file

PEERS: list[str] = []


def rows(folder: Path) -> Iterator[Row]:
    corpora = ["--train", corpus_file("ewt", "train"), "--test", corpus_file("ewt", "test")]
    command(*FASTTAG, "bench", *corpora, "--label", "xpos", "-q", "--plots", ROOT / "docs/plots")
    yield from ()
