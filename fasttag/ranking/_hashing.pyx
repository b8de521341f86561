"""Hashes the attributes of words, and the template lines that combine them.

Saved models depend on every constant here.
"""

from libc.stdint cimport int32_t, int64_t, uint32_t, uint64_t
from libcpp.vector cimport vector

from fasttag.corpus.strings cimport Strings, Text
from fasttag.corpus.utf8 cimport is_continuation
from fasttag.corpus.vectors cimport as_ids
from fasttag.features.attributes cimport Describer
from fasttag.features.index cimport Piece

import numpy as np

cdef enum:
    LONGEST_COUNTED = 6


cdef int describe_words(Describer describer, Strings words, uint32_t* table, Py_ssize_t width) except -1 nogil:
    cdef Py_ssize_t count = describer.attributes.size(), w, k
    cdef vector[Piece] pieces = vector[Piece](count)
    cdef Text classes, lower
    cdef uint32_t length
    cdef uint32_t* row
    for w in range(words.count):
        row = table + w * width
        describer.make_pieces(words.at(w), pieces.data(), count, 1)
        for k in range(count):
            row[k] = mixed(pieces[k].key) >> 32
        classes = describer.texts[0]
        lower = describer.lower
        length = 0
        for k in range(lower.size):
            length += not is_continuation(lower.data[k])
        row[count] = classes.data[0] if classes.size else 0
        row[count + 1] = min(length, <uint32_t>LONGEST_COUNTED)
    return 0


def describe(Describer describer not None, Strings words not None, uint32_t[:, ::1] table):
    with nogil:
        describe_words(describer, words, &table[0, 0], table.shape[1])


def word_keys(
    const int32_t[:, ::1] cells, const uint64_t[::1] seeds, const uint32_t[:, ::1] table, const int64_t[::1] rows
):
    result = np.empty((rows.shape[0], seeds.shape[0]), np.uint64)
    cdef uint64_t[:, ::1] keys = result
    cdef const uint32_t* window[2 * REACH + 1]
    cdef Py_ssize_t r, k
    with nogil:
        for r in range(rows.shape[0]):
            for k in range(2 * REACH + 1):
                window[k] = &table[rows[r], 0]
            for k in range(seeds.shape[0]):
                keys[r, k] = key_of(window, &cells[k, 0], seeds[k])
    return result


def token_places(
    const int32_t[:, ::1] cells, const uint64_t[::1] seeds, const uint32_t[:, ::1] table,
    const int32_t[::1] ids, const int64_t[::1] offsets, const int64_t[::1] tokens, int bits,
):
    result = np.empty((tokens.shape[0], seeds.shape[0]), np.int32)
    cdef int32_t[:, ::1] places = result
    cdef const uint32_t* window[2 * REACH + 1]
    cdef Py_ssize_t outside = table.shape[0] - 1, sentence = 0, r, k, t
    with nogil:
        for r in range(tokens.shape[0]):
            while offsets[sentence + 1] <= tokens[r]:
                sentence += 1
            for k in range(2 * REACH + 1):
                t = tokens[r] + k - REACH
                window[k] = &table[ids[t] if offsets[sentence] <= t < offsets[sentence + 1] else outside, 0]
            for k in range(seeds.shape[0]):
                places[r, k] = <int32_t>(key_of(window, &cells[k, 0], seeds[k]) >> (64 - bits))
    return result


def distinct_pairs(const int32_t[::1] lefts, const int32_t[::1] rights, Py_ssize_t left_count):
    result = np.empty(lefts.shape[0], np.int32)
    cdef int32_t[::1] ids = result
    # Each left value has a linked list of its pairs, the oldest first.
    cdef vector[int32_t] heads = vector[int32_t](left_count, -1)
    cdef vector[int32_t] nexts, pair_lefts, pair_rights
    cdef int32_t* link
    cdef Py_ssize_t t
    with nogil:
        for t in range(lefts.shape[0]):
            link = &heads[lefts[t]]
            while link[0] >= 0 and pair_rights[link[0]] != rights[t]:
                link = &nexts[link[0]]
            ids[t] = link[0]
            if link[0] < 0:
                ids[t] = link[0] = <int32_t>nexts.size()
                nexts.push_back(-1)
                pair_lefts.push_back(lefts[t])
                pair_rights.push_back(rights[t])
    return result, as_ids(pair_lefts), as_ids(pair_rights)
