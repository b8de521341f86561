"""`fasttag tag` on large files: threads and memory."""

import filecmp
import random
from collections.abc import Iterator
from pathlib import Path

from benchmarks.measure import FASTTAG, Row, command, ratio, time_row
from benchmarks.tagging import read

PEERS: list[str] = []


def _write_text(path: Path, size: int) -> None:
    """The sentences of Brown and EWT, shuffled anew each time they run out."""
    corpora = [read(name, part) for name in ("brown", "ewt") for part in ("train", "test")]
    lines = [" ".join(words) + "\n" for corpus in corpora for words in corpus.words()]
    rng = random.Random(0)
    with path.open("wb") as file:
        while file.tell() < size:
            rng.shuffle(lines)
            file.write("".join(lines).encode())


def rows(folder: Path) -> Iterator[Row]:
    text, tag = folder / "text", [*FASTTAG, "tag", "-m", "en-upos", "--format", "tokens"]
    _write_text(text, 100_000_000)
    one, _ = command(*tag, text, "-j1", output=folder / "1", repeat=3)
    two, memory = command(*tag, text, "-j2", output=folder / "2", repeat=3)
    if not filecmp.cmp(folder / "1", folder / "2", shallow=False):
        raise SystemExit("two threads gave other output than one")
    yield time_row("100 MB on two threads, same output", two, one, "one thread")
    _write_text(text, 1_000_000_000)
    _, more = command(*tag, text, "-j2")
    yield Row(
        "Peak memory on 1 GB", f"{more:.0f} MB", f"on 100 MB {memory:.0f} MB", ratio(more / memory)
    )
