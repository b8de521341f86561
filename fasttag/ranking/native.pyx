"""The rankers' loops. They serve one sentence and a whole batch alike."""

cimport cython
from libc.math cimport INFINITY, expf, isinf, logf, sqrtf
from libc.stdint cimport int8_t, int16_t, int32_t, int64_t, uint8_t, uint32_t, uint64_t
from libc.string cimport memcmp, memcpy
from libcpp.vector cimport vector

from fasttag._constants cimport ANY_LEMMA, ENDING_LETTERS, KNOWN_ENDING, LANES, MOST_RANKER_LINES, RANKER_REACH, TITLE_CASE
from fasttag.strings.native cimport GOLDEN, Strings, Text, Vocabulary, as_floats, as_ids, as_offsets, prefer_huge_pages, prefetch
from fasttag.strings.utf8 cimport is_continuation, next_character, put_character
from fasttag.features.native cimport Describer, Kernels, Piece

import numpy as np

from fasttag.ranking.attributes import ATTRIBUTES, PER_THREAD

cdef extern from "Python.h" nogil:
    Py_UCS4 Py_UNICODE_TOLOWER(Py_UCS4 character)
    Py_UCS4 Py_UNICODE_TOUPPER(Py_UCS4 character)

include "word_table.pxi"
include "hashing.pxi"
include "shortlists.pxi"
include "edits.pxi"
include "ranker.pxi"
include "learner.pxi"
