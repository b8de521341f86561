"""The loops over given features and over spans."""

cimport cython
from cpython.float cimport PyFloat_AsDouble
from libc.math cimport isfinite
from libc.stdint cimport int64_t, int8_t
from libc.string cimport memcpy

from fasttag._constants cimport BEGIN, END, INSIDE, OUTSIDE
from fasttag.strings.native cimport Text, Vocabulary, as_floats, as_ids, as_offsets, utf8_of

from collections.abc import KeysView, Mapping

import numpy as np

from fasttag.errors import FasttagError

include "given.pxi"
include "spans.pxi"
