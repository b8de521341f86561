"""The segmenters' loops over characters."""

cimport cython
from cpython.list cimport PyList_New, PyList_SET_ITEM
from cpython.ref cimport PyObject, Py_INCREF
from cpython.unicode cimport PyUnicode_DATA, PyUnicode_GET_LENGTH, PyUnicode_KIND, PyUnicode_READ, PyUnicode_Substring
from libc.math cimport INFINITY, isnan
from libc.stdint cimport INT32_MAX, int32_t, int64_t, uint16_t, uint32_t, uint64_t, uint8_t
from libc.string cimport memcpy, memset
from libcpp.algorithm cimport sort
from libcpp.vector cimport vector

from fasttag._constants cimport (
    BAND_COUNT, BORDER_AT_SIGN, BORDER_DIGIT, BORDER_GRAPHEME, BORDER_LATIN, BORDER_OTHER, BORDER_SPACE,
    CLASS_SHIFT, COST_OF_TENFOLD, ID_SHIFT, IN_TRAINING, KIND, LIST_BITS, LONGEST_WORD, TEMPLATE_REACH,
)
from fasttag.strings.native cimport GOLDEN, Match, Placed, Trie, as_ids, as_offsets, prefetch

import numpy as np

from fasttag.strings.native import CollectorPaused

cdef extern from "platform.hpp" namespace "fasttag" nogil:
    int lowest_bit(uint64_t bits) noexcept

include "columns.pxi"
include "contest.pxi"
include "decoder.pxi"
include "graph_cutter.pxi"
include "line_cutter.pxi"
