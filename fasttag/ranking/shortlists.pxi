# Mixes the label counts of a word and of its ever shorter affixes into a shortlist.

cdef struct Node:
    uint64_t key
    int32_t first, last  # its entries, and at `last` its back-off weight; both 0 in an empty slot


cdef struct Entry:
    int32_t label
    float share


cdef struct Shortlists:
    vector[int64_t] starts
    vector[int32_t] labels
    vector[float] values
    vector[int32_t] known  # for each list, the first level that has the word


@cython.final
cdef class NodeTable:
    cdef LineHasher levels
    cdef vector[Node] slots
    cdef int shift
    cdef vector[Entry] entries
    cdef Py_ssize_t label_count, max_labels
    cdef vector[float] branches  # for each level
    cdef float min_ratio

    def __init__(self, backoff):
        cdef const uint64_t[::1] keys = backoff.keys
        cdef const float[::1] backoff_weights = backoff.backoff_weights
        entries = backoff.entries
        cdef const int64_t[::1] starts = entries.starts
        cdef const int32_t[::1] labels = entries.ids
        cdef const float[::1] shares = entries.values
        cdef Py_ssize_t k, at, first
        self.levels = backoff.lines.hasher
        self.label_count = backoff.label_count
        self.branches = backoff.branches
        self.max_labels = backoff.max_labels
        self.min_ratio = backoff.min_ratio
        self.shift = 64 - int(2 * len(keys) + 1).bit_length()
        self.slots.reserve(<size_t>1 << (64 - self.shift))
        prefer_huge_pages(self.slots.data(), self.slots.capacity() * sizeof(Node))
        self.slots.resize(<size_t>1 << (64 - self.shift), Node(0, 0, 0))
        self.entries.reserve(1 + labels.shape[0] + keys.shape[0])
        self.entries.push_back(Entry(0, 0))  # so that only an empty slot has 0
        for k in range(keys.shape[0]):
            if starts[k] < starts[k + 1]:
                first = self.entries.size()
                for at in range(starts[k], starts[k + 1]):
                    self.entries.push_back(Entry(labels[at], shares[at]))
                self.find(keys[k])[0] = Node(keys[k], <int32_t>first, <int32_t>self.entries.size())
                self.entries.push_back(Entry(0, backoff_weights[k]))

    cdef inline Node* find(self, uint64_t key) noexcept nogil:
        cdef size_t k = key >> self.shift
        # Most keys are settled within one step, which so takes no branch.
        k = (k + ((self.slots[k].key != key) & (self.slots[k].last != 0))) & (self.slots.size() - 1)
        while (self.slots[k].key != key) & (self.slots[k].last != 0):
            k = (k + 1) & (self.slots.size() - 1)
        return &self.slots[k]

    cdef int fill(self, WordTable table, Py_ssize_t first_row, Py_ssize_t rows, Shortlists* lists) except -1 nogil:
        """Each row's labels with their probabilities, likeliest first. A list may be empty."""
        cdef vector[int32_t] touched = vector[int32_t](self.label_count + 1)
        cdef vector[float] sums = vector[float](self.label_count)
        cdef Py_ssize_t levels = self.branches.size(), row = 0, k, count
        cdef uint64_t[BATCH * MOST_RANKER_LINES] keys
        cdef Node[BATCH * MOST_RANKER_LINES] nodes
        cdef Windows windows
        lists.starts.assign(1, 0)
        lists.known.resize(rows)
        while row < rows:
            windows.count = 0
            for k in range(row, min(row + BATCH, rows)):
                add_window(&windows, context_of(table), first_row + k)
            # Each loop fetches what the next one needs.
            self.levels.hash_windows(&windows, keys)
            for k in range(windows.count * levels):
                prefetch(&self.slots[keys[k] >> self.shift])
                prefetch(&self.slots[keys[k] >> self.shift] + 1)
            for k in range(windows.count * levels):
                nodes[k] = self.find(keys[k])[0]
                prefetch(&self.entries[nodes[k].first])
            for k in range(windows.count):
                count = self.mix(nodes + k * levels, touched.data(), sums.data(), &lists.known[row + k])
                append_likeliest(touched.data(), count, sums.data(), self.max_labels, self.min_ratio, lists.labels, lists.values)
                lists.starts.push_back(lists.labels.size())
            row += windows.count
        return 0

    cdef Py_ssize_t mix(self, const Node* nodes, int32_t* touched, float* sums, int32_t* known) noexcept nogil:
        """Adds up the shares in one word's nodes. Returns how many labels it has `touched`."""
        cdef Py_ssize_t levels = self.branches.size(), first_known = levels, level, count = 0, k
        cdef const float* branches = self.branches.data()
        cdef const Entry* entries = self.entries.data()
        cdef float rest = 1, trunk = -1, min_ratio = self.min_ratio
        cdef Node node
        cdef Entry entry
        for level in range(levels):
            if branches[level] > 0:
                trunk = rest if trunk < 0 else trunk
                rest = trunk * branches[level]
            node = nodes[level]
            if (rest < min_ratio) | (node.last == 0):
                continue
            first_known = min(first_known, level)
            for k in range(node.first, node.last):
                entry = entries[k]
                touched[count] = entry.label
                count += sums[entry.label] == 0
                sums[entry.label] += rest * entry.share
            rest *= entries[node.last].share
        known[0] = <int32_t>first_known
        return count


cdef float largest_of(const float* sums, const int32_t* labels, Py_ssize_t count) noexcept nogil:
    cdef float top = 0
    cdef Py_ssize_t k
    for k in range(count):
        top = max(top, sums[labels[k]])
    return top


cdef int append_likeliest(
    int32_t* touched, Py_ssize_t count, float* sums, Py_ssize_t max_labels, float min_ratio,
    vector[int32_t]& labels, vector[float]& shares,
) except -1 nogil:
    """An insertion sort, likeliest first. It also clears `sums`."""
    cdef Py_ssize_t first = labels.size(), k, at, likely = 0
    cdef float limit = min_ratio * largest_of(sums, touched, count), share
    cdef int32_t label
    cdef bint is_likely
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
        if <Py_ssize_t>labels.size() - first < max_labels:
            labels.push_back(0)
            shares.push_back(0)
        at = labels.size() - 1
        while at > first and shares[at - 1] < share:
            labels[at] = labels[at - 1]
            shares[at] = shares[at - 1]
            at -= 1
        labels[at] = touched[k]
        shares[at] = share
        if <Py_ssize_t>labels.size() - first == max_labels:
            limit = shares.back()
    return 0
