# From C++ vectors to NumPy arrays.
from cpython.bytearray cimport PyByteArray_FromStringAndSize
from libc.stdint cimport int32_t, int64_t
from libcpp.vector cimport vector


cdef inline object copied(const void* data, size_t size, str dtype):
    import numpy as np

    return np.frombuffer(PyByteArray_FromStringAndSize(<const char*>data, size), dtype)


cdef inline object as_ids(vector[int32_t]& values):
    return copied(values.data(), 4 * values.size(), "int32")


cdef inline object as_offsets(vector[int64_t]& values):
    return copied(values.data(), 8 * values.size(), "int64")


cdef inline object as_floats(vector[float]& values):
    return copied(values.data(), 4 * values.size(), "float32")
