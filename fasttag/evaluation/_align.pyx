"""Pairs the words of two analyses of one text, by the rules of the CoNLL 2018 shared task.

Ordinary words match if they cover the same characters. Around a multiword token, words match by
the longest common subsequence of their forms.
"""

cimport cython
from libc.stdint cimport int32_t, int64_t
from libcpp.vector cimport vector

from fasttag.strings.native cimport as_offsets


@cython.final
cdef class Side:
    cdef const int64_t[::1] starts, ends
    cdef const unsigned char[::1] in_multiword
    cdef const int32_t[::1] forms
    cdef Py_ssize_t at, count
    cdef vector[int64_t] matched

    def __init__(self, words):
        self.starts, self.ends, self.in_multiword, self.forms = words
        self.count = len(words.starts)

    cdef bint is_before(self, int64_t limit) noexcept:
        if self.at == self.count:
            return False
        return self.starts[self.at] < limit if self.in_multiword[self.at] else self.ends[self.at] <= limit


cdef int match_forms(Side gold, Py_ssize_t g, Side found, Py_ssize_t f) except -1:
    """Of the words from g and f up to where each side now stands."""
    cdef Py_ssize_t width = found.at - f + 1, i, j
    cdef vector[int32_t] longest = vector[int32_t]((gold.at - g + 1) * width)  # from (i, j) onwards
    for i in range(gold.at - g - 1, -1, -1):
        for j in range(width - 2, -1, -1):
            if gold.forms[g + i] == found.forms[f + j]:
                longest[i * width + j] = 1 + longest[(i + 1) * width + j + 1]
            else:
                longest[i * width + j] = max(longest[(i + 1) * width + j], longest[i * width + j + 1])
    i = j = 0
    while g + i < gold.at and f + j < found.at:
        if gold.forms[g + i] == found.forms[f + j]:
            gold.matched.push_back(g + i)
            found.matched.push_back(f + j)
            i += 1
            j += 1
        elif longest[i * width + j] == longest[(i + 1) * width + j]:
            i += 1
        else:
            j += 1
    return 0


cdef int match_around_multiword(Side gold, Side found) except -1:
    cdef Side leader = gold if gold.in_multiword[gold.at] else found
    cdef Side other = found if leader is gold else gold
    cdef int64_t limit = leader.ends[leader.at]
    if not other.in_multiword[other.at] and other.starts[other.at] < leader.starts[leader.at]:
        other.at += 1
    cdef Py_ssize_t first_gold = gold.at, first_found = found.at
    cdef bint gold_is_behind
    while gold.is_before(limit) or found.is_before(limit):
        gold_is_behind = found.at == found.count or (gold.at < gold.count and gold.starts[gold.at] <= found.starts[found.at])
        leader = gold if gold_is_behind else found
        if leader.in_multiword[leader.at]:
            limit = max(limit, leader.ends[leader.at])
        leader.at += 1
    return match_forms(gold, first_gold, found, first_found)


def align_words(gold_words, found_words):
    cdef Side gold = Side(gold_words), found = Side(found_words)
    while gold.at < gold.count and found.at < found.count:
        if gold.in_multiword[gold.at] or found.in_multiword[found.at]:
            match_around_multiword(gold, found)
        elif gold.starts[gold.at] == found.starts[found.at] and gold.ends[gold.at] == found.ends[found.at]:
            gold.matched.push_back(gold.at)
            found.matched.push_back(found.at)
            gold.at += 1
            found.at += 1
        elif gold.starts[gold.at] <= found.starts[found.at]:
            gold.at += 1
        else:
            found.at += 1
    return as_offsets(gold.matched), as_offsets(found.matched)
