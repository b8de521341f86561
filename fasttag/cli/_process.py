"""Settings of the whole process for bulk work. A command may choose them, but a library may not."""

import os
import sys

# Options of glibc's mallopt.
_TRIM_THRESHOLD, _MMAP_THRESHOLD, _MOST_ARENAS = -1, -3, -8


def quieten_libraries() -> None:
    """Call it before they are imported."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # its idle threads spin at first
    os.environ.setdefault("ARROW_DEFAULT_MEMORY_POOL", "system")  # so that all share what is freed


def reuse_freed_memory(threads: int) -> None:
    """Each block's arrays then take the last one's memory, and wait for no fresh pages."""
    if sys.platform == "linux":
        import ctypes

        if mallopt := getattr(ctypes.CDLL(None), "mallopt", None):
            mallopt(_MMAP_THRESHOLD, 32 << 20)
            mallopt(_TRIM_THRESHOLD, 64 << 20)
            mallopt(_MOST_ARENAS, threads + (threads > 1))
