"""Scores shortlists with hashed weights, and finds the best path through them."""

from libc.math cimport INFINITY
from libc.stdint cimport int8_t, int16_t, int32_t, int64_t
from libcpp.vector cimport vector

from fasttag.corpus.strings cimport prefetch
from fasttag.ranking._lanes cimport LANES, Lists, lane_sum, lists_of

import numpy as np


def add_scores(
    const int8_t[::1] weights, float step, lanes_by_label, const int32_t[:, ::1] places,
    const int64_t[::1] owners, shortlists,
):
    cdef Lists lanes = lists_of(lanes_by_label), lists = lists_of(shortlists)
    cdef float[::1] scores = shortlists.values
    cdef int16_t[LANES] sums
    cdef const int8_t* row
    cdef Py_ssize_t last = places.shape[0] - 1, r, k, j
    with nogil:
        for r in range(places.shape[0]):
            for j in range(LANES):
                sums[j] = 0
            for k in range(places.shape[1]):
                row = &weights[places[min(r + 1, last), k]]
                prefetch(row)
                prefetch(row + LANES - 1)
                row = &weights[places[r, k]]
                for j in range(LANES):
                    sums[j] += row[j]
            for k in range(lists.starts[owners[r]], lists.starts[owners[r] + 1]):
                scores[k] += step * lane_sum(&sums[0], lanes, lists.ids[k])


def take_lists(shortlists, const int32_t[::1] rows):
    cdef Lists lists = lists_of(shortlists)
    cdef const float[::1] values = shortlists.values
    offsets = np.empty(rows.shape[0] + 1, np.int64)
    cdef int64_t[::1] starts = offsets
    cdef Py_ssize_t t, k, at = 0
    starts[0] = 0
    with nogil:
        for t in range(rows.shape[0]):
            starts[t + 1] = starts[t] + lists.starts[rows[t] + 1] - lists.starts[rows[t]]
    taken_ids = np.empty(starts[rows.shape[0]], np.int32)
    taken_values = np.empty(starts[rows.shape[0]], np.float32)
    cdef int32_t[::1] out_ids = taken_ids
    cdef float[::1] out_values = taken_values
    with nogil:
        for t in range(rows.shape[0]):
            for k in range(lists.starts[rows[t]], lists.starts[rows[t] + 1]):
                out_ids[at] = lists.ids[k]
                out_values[at] = values[k]
                at += 1
    return offsets, taken_ids, taken_values


cdef int find_path(
    Lists lists, float* best, Py_ssize_t first, Py_ssize_t last, Lists lanes, const float[:, ::1] moves,
    vector[int64_t]& back, int32_t* path,
) except -1 nogil:
    """best[k] = score[k] + max_i (best[i] + move(i, k)), over the previous token's entries i."""
    cdef Py_ssize_t border = moves.shape[0] - 1, t, start, i, k
    cdef float top, score
    start = lists.starts[first]
    back.resize(lists.starts[last + 1] - start)
    for k in range(start, lists.starts[first + 1]):
        best[k] += lane_sum(&moves[border, 0], lanes, lists.ids[k])
    for t in range(first + 1, last + 1):
        for k in range(lists.starts[t], lists.starts[t + 1]):
            top = -INFINITY
            back[k - start] = lists.starts[t - 1]
            for i in range(lists.starts[t - 1], lists.starts[t]):
                score = best[i] + lane_sum(&moves[lists.ids[i], 0], lanes, lists.ids[k])
                if score > top:
                    top = score
                    back[k - start] = i
            # All paths pass through a token's only label, so the sum can start anew.
            best[k] = best[k] + top if lists.starts[t + 1] - lists.starts[t] > 1 else 0
    k = lists.starts[last]
    for i in range(lists.starts[last], lists.starts[last + 1]):
        k = i if best[i] > best[k] else k
    for t in range(last, first - 1, -1):
        path[t] = lists.ids[k]
        k = back[k - start]
    return 0


def best_path(shortlists, const int64_t[::1] offsets, lanes_by_label, const float[:, ::1] moves):
    cdef Lists lanes = lists_of(lanes_by_label), lists = lists_of(shortlists)
    cdef float[::1] best = shortlists.values
    cdef vector[int64_t] back
    result = np.empty(offsets[offsets.shape[0] - 1], np.int32)
    cdef int32_t[::1] path = result
    cdef Py_ssize_t s
    with nogil:
        for s in range(offsets.shape[0] - 1):
            if offsets[s] < offsets[s + 1]:
                find_path(lists, &best[0], offsets[s], offsets[s + 1] - 1, lanes, moves, back, &path[0])
    return result


def totals(const int8_t[::1] weights, const int32_t[:, ::1] places):
    result = np.empty(places.shape[0], np.int32)
    cdef int32_t[::1] sums = result
    cdef Py_ssize_t r, k
    cdef int32_t total
    with nogil:
        for r in range(places.shape[0]):
            total = 0
            for k in range(places.shape[1]):
                total += weights[places[r, k]]
            sums[r] = total
    return result
