"""Smooths the label counts of a word's ever longer endings."""

from libc.stdint cimport int32_t, int64_t
from libcpp.vector cimport vector

from fasttag.corpus._strings cimport Strings, Text, Vocabulary
from fasttag.corpus._utf8 cimport is_continuation

import numpy as np


def guess(
    Strings words not None,
    const unsigned char[::1] capitals,
    const int32_t[::1] last_rows,
    Vocabulary suffixes not None,
    table,
    const float[::1] prior,
    float strength,
    float rarest,
):
    cdef const int64_t[::1] starts = table.starts
    cdef const int32_t[::1] labels = table.ids
    cdef const float[::1] counts = table.values
    cdef Py_ssize_t n = prior.shape[0], w, k, start, found
    cdef vector[float] shares = vector[float](n), values
    cdef vector[int32_t] ids
    cdef vector[Py_ssize_t] rows
    cdef float total, weight, top
    cdef Text word
    ends = np.zeros(words.count + 1, np.int64)
    cdef int64_t[::1] end = ends
    with nogil:
        for w in range(words.count):
            word, start = words.at(w), words.at(w).size
            rows.clear()
            while True:
                found = suffixes.find(Text(word.data + start, word.size - start))
                if found < 0:
                    break
                rows.push_back(2 * found + capitals[w])
                if not start:
                    break
                start -= 1
                while start and is_continuation(word.data[start]):
                    start -= 1
            if last_rows[w] >= 0:
                rows.push_back(last_rows[w])
            # P_longer = (counts + strength * P_shorter) / (total + strength), unrolled from the
            # longest ending, so that only the labels that were seen are touched.
            shares.assign(n, 0)
            weight = 1
            while rows.size():
                found, total = rows.back(), strength
                rows.pop_back()
                for k in range(starts[found], starts[found + 1]):
                    total += counts[k]
                for k in range(starts[found], starts[found + 1]):
                    shares[labels[k]] += weight * counts[k] / total
                weight *= strength / total
            top = 0
            for k in range(n):
                shares[k] += weight * prior[k]
                top = max(top, shares[k])
            for k in range(n):
                if shares[k] >= rarest * top and shares[k] > 0:
                    ids.push_back(k)
                    values.push_back(shares[k])
            end[w + 1] = ids.size()
    id_bytes = (<char*>ids.data())[: ids.size() * sizeof(int32_t)]
    value_bytes = (<char*>values.data())[: values.size() * sizeof(float)]
    return ends, np.frombuffer(id_bytes, np.int32), np.frombuffer(value_bytes, np.float32)
