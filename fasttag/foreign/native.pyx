"""The string tables inside the model files of CRFsuite and CRF++."""

from libc.stdint cimport int32_t, uint32_t
from libcpp.string cimport string
from libcpp.vector cimport vector

from fasttag.strings.native cimport Strings, Text, as_ids

import numpy as np

include "cqdb.pxi"
include "darts.pxi"
