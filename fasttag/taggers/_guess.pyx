"""Smooths the label counts of a word's ever longer endings."""

from libc.stdint cimport int32_t, int64_t, uint32_t
from libc.string cimport memset
from libcpp.vector cimport vector

from fasttag.corpus.strings cimport Strings, Text, Vocabulary
from fasttag.corpus.utf8 cimport is_continuation, next_character, put_character

import numpy as np


cdef class Smoother:
    cdef Vocabulary suffixes
    cdef const int64_t[::1] starts
    cdef const int32_t[::1] labels
    cdef const float[::1] counts, prior
    cdef float strength
    cdef vector[Py_ssize_t] rows

    cdef int smooth(self, Text word, bint capital, int32_t last_row, float* shares) except -1 nogil:
        cdef Py_ssize_t start = word.size, found, k
        cdef float total, weight = 1
        while True:
            found = self.suffixes.find(Text(word.data + start, word.size - start))
            if found < 0:
                break
            self.rows.push_back(2 * found + capital)
            if not start:
                break
            start -= 1
            while start and is_continuation(word.data[start]):
                start -= 1
        if last_row >= 0:
            self.rows.push_back(last_row)
        # P_longer = (counts + strength * P_shorter) / (total + strength), unrolled from the
        # longest ending, so that only the labels that were seen are touched.
        memset(shares, 0, self.prior.shape[0] * sizeof(float))
        while self.rows.size():
            found, total = self.rows.back(), self.strength
            self.rows.pop_back()
            for k in range(self.starts[found], self.starts[found + 1]):
                total += self.counts[k]
            weight /= total
            for k in range(self.starts[found], self.starts[found + 1]):
                shares[self.labels[k]] += weight * self.counts[k]
            weight *= self.strength
        cdef const float* prior = &self.prior[0]
        for k in range(self.prior.shape[0]):
            shares[k] += weight * prior[k]
        return 0


def openings(Strings words not None):
    cdef Strings result = Strings()
    cdef Py_ssize_t w, length, k
    cdef Text word
    cdef const char* p
    cdef char* out
    cdef uint32_t first, second
    with nogil:
        for w in range(words.count):
            word, out = words.at(w), result.open(9)
            p = word.data
            first = next_character(&p, word.data + word.size) if word.size else 0
            if first >= 0x3000:
                length = 0
                for k in range(word.size):
                    length += not is_continuation(word.data[k])
                if p < word.data + word.size:
                    second = next_character(&p, word.data + word.size)
                    out = put_character(out, second)
                out = put_character(put_character(out, first), min(length, 4))
            result.close(out)
    return result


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
    cdef Smoother smoother = Smoother()
    smoother.suffixes, smoother.prior, smoother.strength = suffixes, prior, strength
    smoother.starts, smoother.labels, smoother.counts = table
    cdef Strings others = openings(words)
    cdef Py_ssize_t n = prior.shape[0], w, k
    cdef vector[float] shares = vector[float](n), more = vector[float](n), values
    cdef vector[int32_t] ids
    cdef float top, total
    ends = np.zeros(words.count + 1, np.int64)
    cdef int64_t[::1] end = ends
    with nogil:
        for w in range(words.count):
            smoother.smooth(words.at(w), capitals[w], last_rows[w], shares.data())
            if others.at(w).size and suffixes.count:
                smoother.smooth(others.at(w), False, -1, more.data())
                total = 1e-30
                for k in range(n):
                    shares[k] *= more[k] / (prior[k] + <float>1e-30)
                    total += shares[k]
                for k in range(n):
                    shares[k] /= total
            top = 0
            for k in range(n):
                top = max(top, shares[k])
            for k in range(n):
                if shares[k] > rarest * top:
                    ids.push_back(k)
                    values.push_back(shares[k])
            if <int64_t>ids.size() == end[w]:  # only with counts that no training gives
                ids.push_back(0)
                values.push_back(1)
            end[w + 1] = ids.size()
    id_bytes = (<char*>ids.data())[: ids.size() * sizeof(int32_t)]
    value_bytes = (<char*>values.data())[: values.size() * sizeof(float)]
    return ends, np.frombuffer(id_bytes, np.int32), np.frombuffer(value_bytes, np.float32)
