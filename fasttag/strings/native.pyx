"""The loops over strings: their tables, tries, and the ways to and from Python."""

cimport cython
from cpython.buffer cimport PyBUF_WRITABLE, PyBuffer_Release, PyObject_GetBuffer
from cpython.list cimport PyList_New, PyList_SET_ITEM
from cpython.object cimport PyObject
from cpython.ref cimport PyObject, Py_INCREF
from cpython.sequence cimport PySequence_Fast_GET_SIZE, PySequence_Fast_ITEMS
from cpython.unicode cimport (
    PyUnicode_DATA, PyUnicode_DecodeUTF8, PyUnicode_GET_LENGTH, PyUnicode_KIND, PyUnicode_READ, PyUnicode_Substring,
)
from libc.stdint cimport INT32_MAX, uint8_t
from libc.stdlib cimport calloc, free, malloc, realloc
from libc.string cimport memcmp, memcpy

from fasttag.strings.utf8 cimport next_character, put_character

from collections.abc import Iterable, Mapping, Set

import numpy as np

from fasttag.errors import FasttagError

include "strings.pxi"
include "substrings.pxi"
include "trie.pxi"
include "lists.pxi"
include "arrays.pxi"
