"""What the commands do when they are killed, interrupted, or given far more than usual."""

import random
import signal
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from benchmarks.measure import FASTTAG, Usage, command, unpacked
from benchmarks.rows import Row, growth_row
from tests.test_safety import LONG_CALLS, PRELUDE

PEERS: list[str] = []
KILLS = 40


def _killed(folder: Path) -> Iterator[Row]:
    corpus, output, rng = unpacked("ewt", "dev", folder), folder / "output", random.Random(0)
    for name, more in {"train": [], "tag": [corpus] * 20}.items():
        words = [*FASTTAG, name, corpus, *more, "-qo", output]
        seconds, _ = command(*words)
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


def _one_sentence(path: Path, tokens: int) -> Path:
    """Each token is another number, in letters."""
    text = np.full((tokens, 7), ord(" "), np.uint8)
    text[:, :6] = ord("a") + np.arange(tokens)[:, None] // 26 ** np.arange(6) % 26
    path.write_bytes(text.tobytes())
    return path


def _growth(what: str, small: Usage, large: Usage) -> Iterator[Row]:
    yield growth_row(f"{what}: time", [large.seconds], [small.seconds], "a tenth", "s")
    yield growth_row("Its peak memory", [large.megabytes], [small.megabytes], "a tenth", "MB")


def rows(folder: Path) -> Iterator[Row]:
    yield from _killed(folder)
    yield _interrupted()
    tag = [*FASTTAG, "tag", "-m", "en-upos", "--format", "tokens"]
    usages = (command(*tag, _one_sentence(folder / "words", n)) for n in (200_000, 2_000_000))
    yield from _growth("`tag` on one sentence of 2 million tokens", *usages)
    corpus = unpacked("ewt", "train", folder)
    trainings = (
        command(*FASTTAG, "train", *[corpus] * n, "-qo", folder / "model") for n in (1, 10)
    )
    yield from _growth("`train` on EWT ten times over", *trainings)
