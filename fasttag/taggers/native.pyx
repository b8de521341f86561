"""The taggers' loops over tokens."""

cimport cython
from cpython.list cimport PyList_New, PyList_SET_ITEM
from cpython.object cimport PyObject
from cpython.ref cimport Py_INCREF
from cpython.sequence cimport PySequence_Fast_GET_SIZE, PySequence_Fast_ITEMS
from libc.math cimport INFINITY, isfinite, logf
from libc.stdint cimport int32_t, int64_t, uint32_t, uint64_t
from libc.string cimport memset
from libcpp.algorithm cimport copy_n
from libcpp.memory cimport unique_ptr
from libcpp.vector cimport vector

from fasttag._constants cimport BRILL_EDGE, BRILL_OTHER, BRILL_REACH
from fasttag.corpus.native cimport Reader
from fasttag.features.native cimport (
    SPARE_SCORES, Beam, Decoder, Describer, FeatureIndex, Kernels, Lattice, Lines, Matrix, Pruning, Sparse,
    SparseScorer, Trellis, WordScorer, find, piece_of,
)
from fasttag.strings.native cimport (
    GOLDEN, MANY, Strings, Text, Vocabulary, as_floats, as_ids, as_offsets, prefetch, utf8_of,
)
from fasttag.strings.utf8 cimport is_continuation, next_character, put_character

import numpy as np

include "guess.pxi"
include "sentence.pxi"
include "block_tagger.pxi"
include "templated.pxi"
include "brill/rules.pxi"
