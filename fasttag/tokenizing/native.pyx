"""The tokenizers' loops over characters."""

cimport cython
from cpython.object cimport PyObject
from cpython.unicode cimport PyUnicode_Substring
from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t, uint64_t
from libc.string cimport memcpy, memset, strlen
from libcpp.vector cimport vector

from fasttag._constants cimport *
from fasttag.strings.native cimport Strings, Text, Vocabulary, as_floats, as_ids, as_offsets, utf8_of
from fasttag.strings.utf8 cimport next_character, put_character

import numpy as np

cdef extern from "platform.hpp" namespace "fasttag" nogil:
    int lowest_bit(uint64_t bits) noexcept

include "characters.pxi"
include "addresses.pxi"
include "marks.pxi"
include "numbers.pxi"
include "rewriting.pxi"
include "spelling.pxi"
include "layout.pxi"
include "markup.pxi"
include "pairs.pxi"
include "stops.pxi"
include "english.pxi"
include "sentences.pxi"
include "single_text.pxi"
include "pieces.pxi"
