# A feature owns the LANES weights that start at its place in one table, where features overlap.
# A label's score is the sum of a few lanes, which it shares with labels that have the same parts.

from libc.stdint cimport int16_t, int32_t, int64_t

cdef enum:
    LANES = 64  # ranker.py has the same number

ctypedef fused number:
    int16_t
    float


cdef struct Lists:
    const int64_t* starts
    const int32_t* ids


cdef inline Lists lists_of(sparse) except *:
    """The pointers live as long as `sparse`."""
    cdef const int64_t[::1] starts = sparse.starts
    cdef const int32_t[::1] ids = sparse.ids
    return Lists(&starts[0], &ids[0])


cdef inline float lane_sum(const number* row, Lists lanes, int32_t label) noexcept nogil:
    cdef float total = 0
    cdef Py_ssize_t k
    for k in range(lanes.starts[label], lanes.starts[label + 1]):
        total += row[lanes.ids[k]]
    return total
