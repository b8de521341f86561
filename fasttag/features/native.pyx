"""The loops from words to their attributes, features and scores."""

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport uint32_t
from libc.string cimport memcpy, memset

from fasttag._constants cimport TEMPLATE_REACH
from fasttag.strings.native cimport prefer_huge_pages, prefetch
from fasttag.strings.utf8 cimport is_continuation, next_character, put_character

import numpy as np

from fasttag.features import characters
from fasttag.helpers.matrices import aligned_zeros

include "index.pxi"
include "attributes.pxi"
include "expand.pxi"
include "scorer.pxi"
include "network_scorer.pxi"
