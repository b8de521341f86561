"""`fasttag tag` on large files: threads and memory."""

import filecmp
from collections.abc import Iterator
from pathlib import Path

from benchmarks.measure import FASTTAG, Row, command, ratio, time_row
from benchmarks.tagging import write_shuffled

PEERS: list[str] = []


def rows(folder: Path) -> Iterator[Row]:
    text, tag = folder / "text", [*FASTTAG, "tag", "-m", "en-upos", "--format", "tokens"]
    write_shuffled(text, 100_000_000)
    one, _ = command(*tag, text, "-j1", output=folder / "1", repeat=3)
    two, memory = command(*tag, text, "-j2", output=folder / "2", repeat=3)
    if not filecmp.cmp(folder / "1", folder / "2", shallow=False):
        raise SystemExit("two threads gave other output than one")
    yield time_row("100 MB on two threads, same output", two, one, "one thread")
    write_shuffled(text, 1_000_000_000)
    _, more = command(*tag, text, "-j2")
    yield Row(
        "Peak memory on 1 GB", f"{more:.0f} MB", f"on 100 MB {memory:.0f} MB", ratio(more / memory)
    )
