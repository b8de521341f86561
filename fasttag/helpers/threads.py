"""How many threads to use, and an ordered map over them."""

import contextlib
import math
import operator
import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextvars import copy_context
from functools import cache
from itertools import chain, islice
from pathlib import Path
from typing import TypeVar

from fasttag._kernels import Cancellation
from fasttag.errors import FasttagError

Item = TypeVar("Item")
Result = TypeVar("Result")

_MOST_THREADS = 1024


def _quota_in(folder: Path) -> int:
    """In cores, rounded up. Version 2 of cgroups has one file, and version 1 has two."""
    for names in (["cpu.max"], ["cpu.cfs_quota_us", "cpu.cfs_period_us"]):
        with contextlib.suppress(OSError, ValueError):  # "max" stands for no quota, and so does -1
            quota, period = map(int, " ".join((folder / x).read_text() for x in names).split())
            if quota > 0 and period > 0:
                return math.ceil(quota / period)
    return _MOST_THREADS


@cache
def _cpu_quota(root: Path = Path("/")) -> int:
    """The least among this process's control group and those above it."""
    groups = {"/"}
    with contextlib.suppress(OSError):
        lines = (root / "proc/self/cgroup").read_text(errors="replace").splitlines()
        groups |= {line.split(":", 2)[-1] for line in lines}
    paths = {above for x in groups for above in [Path(x.lstrip("/")), *Path(x.lstrip("/")).parents]}
    mounts = [root / "sys/fs/cgroup" / name for name in ("", "cpu", "cpu,cpuacct")]
    return min(_quota_in(mount / path) for mount in mounts for path in paths)


def thread_count(threads: int | None) -> int:
    """None means every core that this process may run on, within a container's quota."""
    if threads is None:
        affinity = getattr(os, "sched_getaffinity", None)
        return min(len(affinity(0)) if affinity else os.cpu_count() or 1, _cpu_quota())
    if operator.index(threads) < 1:
        raise FasttagError(f"threads is {threads}, but must be at least 1 (or None for all cores)")
    return min(int(threads), _MOST_THREADS)


def ordered_map(
    work: Callable[[Item], Result], items: Iterable[Item], threads: int
) -> Iterator[Result]:
    """Like map(). It reads only a few items ahead, so an endless stream takes fixed memory."""
    items = iter(items)
    head = list(islice(items, 2 if threads > 1 else 0))
    if len(head) < 2:
        yield from map(work, chain(head, items))
        return
    from concurrent.futures import ThreadPoolExecutor

    cancellation = Cancellation()
    pool = ThreadPoolExecutor(threads, initializer=cancellation.watch)
    try:
        pending = deque(pool.submit(copy_context().run, work, head.pop(0)) for _ in range(2))
        for item in items:
            pending.append(pool.submit(copy_context().run, work, item))
            if len(pending) > threads + 1:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
    finally:
        cancellation.cancel()
        pool.shutdown(cancel_futures=True)
