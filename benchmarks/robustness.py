"""What the commands do when they are killed, interrupted, or given far more than usual."""

import random
import signal
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from benchmarks.measure import FASTTAG, Row, command, ratio, unpacked
from tests.test_safety import LONG_CALLS, PRELUDE

PEERS: list[str] = []
KILLS = 40


def _killed(folder: Path) -> Iterator[Row]:
    corpus, output, rng = unpacked("ewt", "dev", folder), folder / "output", random.Random(0)
    for name, more in {"train": [], "tag": [corpus] * 20}.items():
        words = [*FASTTAG, name, corpus, *more, "-qo", output]
        seconds, _ = command(*words, repeat=2)
        kinds, found = {output.read_bytes(): "new", b"old": "old"}, []
        for _ in range(KILLS):
            output.write_bytes(b"old")
            with subprocess.Popen(words) as process:
                time.sleep(seconds * rng.uniform(0.4, 1.2))
                process.kill()
            found.append(kinds.get(output.read_bytes(), "broken"))
        yield Row(
            f"`{name} -o`, killed at random",
            ", ".join(f"{found.count(x)} {x}" for x in ("old", "new", "broken")),
        )


def _interrupted() -> Row:
    waits = []
    for call in LONG_CALLS.values():
        words = [
            sys.executable,
            "-c",
            f"import signal; signal.signal(2, signal.default_int_handler){PRELUDE}{call}",
        ]
        with subprocess.Popen(words, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
            process.stdout.readline()
            time.sleep(4)
            start = time.perf_counter()
            process.send_signal(signal.SIGINT)
        waits.append(time.perf_counter() - start)
    return Row("From Ctrl-C in a kernel to the end of the process, at most", f"{max(waits):.2f} s")


def _new_words(path: Path, tokens: int, length: int) -> Path:
    """Each is another number, in letters."""
    with path.open("wb") as file:
        for first in range(0, tokens, 1_000_000):
            numbers = np.arange(first, min(tokens, first + 1_000_000))
            text = np.full((len(numbers), 7), ord(" "), np.uint8)
            text[:, :6] = ord("a") + numbers[:, None] // 26 ** np.arange(6) % 26
            text[(numbers + 1) % length == 0, 6] = ord("\n")
            file.write(text.tobytes())
    return path


def _growth(what: str, small: tuple[float, float], large: tuple[float, float]) -> Iterator[Row]:
    for k, unit in enumerate(["s", "MB"]):
        yield Row(
            what,
            f"{large[k]:,.1f} {unit}",
            f"a tenth: {small[k]:,.1f} {unit}",
            ratio(large[k] / small[k]),
        )


def rows(folder: Path) -> Iterator[Row]:
    yield from _killed(folder)
    yield _interrupted()
    for what, (tokens, length) in {
        "`tag` on 100 million ever-new words": (100_000_000, 20),
        "`tag` on one sentence of 2 million": (2_000_000, 10**9),
    }.items():
        tag = [*FASTTAG, "tag", "-m", "en-upos", "--format", "tokens"]
        yield from _growth(
            what,
            *(
                command(*tag, _new_words(folder / "words", n, length))
                for n in (tokens // 10, tokens)
            ),
        )
    corpus = unpacked("ewt", "train", folder)
    trainings = (
        command(*FASTTAG, "train", *[corpus] * n, "-qo", folder / "model") for n in (1, 10)
    )
    yield from _growth("`train` on EWT ten times over", *trainings)
