# Saved models depend on every constant here.

from libc.stdint cimport int32_t, uint32_t, uint64_t

from fasttag.corpus.strings cimport GOLDEN, Strings
from fasttag.features.attributes cimport Describer

cdef enum:
    REACH = 3  # lines.py has the same number

cdef extern from *:
    const uint64_t SECOND "0xC2B2AE3D27D4EB4FULL"
    const uint64_t THIRD "0x165667B19E3779F9ULL"
    const uint64_t FOURTH "0xD6E8FEB86659FD93ULL"


cdef inline uint64_t mixed(uint64_t key) noexcept nogil:
    return (key ^ key >> 32) * FOURTH


cdef inline uint64_t key_of(const uint32_t** window, const int32_t* cells, uint64_t seed) noexcept nogil:
    """A line has four cells, each a row of the window and an attribute."""
    return mixed(
        seed
        + window[cells[0]][cells[1]] * GOLDEN
        + window[cells[2]][cells[3]] * SECOND
        + window[cells[4]][cells[5]] * THIRD
        + window[cells[6]][cells[7]] * FOURTH
    )


cdef int describe_words(Describer describer, Strings words, uint32_t* table, Py_ssize_t width) except -1 nogil
