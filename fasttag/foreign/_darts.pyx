"""Lists the keys of a double-array trie, in which CRF++ keeps its features.

The child of a node by byte c is unit base + c + 1, whose check is that base. Unit `base` itself,
if its check matches, ends a key and holds -value - 1.
"""

from libc.stdint cimport int32_t
from libcpp.vector cimport vector

from fasttag.corpus.strings cimport Strings, Text

import numpy as np

cdef enum:
    LONGEST = 1 << 16
    NONE = -1


def keys_and_values(const int32_t[:, ::1] units):
    cdef Py_ssize_t size = units.shape[0], p, visited = 0
    cdef vector[int32_t] first = vector[int32_t](size + 1, NONE), following = vector[int32_t](size)
    cdef vector[int32_t] values, stack
    cdef vector[char] key = vector[char](LONGEST)
    cdef Strings keys = Strings()
    cdef int32_t check
    with nogil:
        for p in range(size - 1, 0, -1):
            check = units[p, 1]
            if 0 < check <= p <= check + 256:
                following[p], first[check] = first[check], p
        if size and 0 < units[0, 0] < size:
            stack.push_back(first[units[0, 0]])
        while stack.size():
            p = stack.back()
            if p == NONE:
                stack.pop_back()
                continue
            stack[stack.size() - 1] = following[p]
            visited += 1
            if p == units[p, 1] and units[p, 0] < 0:
                keys.append(Text(key.data(), stack.size() - 1))
                values.push_back(-(units[p, 0] + 1))
            elif p > units[p, 1] and 0 < units[p, 0] < size and visited <= size and stack.size() < LONGEST:
                key[stack.size() - 1] = <char>(p - units[p, 1] - 1)
                stack.push_back(first[units[p, 0]])
            else:
                raise ValueError("its trie of features is broken")
    return keys, np.frombuffer((<char*>values.data())[: 4 * values.size()], np.int32)
