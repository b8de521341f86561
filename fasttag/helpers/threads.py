"""How many threads to use, and an ordered map over them."""

import operator
import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, islice
from typing import TypeVar

from fasttag._kernels import Cancellation
from fasttag.errors import FasttagError

Item = TypeVar("Item")
Result = TypeVar("Result")

_MOST_THREADS = 1024


def thread_count(threads: int | None) -> int:
    """None means every core that this process may run on."""
    if threads is None:
        affinity = getattr(os, "sched_getaffinity", None)
        return len(affinity(0)) if affinity else os.cpu_count() or 1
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
        pending = deque(pool.submit(work, head.pop(0)) for _ in range(2))
        for item in items:
            pending.append(pool.submit(work, item))
            if len(pending) > threads + 1:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
    finally:
        cancellation.cancel()
        pool.shutdown(cancel_futures=True)
