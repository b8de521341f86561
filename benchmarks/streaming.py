"""`fasttag tag` on large files: threads and memory."""

import filecmp
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np

import fasttag
from benchmarks.measure import FASTTAG, SLOW_RUNS, command, in_turns, seconds_in
from benchmarks.rows import Row, growth_row, time_row
from benchmarks.tagging import read, write_shuffled

PEERS: list[str] = []


def _write_new_words(path: Path, millions: int) -> None:
    """Words of seven letters, no two alike, twenty a line."""
    with path.open("wb") as file:
        for first in range(0, millions * 1_000_000, 1_000_000):
            numbers = np.arange(first, first + 1_000_000) * 1_000_003 % 26**7
            letters = np.full((len(numbers), 8), ord(" "), np.uint8)
            letters[:, :7] = ord("a") + numbers[:, None] // 26 ** np.arange(7) % 26
            letters[19::20, 7] = ord("\n")
            file.write(letters.tobytes())


def _threads(name: str, tag: list[object], folder: Path) -> Row:
    sides = (partial(command, *tag, f"-j{j}", output=folder / j) for j in "12")
    one, two = map(seconds_in, in_turns(*sides, runs=SLOW_RUNS))
    if not filecmp.cmp(folder / "1", folder / "2", shallow=False):
        raise SystemExit("two threads gave other output than one")
    return time_row(f"{name}, 300 MB on two threads, same output", two, one, "one thread")


def rows(folder: Path) -> Iterator[Row]:
    models = {"Linear CRF": folder / "linear", "Hidden layer": folder / "hidden"}
    for path, hidden in zip(models.values(), [None, 64], strict=True):
        fasttag.CRF(hidden=hidden).fit(read("ewt", "train")).save(path)
    tags = {name: [*FASTTAG, "tag", "-m", x, "--format", "tokens"] for name, x in models.items()}
    write_shuffled(folder / "text", 300_000_000)
    for name, tag in tags.items():
        yield _threads(name, [*tag, folder / "text"], folder)
    _write_new_words(folder / "few", 10)
    _write_new_words(folder / "text", 100)
    for name, tag in tags.items():
        few, many = (command(*tag, folder / x, "-j2")[1] for x in ("few", "text"))
        what = f"{name}, peak memory on 100 M new words"
        yield growth_row(what, [many], [few], "on 10 M", "MB")
