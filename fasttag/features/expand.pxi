# Expands template lines into feature ids.

cdef enum:
    PIECES_AHEAD = 24
    TOKENS_PER_CHECK = 1 << 17  # for Ctrl-C

# A window's ids start with the cells outside the sentence, so no loop tests for an edge.
OUTSIDE = Strings([f"_B{sign}{k + 1}" for sign in "-+" for k in range(TEMPLATE_REACH)])
OUTSIDE_CELLS = 2 * TEMPLATE_REACH


@cython.final
cdef class Cells:
    cdef Strings strings
    cdef vector[Piece] pieces

    def __init__(self, Strings strings not None):
        cdef Py_ssize_t i
        self.strings = strings
        with nogil:
            self.pieces.resize(2 * TEMPLATE_REACH + strings.count)
            for i in range(2 * TEMPLATE_REACH + strings.count):
                self.pieces[i] = piece_of(self.at(i))

    cdef inline Text at(self, Py_ssize_t i) noexcept nogil:
        return OUTSIDE.at(i) if i < 2 * TEMPLATE_REACH else self.strings.at(i - 2 * TEMPLATE_REACH)


cdef void fill_window(
    const int32_t* ids, const int64_t* offsets, Py_ssize_t sentences, Py_ssize_t row, int32_t* out
) noexcept nogil:
    cdef Py_ssize_t base = offsets[0], s, t, first, last
    for t in range(max(base, base - row), offsets[sentences] - max(0, row)):
        out[t - base] = ids[t + row] + 2 * TEMPLATE_REACH
    for s in range(sentences if row else 0):
        first, last = offsets[s], offsets[s + 1]
        for t in range(first, min(last, first - row)):
            out[t - base] = first - (t + row) - 1
        for t in range(max(first, last - row), last):
            out[t - base] = TEMPLATE_REACH + t + row - last


def windows(list channels, const int64_t[::1] offsets, list places):
    cdef Py_ssize_t sentences = offsets.shape[0] - 1, k, row
    result = np.empty((len(places), offsets[sentences] - offsets[0]), np.int32)
    cdef int32_t[:, ::1] window = result
    cdef const int32_t[::1] ids
    for k, (channel, row) in enumerate(places):
        ids = channels[channel]
        with nogil:
            fill_window(&ids[0], &offsets[0], sentences, row, &window[k, 0])
    return result


cdef void find_keys(Table table, const uint64_t* keys, Py_ssize_t count, int32_t* out) noexcept nogil:
    """`keys` must have room for PIECES_AHEAD more."""
    cdef Py_ssize_t k
    for k in range(min(count, <Py_ssize_t>PIECES_AHEAD)):
        prefetch(table.buckets + home(table, keys[k]))
    for k in range(count):
        prefetch(table.buckets + home(table, keys[k + PIECES_AHEAD]))
        out[k] = find(table, keys[k])


@cython.final
cdef class Found:
    """The keys and feature ids [positions, lines] of one block."""


cdef inline Py_ssize_t keep_known(
    const int32_t* feature, const int32_t* end, int32_t* ids, Py_ssize_t count
) noexcept nogil:
    while feature < end:
        ids[count] = feature[0]
        count += feature[0] >= 0
        feature += 1
    return count


cdef inline void pair_keys(
    const Part* parts, const Piece** tables, Window window, Py_ssize_t count, uint64_t* keys, Py_ssize_t step
) noexcept nogil:
    """For a line of two cells, in one pass."""
    cdef const Piece* lefts = tables[parts[1].table]
    cdef const Piece* rights = tables[parts[2].table]
    cdef const int32_t* left_ids = window.ids + parts[1].window * window.stride
    cdef const int32_t* right_ids = window.ids + parts[2].window * window.stride
    cdef Piece left, right, middle = parts[1].literal, last = parts[2].literal
    cdef uint64_t opening = parts[0].literal.key, key
    cdef Py_ssize_t t
    for t in range(count):
        left, right = lefts[left_ids[t]], rights[right_ids[t]]
        key = ((opening * left.power + left.key) * middle.power + middle.key) * right.power + right.key
        keys[t * step] = key if last.power == 1 else key * last.power + last.key


