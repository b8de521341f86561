"""Timing, limits, and the rows of a table."""

import gc
import gzip
import multiprocessing
import resource
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

from scripts.corpora import corpus_file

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


class Row(NamedTuple):
    what: str
    ours: str
    theirs: str = ""
    ratio: str = ""


def _limit() -> None:
    resource.setrlimit(resource.RLIMIT_AS, (MOST_BYTES, MOST_BYTES))
    resource.setrlimit(resource.RLIMIT_CPU, (MOST_SECONDS, MOST_SECONDS))


def timed(work: Callable[[], Any], repeat: int = 1) -> tuple[Any, float]:
    """The result, and the shortest time in seconds."""
    times = []
    for _ in range(repeat):
        result = None
        gc.collect()
        start = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - start)
    return result, min(times)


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


def command(*words: object, output: object = "/dev/null", repeat: int = 1) -> tuple[float, float]:
    """A whole process's shortest time in seconds, and its peak memory in MB."""
    launch = [sys.executable, "-c", _LAUNCHER, *map(str, (output, *words))]
    runs = [subprocess.check_output(launch, preexec_fn=_limit).split() for _ in range(repeat)]
    return min(float(run[0]) for run in runs), max(int(run[1]) for run in runs) * 1024 / 1e6


def unpacked(name: str, part: str, folder: Path) -> Path:
    source = corpus_file(name, part)
    target = folder / f"{name}-{source.stem}"
    target.write_bytes(gzip.decompress(source.read_bytes()))
    return target


def ratio(value: float) -> str:
    return f"{value:,.0f}×" if value >= 20 else f"{value:.1f}×" if value >= 3 else f"{value:.2f}×"


def time_row(what: str, ours: float, theirs: float, peer: str) -> Row:
    return Row(what, f"{ours:.3g} s", f"{peer} {theirs:.4g} s", ratio(theirs / ours))


def rate_row(what: str, count: int, ours: float, theirs: float, peer: str) -> Row:
    rates = [f"{float(f'{count / seconds:.3g}'):,.0f}/s" for seconds in (ours, theirs)]
    return Row(what, rates[0], f"{peer} {rates[1]}", ratio(theirs / ours))


def score_row(what: str, ours: float, theirs: float, peer: str) -> Row:
    return Row(what, f"{100 * ours:.2f}", f"{peer} {100 * theirs:.2f}")
