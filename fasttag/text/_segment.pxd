from libc.stdint cimport int32_t, uint8_t
from libcpp.vector cimport vector

from fasttag.text._columns cimport ColumnMaker, Scratch


cdef struct Term:  # up to five neighbouring places that read one column
    const float* known  # the scores of id 0; the outside cells come before it, as in a window
    Py_ssize_t step, column, first_row, rows


cdef struct Run:  # characters without white space
    Py_ssize_t first, length


cdef struct Workspace:
    Scratch columns
    vector[int32_t] characters
    vector[float] scores


cdef struct Job:  # each array has a value for each character
    const int32_t* characters
    const signed char* forced
    const float* joint  # scores to start from, or NULL
    uint8_t* starts


cdef class RunCutter:
    cdef int cut(self, Job job, const vector[Run]& runs, Workspace* work) except -1 nogil


cdef class Decoder(RunCutter):
    cdef ColumnMaker maker
    cdef list tables
    cdef vector[Term] terms
    cdef Term pairs  # its table is by far the largest
    cdef float[4] first_moves, second_moves  # to each label, from each of its two predecessors
    cdef Py_ssize_t reach

    cdef int cut(self, Job job, const vector[Run]& runs, Workspace* work) except -1 nogil
    cdef int cut_block(self, Job job, const Run* runs, Py_ssize_t count, Workspace* work) except -1 nogil
