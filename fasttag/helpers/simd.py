"""The kernels in use: those of the best instruction set here, or the one FASTTAG_SIMD names."""

import os

from fasttag._kernels import Kernels, usable_kernels
from fasttag.errors import FasttagError

USABLE = {each.name: each for each in usable_kernels()}
_active = USABLE.get(os.environ.get("FASTTAG_SIMD", "").lower() or list(USABLE)[-1])


def kernels() -> Kernels:
    if _active is None:
        raise FasttagError(
            f"FASTTAG_SIMD is {os.environ.get('FASTTAG_SIMD')!r}, "
            f"but this processor can only run {', '.join(USABLE)}"
        )
    return _active


def use(name: str) -> str:
    """Switch the whole process to another set, as tests and benchmarks do. Returns the last one."""
    global _active
    previous, _active = kernels().name, USABLE[name]
    return previous
