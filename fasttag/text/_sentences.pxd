from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from fasttag.text._tokenize cimport Scanner


cdef int find_sentences(Scanner text, bint every_line, vector[int64_t]& offsets) except -1
