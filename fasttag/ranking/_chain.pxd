from libc.stdint cimport int32_t, int64_t
from libcpp.vector cimport vector

from fasttag.ranking._lanes cimport Lists


cdef int find_path(
    Lists lists, float* best, Py_ssize_t first, Py_ssize_t last, Lists lanes, const float[:, ::1] moves,
    vector[int64_t]& back, int32_t* path,
) except -1 nogil
