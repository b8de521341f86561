"""Scores and decodes characters in one pass. With four labels a row of scores is one vector, and
each label has only two legal predecessors, so the general kernels' overheads would be most of the time.
"""

from libc.math cimport INFINITY
from libc.stdint cimport int32_t, int64_t
from libc.string cimport memcpy, memset
from libcpp.vector cimport vector

import numpy as np

cdef enum:
    B, E, M, S

cdef enum:
    REACH = 8


cdef inline void add_four(float* sums, const float* row) noexcept nogil:
    cdef float[4] own
    cdef int k
    for k in range(4):  # all is read before any is written, so the loop becomes one addition
        own[k] = sums[k] + row[k]
    memcpy(sums, own, sizeof(own))


cdef struct Term:
    const int32_t* ids
    const float* known  # the row of id 0; the outside cells come before it, as in a window
    Py_ssize_t step, row


cdef inline const float* outside_row(Term term, Py_ssize_t cell) noexcept nogil:
    return term.known + (cell - 2 * REACH) * term.step


cdef void add_term(Term term, Py_ssize_t first, Py_ssize_t length, float* scores) noexcept nogil:
    """A term at a time, so that no look-up waits for another."""
    cdef Py_ssize_t t, low = min(max(-term.row, 0), length), high = max(length - max(term.row, 0), low)
    for t in range(low):
        add_four(scores + 4 * t, outside_row(term, -1 - t - term.row))
    for t in range(low, high):
        add_four(scores + 4 * t, term.known + term.ids[first + t + term.row] * term.step)
    for t in range(high, length):
        add_four(scores + 4 * t, outside_row(term, REACH + t + term.row - length))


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
    cdef vector[Term] terms
    cdef const int32_t[::1] ids
    cdef const float[:, ::1] table
    cdef Py_ssize_t k, row, step
    for ids, rows, table in folds:
        step = 4 * len(rows)
        for k, row in enumerate(rows):
            terms.push_back(Term(&ids[0], &table[0, 0] + 2 * REACH * step + 4 * k, step, row))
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
            for term in terms:
                add_term(term, first, length, scores.data())
            decode(scores.data(), &transitions[0, 0], &forced[first], length, &starts[first])
    return result.view(bool)
