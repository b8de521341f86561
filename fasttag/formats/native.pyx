"""The loops that read and write the bytes of corpus files."""

cimport cython
from cpython.ref cimport Py_DECREF, PyObject
from cpython.bytes cimport PyBytes_AS_STRING, PyBytes_FromStringAndSize
from libc.stdint cimport INT32_MAX, int32_t, int64_t, uint32_t, uint64_t
from libc.string cimport memchr, memcmp, memcpy
from libcpp.vector cimport vector

from fasttag.strings.native cimport Strings, Text, Vocabulary, as_ids, as_offsets
from fasttag.strings.utf8 cimport next_character, put_character

import numpy as np

include "white_space.pxi"
include "scan.pxi"
include "render.pxi"
include "json.pxi"
