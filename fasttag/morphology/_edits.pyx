"""Replaces the beginnings and endings of words."""

cimport cython
from libc.stdint cimport int32_t
from libc.string cimport memcmp, memcpy

from fasttag.corpus.strings cimport Strings, Text

import numpy as np


cdef inline char* put(char* out, const char* data, Py_ssize_t size) noexcept nogil:
    memcpy(out, data, size)
    return out + size


@cython.final
cdef class Editor:
    cdef Strings old_heads, new_heads, old_tails, new_tails
    cdef const unsigned char[::1] lowers

    def __init__(self, lowers, old_heads, new_heads, old_tails, new_tails):
        self.lowers = lowers
        self.old_heads = old_heads
        self.new_heads = new_heads
        self.old_tails = old_tails
        self.new_tails = new_tails

    cdef inline bint fits_word(self, Text word, int32_t edit) noexcept nogil:
        cdef Text head = self.old_heads.at(edit), tail = self.old_tails.at(edit)
        cdef Py_ssize_t stem = word.size - head.size - tail.size
        return (
            stem >= 0
            and stem + self.new_heads.at(edit).size + self.new_tails.at(edit).size > 0
            and memcmp(word.data, head.data, head.size) == 0
            and memcmp(word.data + word.size - tail.size, tail.data, tail.size) == 0
        )

    def fits(self, Strings spelled not None, Strings lower not None, const int32_t[::1] words, const int32_t[::1] edits):
        result = np.empty(words.shape[0], np.uint8)
        cdef unsigned char[::1] answers = result
        cdef Py_ssize_t k
        with nogil:
            for k in range(words.shape[0]):
                answers[k] = self.fits_word(lower.at(words[k]) if self.lowers[edits[k]] else spelled.at(words[k]), edits[k])
        return result.view(bool)

    def apply(self, Strings spelled not None, Strings lower not None, const int32_t[::1] words, const int32_t[::1] edits):
        cdef Strings result = Strings()
        cdef Text word, head, tail
        cdef Py_ssize_t k, cut
        cdef char* out
        with nogil:
            for k in range(words.shape[0]):
                word = lower.at(words[k]) if self.lowers[edits[k]] else spelled.at(words[k])
                if not self.fits_word(word, edits[k]):
                    result.append(spelled.at(words[k]))
                    continue
                head = self.new_heads.at(edits[k])
                tail = self.new_tails.at(edits[k])
                cut = self.old_heads.at(edits[k]).size
                out = put(result.open(head.size + word.size + tail.size), head.data, head.size)
                out = put(out, word.data + cut, word.size - cut - self.old_tails.at(edits[k]).size)
                result.close(put(out, tail.data, tail.size))
        return result
