"""Mixes the label counts of a word and of its ever shorter affixes into a shortlist."""

cimport cython
from libc.stdint cimport int32_t, int64_t, uint64_t
from libcpp.vector cimport vector

from fasttag.corpus.strings cimport prefetch
from fasttag.corpus.vectors cimport as_floats, as_ids, as_offsets

cdef enum:
    AHEAD = 2


@cython.final
cdef class NodeTable:
    def __init__(self, const uint64_t[::1] keys, const float[::1] rests, entries, label_count, branches, most, least):
        cdef const int64_t[::1] starts = entries.starts
        cdef const int32_t[::1] labels = entries.ids
        cdef const float[::1] shares = entries.values
        cdef Py_ssize_t k
        self.entries.resize(labels.shape[0])
        for k in range(labels.shape[0]):
            self.entries[k] = Entry(labels[k], shares[k])
        self.label_count = label_count
        self.branches = branches
        self.most = most
        self.least = least
        self.shift = 64 - int(2 * len(keys) + 1).bit_length()
        self.slots.resize(<size_t>1 << (64 - self.shift), Node(0, 0, 0, 0))
        for k in range(keys.shape[0]):
            self.find(keys[k])[0] = Node(keys[k], <int32_t>starts[k], <int32_t>starts[k + 1], rests[k])

    cdef inline Node* find(self, uint64_t key) noexcept nogil:
        cdef size_t k = key >> self.shift
        while self.slots[k].key != key and self.slots[k].first < self.slots[k].last:
            k = (k + 1) & (self.slots.size() - 1)
        return &self.slots[k]

    cdef int fill(self, const uint64_t* keys, Py_ssize_t rows, Shortlists* lists) except -1 nogil:
        """`keys` is [rows, levels]."""
        cdef vector[int32_t] touched = vector[int32_t](self.label_count + 1)
        cdef vector[float] sums = vector[float](self.label_count)
        cdef Py_ssize_t levels = self.branches.size(), row, level, count, k
        cdef const float* branches = self.branches.data()
        cdef float rest, trunk, least = self.least
        cdef Node* node
        cdef Entry entry
        lists.starts.assign(1, 0)
        lists.known.assign(rows, <int32_t>levels)
        for row in range(rows):
            if row + 2 * AHEAD < rows:
                for level in range(levels):
                    prefetch(&self.slots[keys[2 * AHEAD * levels + level] >> self.shift])
                    prefetch(self.entries.data() + self.slots[keys[AHEAD * levels + level] >> self.shift].first)
            count = 0
            rest = 1
            trunk = -1
            for level in range(levels):
                if branches[level] > 0:
                    trunk = rest if trunk < 0 else trunk
                    rest = trunk * branches[level]
                if rest < least:
                    continue
                node = self.find(keys[level])
                if node.first == node.last:
                    continue
                lists.known[row] = min(lists.known[row], <int32_t>level)
                for k in range(node.first, node.last):
                    entry = self.entries[k]
                    touched[count] = entry.label
                    count += sums[entry.label] == 0
                    sums[entry.label] += rest * entry.share
                rest *= node.rest
            append_likeliest(touched.data(), count, sums.data(), self.most, least, lists.labels, lists.shares)
            lists.starts.push_back(lists.labels.size())
            keys += levels
        return 0

    def shortlists(self, const uint64_t[:, ::1] keys):
        cdef Shortlists lists
        with nogil:
            self.fill(&keys[0, 0], keys.shape[0], &lists)
        return as_offsets(lists.starts), as_ids(lists.labels), as_floats(lists.shares), as_ids(lists.known)


cdef int append_likeliest(
    int32_t* touched, Py_ssize_t count, float* sums, Py_ssize_t most, float least,
    vector[int32_t]& labels, vector[float]& shares,
) except -1 nogil:
    """An insertion sort, likeliest first. It also clears `sums`."""
    cdef Py_ssize_t first = labels.size(), k, at, likely = 0
    cdef float limit = 0, share
    cdef int32_t label
    cdef bint is_likely
    for k in range(count):
        limit = max(limit, least * sums[touched[k]])
    # Most labels fall short, and are dropped without a branch to mispredict.
    for k in range(count):
        label = touched[k]
        is_likely = sums[label] > limit
        sums[label] *= is_likely
        touched[likely] = label
        likely += is_likely
    for k in range(likely):
        share = sums[touched[k]]
        sums[touched[k]] = 0
        if share <= limit:
            continue
        if <Py_ssize_t>labels.size() - first < most:
            labels.push_back(0)
            shares.push_back(0)
        at = labels.size() - 1
        while at > first and shares[at - 1] < share:
            labels[at] = labels[at - 1]
            shares[at] = shares[at - 1]
            at -= 1
        labels[at] = touched[k]
        shares[at] = share
        if <Py_ssize_t>labels.size() - first == most:
            limit = shares.back()
    return 0
