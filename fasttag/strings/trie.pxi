# A trie over sequences of ids. A negative id matches nothing.

cdef enum:
    AHEAD = 12
    STARTS_AT_ONCE = 512


cdef inline uint64_t edge_key(int32_t node, int32_t symbol) noexcept nogil:
    return (<uint64_t>node + 1) << 32 | <unsigned int>symbol


@cython.final
cdef class Trie:
    def __init__(self, const int32_t[::1] symbols, const int64_t[::1] offsets):
        cdef Py_ssize_t count = offsets.shape[0] - 1, entry, k
        cdef int32_t node, nodes = np.max(symbols, initial=0) + 1
        cdef Edge* edge
        self.singles.resize(nodes, -1)
        self.shift = 63 - int(symbols.shape[0] - np.count_nonzero(np.diff(offsets)) + 1).bit_length()
        self.edges.reserve(<size_t>1 << (64 - self.shift))
        prefer_huge_pages(self.edges.data(), self.edges.capacity() * sizeof(Edge))
        self.edges.resize(<size_t>1 << (64 - self.shift), Edge(0, -1, -1))
        with nogil:
            for entry in range(count):
                if offsets[entry] == offsets[entry + 1]:
                    continue
                node = symbols[offsets[entry]]
                if offsets[entry] + 1 == offsets[entry + 1] and self.singles[node] < 0:
                    self.singles[node] = entry
                for k in range(offsets[entry] + 1, offsets[entry + 1]):
                    edge = self.edge(node, symbols[k])
                    edge.key = edge_key(node, symbols[k])
                    if k + 1 < offsets[entry + 1] and edge.node < 0:
                        edge.node = nodes
                        nodes += 1
                    elif k + 1 == offsets[entry + 1] and edge.entry < 0:
                        edge.entry = entry
                    node = edge.node

    cdef inline size_t home(self, int32_t node, int32_t symbol) noexcept nogil:
        return edge_key(node, symbol) * GOLDEN >> self.shift

    cdef inline Edge* edge(self, int32_t node, int32_t symbol) noexcept nogil:
        """The edge, or a free one that leads nowhere."""
        cdef uint64_t key = edge_key(node, symbol)
        cdef size_t at = self.home(node, symbol)
        while (self.edges[at].key != key) & (self.edges[at].key != 0):
            at = (at + 1) & (<uint64_t>-1 >> self.shift)
        return &self.edges[at]

    cdef inline int32_t first_node(self, const int32_t* symbols, Py_ssize_t at, Py_ssize_t size) noexcept nogil:
        if at + AHEAD + 1 < size:
            prefetch(&self.edges[self.home(symbols[at + AHEAD], symbols[at + AHEAD + 1])])
        return symbols[at] if <size_t>symbols[at] < self.singles.size() else -1

    def matches(self, const int32_t[::1] symbols, const int64_t[::1] offsets, bint longest):
        cdef vector[int64_t] starts, ends, entries
        cdef Py_ssize_t s, start, end, resume
        cdef int32_t node, entry
        cdef Edge* edge
        with nogil:
            for s in range(offsets.shape[0] - 1):
                start = offsets[s]
                while start < offsets[s + 1]:
                    node, end, resume = self.first_node(&symbols[0], start, symbols.shape[0]), start + 1, 0
                    entry = self.singles[node] if node >= 0 else -1
                    while True:
                        if entry >= 0 and resume:
                            ends[ends.size() - 1], entries[entries.size() - 1], resume = end, entry, end
                        elif entry >= 0:
                            starts.push_back(start)
                            ends.push_back(end)
                            entries.push_back(entry)
                            resume = end * longest
                        if node < 0 or end == offsets[s + 1]:
                            break
                        edge = self.edge(node, symbols[end])
                        node, entry, end = edge.node, edge.entry, end + 1
                    start = max(start + 1, resume)
        return as_offsets(starts), as_offsets(ends), as_offsets(entries)

    cdef int find_everywhere(self, const int32_t* symbols, Py_ssize_t size, vector[Placed]& found) except -1 nogil:
        """Adds all matches, in no order. Many starts advance together, so none waits for memory."""
        cdef Placed[STARTS_AT_ONCE] going  # each with its node in place of an entry
        cdef Placed[STARTS_AT_ONCE] ended
        cdef Edge[STARTS_AT_ONCE] steps
        cdef Py_ssize_t first = 0, count, ended_count, left, k
        cdef int32_t node
        cdef Placed match
        while first < size:
            count = min(size - first, <Py_ssize_t>STARTS_AT_ONCE)
            for k in range(count):
                node = symbols[first + k]
                going[k] = Placed(<int32_t>(first + k), <int32_t>(first + k), -1)
                steps[k] = Edge(0, node, self.singles[node]) if <size_t>node < self.singles.size() else Edge(0, -1, -1)
            while count:
                left = ended_count = 0
                for k in range(count):
                    match = going[k]
                    ended[ended_count] = Placed(match.start, match.end + 1, steps[k].entry)
                    going[left] = Placed(match.start, match.end + 1, steps[k].node)
                    ended_count += steps[k].entry >= 0
                    left += (steps[k].node >= 0) & (match.end + 1 < size)
                found.insert(found.end(), &ended[0], &ended[0] + ended_count)
                count = left
                for k in range(count):
                    prefetch(&self.edges[self.home(going[k].entry, symbols[going[k].end])])
                for k in range(count):
                    steps[k] = self.edge(going[k].entry, symbols[going[k].end])[0]
            first += STARTS_AT_ONCE
        return 0

    cdef int find_prefixes(self, const int32_t* symbols, Py_ssize_t size, vector[Match]& found) except -1 nogil:
        """The entries with which the symbols start, the shortest first."""
        found.clear()
        if <size_t>symbols[0] >= self.singles.size():
            return 0
        cdef Edge step = Edge(0, symbols[0], self.singles[symbols[0]])
        cdef Py_ssize_t length = 1
        while True:
            if step.entry >= 0:
                found.push_back(Match(length, step.entry))
            if step.node < 0 or length == size:
                return 0
            step = self.edge(step.node, symbols[length])[0]
            length += 1

    def matches_in(self, sequence):
        cdef vector[int32_t] symbols
        cdef vector[Match] matches
        cdef Py_UCS4 character
        cdef Py_ssize_t start
        if isinstance(sequence, str):
            for character in <str>sequence:
                symbols.push_back(<int32_t>character)
        else:
            symbols = sequence
        cdef list found = []
        for start in range(<Py_ssize_t>symbols.size()):
            self.find_prefixes(&symbols[start], symbols.size() - start, matches)
            for match in matches:
                found.append((start, start + match.length, match.entry))
        return found
