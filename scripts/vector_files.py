"""Writes the vectors that a student starts from."""

from collections.abc import Sequence
from pathlib import Path

from fasttag.files.writing import atomic_output
from fasttag.helpers import Array


def write_vectors(path: Path, words: Sequence[str], table: Array) -> None:
    """In word2vec's binary format."""
    with atomic_output(path) as file:
        file.write(b"%d %d\n" % table.shape)
        for word, vector in zip(words, table, strict=True):
            file.write(word.encode() + b" " + vector.astype("<f4").tobytes())