@cython.final
cdef class Lines:
    def __init__(self, list groups):
        self.literals = Strings([text for lines in groups for texts, _ in lines for text in texts])
        for lines in groups:
            for _, slots in lines:
                first = self.parts.size()
                for table, window in [(-1, -1), *slots]:
                    self.parts.push_back(Part(table, window, piece_of(self.literals.at(self.parts.size()))))
                self.spans.push_back(Span(first, self.parts.size()))
            self.group_ends.push_back(self.spans.size())
        for k in {self.parts[k].table: k for k in range(self.parts.size()) if self.parts[k].table >= 0}.values():
            self.sources.push_back(self.parts[k])

    cdef void ask_for_pieces(self, const Piece** tables, Window window, Py_ssize_t count) noexcept nogil:
        """The other places of the window hold nearly the same words."""
        cdef Py_ssize_t t
        for part in self.sources:
            for t in range(count):
                prefetch(tables[part.table] + window.ids[part.window * window.stride + t])

    cdef void make_keys(self, const Piece** tables, Window window, Py_ssize_t count, uint64_t* keys) noexcept nogil:
        cdef size_t width = self.spans.size(), line
        cdef uint64_t[TOKENS_AT_ONCE] column
        cdef const Piece* pieces
        cdef const int32_t* ids
        cdef Piece literal
        cdef Span span
        cdef uint64_t opening, key
        cdef bint is_first, is_last, is_bare
        cdef Py_ssize_t t, p
        for line in range(width):
            span = self.spans[line]
            opening = self.parts[span.first].literal.key
            if span.last == span.first + 1:
                for t in range(count):
                    keys[t * width + line] = opening
            if span.last == span.first + 3:
                pair_keys(self.parts.data() + span.first, tables, window, count, keys + line, width)
                continue
            for p in range(span.first + 1, span.last):
                pieces = tables[self.parts[p].table]
                ids, literal = window.ids + self.parts[p].window * window.stride, self.parts[p].literal
                # One pass a cell. The compiler moves these tests out of the loop.
                is_first, is_last, is_bare = p == span.first + 1, p == span.last - 1, literal.power == 1
                for t in range(count):
                    key = (opening if is_first else column[t]) * pieces[ids[t]].power + pieces[ids[t]].key
                    if not is_bare:
                        key = key * literal.power + literal.key
                    if is_last:
                        keys[t * width + line] = key
                    else:
                        column[t] = key

    cdef int find(self, const Piece** tables, Window window, Py_ssize_t count, FeatureIndex index, Found found) except -1 nogil:
        cdef size_t size = count * self.spans.size()
        if found.features.size() <= size:
            found.keys.resize(size + 1 + PIECES_AHEAD)
            found.features.resize(size + 1)
        self.make_keys(tables, window, count, found.keys.data())
        find_keys(index.table, found.keys.data(), size, found.features.data())
        return 0

    cdef void list_known(self, Found found, Py_ssize_t count, int64_t* starts, int32_t* ids) noexcept nogil:
        """An item for each position and group. It goes on from starts[0]."""
        cdef const int32_t* row = found.features.data()
        cdef Py_ssize_t listed = starts[0], k, end
        for _ in range(count):
            k = 0
            for end in self.group_ends:
                listed = keep_known(row + k, row + end, ids, listed)
                starts += 1
                starts[0], k = listed, end
            row += k

    cdef int32_t add(self, FeatureIndex index, uint64_t key, Span span, PyObject** cells, Window window) except -1 nogil:
        cdef Py_ssize_t p, size = 0
        cdef Text text
        cdef char* out = NULL
        cdef int32_t just_added = find(index.table, key)
        if just_added >= 0:
            return just_added
        for writing in range(2):
            for p in range(2 * span.first + 1, 2 * span.last):
                text = self.literals.at(p // 2)
                if p % 2 == 0:
                    text = (<Cells>cells[self.parts[p // 2].table]).at(window.ids[self.parts[p // 2].window * window.stride])
                if writing:
                    out = <char*>memcpy(out, text.data, text.size) + text.size
                size += text.size
            if not writing:
                out = index.open(size)
        index.close(out)
        index.register(key)
        return <int32_t>index.count - 1

    def look_up(
        self, list cells, const int32_t[:, ::1] window, FeatureIndex index not None, bint grow,
        const unsigned char[::1] skip=None,
    ):
        cdef Py_ssize_t positions = window.shape[1], width = self.spans.size()
        start_array = np.zeros(positions * self.group_ends.size() + 1, np.int64)
        id_array = np.empty(positions * width + 1, np.int32)
        cdef int64_t[::1] starts = start_array
        cdef int32_t[::1] ids = id_array
        cdef vector[PyObject*] texts
        cdef vector[const Piece*] tables
        for table in cells:
            tables.push_back((<Cells?>table).pieces.data())
            texts.push_back(<PyObject*>table)
        cdef Found found = Found()
        cdef Py_ssize_t first = 0, count, t, k, at
        with nogil:
            while first < positions:
                count = min(positions - first, <Py_ssize_t>TOKENS_AT_ONCE)
                self.find(tables.data(), Window(&window[0, first], positions), count, index, found)
                for t in range(first, first + count):
                    at = (t - first) * width
                    if skip is not None and skip[t]:
                        memset(found.features.data() + at, -1, width * sizeof(int32_t))
                    elif grow:
                        for k in range(width):
                            if found.features[at + k] < 0:
                                found.features[at + k] = self.add(
                                    index, found.keys[at + k], self.spans[k], texts.data(), Window(&window[0, t], positions)
                                )
                self.list_known(found, count, &starts[first * self.group_ends.size()], &ids[0])
                first += count
                if first % TOKENS_PER_CHECK == 0:
                    with gil:
                        PyErr_CheckSignals()
        return start_array, id_array[: starts[starts.shape[0] - 1]]
