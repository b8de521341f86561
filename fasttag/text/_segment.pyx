"""Scores and decodes characters in one pass. With four labels a row of scores is one vector, and
each label has only two legal predecessors, so the general kernels' overheads would be most of the time.
"""

from libc.math cimport INFINITY
from libc.stdint cimport int32_t, int64_t
from libc.string cimport memcpy, memset
from libcpp.vector cimport vector

from fasttag.corpus._strings cimport prefetch

import numpy as np

cdef enum:
    B, E, M, S

cdef enum:
    REACH = 8
    AHEAD = 24


cdef inline void add_four(float* sums, const float* row) noexcept nogil:
    cdef float[4] own
    cdef int k
    memcpy(own, row, sizeof(own))  # a copy cannot overlap the sums, so the loop becomes one addition
    for k in range(4):
        sums[k] += own[k]


cdef struct Term:
    const int32_t* ids  # of its column, shifted by its row
    const float* known  # the row of id 0; the outside cells come before it, as in a window
    Py_ssize_t step, row


cdef inline const float* edge_row(Term term, Py_ssize_t first, Py_ssize_t t, Py_ssize_t length) noexcept nogil:
    cdef Py_ssize_t at = t + term.row
    if 0 <= at < length:
        return term.known + term.ids[first + t] * term.step
    return term.known + ((-at - 1 if at < 0 else REACH + at - length) - 2 * REACH) * term.step


cdef void add_terms(
    vector[Term]& terms, vector[Term]& columns, Py_ssize_t reach, Py_ssize_t first, Py_ssize_t length,
    Py_ssize_t size, float* scores,
) noexcept nogil:
    cdef float[4] sums
    cdef Py_ssize_t t, ahead
    cdef const float* row
    for t in range(length):
        ahead = min(first + t + AHEAD, size - 1)
        for term in columns:
            row = term.known + term.ids[ahead] * term.step
            prefetch(row)
            prefetch(row + term.step - 1)
        memcpy(sums, scores + 4 * t, sizeof(sums))
        if reach <= t < length - reach:
            for term in terms:
                add_four(sums, term.known + term.ids[first + t] * term.step)
        else:
            for term in terms:
                add_four(sums, edge_row(term, first, t, length))
        memcpy(scores + 4 * t, sums, sizeof(sums))


cdef inline double better(double one, double other, int bit, unsigned char* choices) noexcept nogil:
    choices[0] |= (other > one) << bit
    return one if one >= other else other


cdef void decode(
    const float* scores, const double* moves, const signed char* forced, Py_ssize_t length, unsigned char* starts
) noexcept nogil:
    """starts[t] first holds, for each label, which of its two predecessors is better."""
    cdef double b = scores[<int>B], e = -INFINITY, m = -INFINITY, s = scores[<int>S]
    cdef Py_ssize_t t
    cdef unsigned char choices
    for t in range(1, length):
        choices = 0
        scores += 4
        b, e, m, s = (
            better(e + moves[4 * E + B], s + moves[4 * S + B], B, &choices) + scores[<int>B],
            better(b + moves[4 * B + E], m + moves[4 * M + E], E, &choices) + scores[<int>E],
            better(b + moves[4 * B + M], m + moves[4 * M + M], M, &choices) + scores[<int>M],
            better(e + moves[4 * E + S], s + moves[4 * S + S], S, &choices) + scores[<int>S],
        )
        starts[t] = choices
        if forced[t] > 0:
            e = m = -INFINITY
        elif forced[t] < 0:
            b = s = -INFINITY
    cdef int label = S if s > e else E, opens
    for t in range(length - 1, -1, -1):
        opens = 0b1001 >> label & 1
        label = opens + 2 * (starts[t] >> label & 1)  # E or S before a word; B or M inside one
        starts[t] = opens


def word_starts(
    list folds, const int64_t[::1] offsets, const float[:, ::1] joint, const double[:, ::1] transitions,
    const signed char[::1] forced,
):
    cdef vector[Term] terms, columns
    cdef const int32_t[::1] ids
    cdef const float[:, ::1] table
    cdef Py_ssize_t k, row, step, reach = 0
    for ids, rows, table in folds:
        step = 4 * len(rows)
        columns.push_back(Term(&ids[0], &table[0, 0] + 2 * REACH * step, step, 0))
        for k, row in enumerate(rows):
            terms.push_back(Term(&ids[0] + row, columns.back().known + 4 * k, step, row))
            reach = max(reach, abs(row))
    result = np.zeros(forced.shape[0], np.uint8)
    cdef unsigned char[::1] starts = result
    cdef vector[float] scores
    cdef Py_ssize_t s, first, length
    with nogil:
        for s in range(offsets.shape[0] - 1):
            first, length = offsets[s], offsets[s + 1] - offsets[s]
            scores.resize(4 * length)
            if joint is None:
                memset(scores.data(), 0, 4 * length * sizeof(float))
            else:
                memcpy(scores.data(), &joint[first, 0], 4 * length * sizeof(float))
            add_terms(terms, columns, reach, first, length, forced.shape[0], scores.data())
            decode(scores.data(), &transitions[0, 0], &forced[first], length, &starts[first])
    return result.view(bool)
