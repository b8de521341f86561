"""Refusing work that cannot fit in memory, before any of it is allocated."""

import contextlib
import os
import sys
from pathlib import Path

from fasttag.errors import LimitError

_ALWAYS_FITS = 1 << 26
_CONTAINER_LIMITS = ["/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"]


def memory_limit() -> int:
    """The least of the machine's memory, the container's limit and the process's own."""
    limits = [sys.maxsize]
    if sys.platform != "win32":
        import resource

        limits.append(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"))
        limits.append(resource.getrlimit(resource.RLIMIT_AS)[0])
    for path in _CONTAINER_LIMITS:
        with contextlib.suppress(OSError, ValueError):
            limits.append(int(Path(path).read_bytes()))
    return min(limit for limit in limits if limit > 0)


def require_memory(size: int, purpose: str, remedy: str) -> None:
    if size > _ALWAYS_FITS and size > (limit := memory_limit()):
        raise LimitError(
            f"{purpose} needs {size / 1e9:,.1f} GB of memory, "
            f"but only {limit / 1e9:,.1f} GB can be had. {remedy}"
        )
