"""Timing and limits. The sides of a comparison get the same number of runs, in turns."""

import gc
import gzip
import multiprocessing
import os
import resource
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from scripts.corpora import corpus_file

RUNS = 5
SLOW_RUNS = 3  # where a run of either side takes more than a few seconds
MOST_SECONDS = 5400
MOST_BYTES = 12 << 30
FASTTAG = [sys.executable, "-m", "fasttag"]

# A child's peak memory starts at its parent's, so a command is started from a small process.
_LAUNCHER = """
import resource, subprocess, sys, time
output = open(sys.argv[1], "wb")  # dropping an earlier run's output is not the command's work
start = time.perf_counter()
subprocess.run(sys.argv[2:], stdout=output, check=True)
print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""


Result = TypeVar("Result")


class Usage(NamedTuple):
    seconds: float
    megabytes: float  # at the peak


def _limit() -> None:
    resource.setrlimit(resource.RLIMIT_AS, (MOST_BYTES, MOST_BYTES))
    resource.setrlimit(resource.RLIMIT_CPU, (MOST_SECONDS, MOST_SECONDS))


def timed(work: Callable[[], Result]) -> tuple[Result, float]:
    gc.collect()
    start = time.perf_counter()
    result = work()
    return result, time.perf_counter() - start


def in_turns(*sides: Callable[[], Result], runs: int = RUNS) -> list[list[Result]]:
    """Each side's results. Taking turns spreads a slow spell of the machine over all sides."""
    turns = [[side() for side in sides] for _ in range(runs)]
    return [list(results) for results in zip(*turns, strict=True)]


def times_of(*works: Callable[[], object], runs: int = RUNS) -> list[list[float]]:
    """Each side's seconds, in this process."""
    return in_turns(*(lambda work=work: timed(work)[1] for work in works), runs=runs)


def fresh_times_of(
    *preparations: Callable[[], Callable[[], object]], runs: int = RUNS
) -> list[list[float]]:
    """Each run is a new process under the limits. It prepares its work, and only the work is timed."""

    def side(prepare: Callable[[], Callable[[], object]]) -> Callable[[], float]:
        return lambda: limited(lambda: timed(prepare())[1])

    return in_turns(*map(side, preparations), runs=runs)


def limited(work: Callable[[], Any]) -> Any:
    """Run it in a child process, under the limits on time and memory."""
    context = multiprocessing.get_context("fork")
    receiver, sender = context.Pipe(duplex=False)
    child = context.Process(target=lambda: (_limit(), sender.send(work())))
    child.start()
    sender.close()
    result = receiver.recv()
    child.join()
    return result


def command(*words: object, output: object = "/dev/null") -> Usage:
    """Of the whole process."""
    launch = [sys.executable, "-c", _LAUNCHER, *map(str, (output, *words))]
    # Without cached bytecode, every run would compile its libraries anew.
    environment = os.environ | {"PYTHONDONTWRITEBYTECODE": ""}
    printed = subprocess.check_output(launch, env=environment, preexec_fn=_limit)
    seconds, kilobytes = printed.split()
    return Usage(float(seconds), int(kilobytes) * 1024 / 1e6)


def usages_of(*commands: Sequence[object], runs: int = RUNS) -> list[list[Usage]]:
    return in_turns(*(lambda words=words: command(*words) for words in commands), runs=runs)


def seconds_in(usages: list[Usage]) -> list[float]:
    return [usage.seconds for usage in usages]


def megabytes_in(usages: list[Usage]) -> list[float]:
    return [usage.megabytes for usage in usages]


def unpacked(name: str, part: str, folder: Path) -> Path:
    source = corpus_file(name, part)
    target = folder / f"{name}-{source.stem}"
    target.write_bytes(gzip.decompress(source.read_bytes()))
    return target
