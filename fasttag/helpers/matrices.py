"""Dense matrices for the kernels."""

import numpy as np

from fasttag.helpers.arrays import Array, Floats
from fasttag.helpers.simd import kernels

_CACHE_LINE = 64


def product(left: Array, right: Array) -> Floats:
    """left @ right. BLAS would round differently for each size of batch and number of threads."""
    return kernels().matrix_product(
        np.ascontiguousarray(left, np.float32), np.ascontiguousarray(right, np.float32)
    )


def aligned_zeros(shape: tuple[int, ...], dtype: type) -> Array:
    """An array that starts on a cache line. Its pages take no memory until they are written."""
    size = int(np.prod(shape)) * np.dtype(dtype).itemsize
    memory = np.zeros(size + _CACHE_LINE, np.uint8)
    start = -memory.ctypes.data % _CACHE_LINE
    return memory[start : start + size].view(dtype).reshape(shape)
