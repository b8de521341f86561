# Hashes the template lines that combine attributes. Saved models depend on every constant here.

cdef extern from *:
    const uint64_t SECOND "0xC2B2AE3D27D4EB4FULL"
    const uint64_t THIRD "0x165667B19E3779F9ULL"
    const uint64_t FOURTH "0xD6E8FEB86659FD93ULL"


cdef struct Context:  # tokens as rows of attributes, of which the lines see those in [first, end)
    const uint32_t* values
    const int32_t* rows
    Py_ssize_t outside_row, first, end


cdef inline Context context_of(WordTable table) noexcept nogil:
    return Context(table.values.data(), table.token_rows.data(), table.row_words.size(), 0, 0)


cdef inline uint64_t mixed(uint64_t key) noexcept nogil:
    return (key ^ key >> 32) * FOURTH


cdef enum:
    BATCH = 32  # items that are hashed together
    CELLS = 4  # of a line


cdef struct Windows:  # for each item, the rows of attributes around it
    const uint32_t* rows[2 * RANKER_REACH + 1][BATCH]
    Py_ssize_t items[BATCH]
    Py_ssize_t count


cdef inline void add_window(Windows* windows, Context context, Py_ssize_t item) noexcept nogil:
    """The item is a token, or a row if the context sees no token."""
    cdef Py_ssize_t k, t, row = item
    for k in range(2 * RANKER_REACH + 1):
        t = item + k - RANKER_REACH
        if context.first < context.end:
            row = context.rows[t] if context.first <= t < context.end else context.outside_row
        windows.rows[k][windows.count] = context.values + WIDTH * row
    windows.items[windows.count] = item
    windows.count += 1


cdef struct Line:
    uint64_t seed
    int32_t places[CELLS]  # in the window
    int32_t attributes[CELLS]
    int32_t size  # the cells after these read "nothing", which is 0


cdef inline void hash_line(Line line, int size, const Windows* windows, uint64_t* keys, Py_ssize_t step) noexcept nogil:
    cdef Py_ssize_t item, count = windows.count
    cdef uint64_t key
    for item in range(count):
        key = line.seed + windows.rows[line.places[0]][item][line.attributes[0]] * GOLDEN
        if size > 1:
            key += windows.rows[line.places[1]][item][line.attributes[1]] * SECOND
        if size > 2:
            key += windows.rows[line.places[2]][item][line.attributes[2]] * THIRD
            key += windows.rows[line.places[3]][item][line.attributes[3]] * FOURTH
        keys[item * step] = mixed(key)


@cython.final
cdef class LineHasher:
    cdef vector[Line] lines
    cdef Py_ssize_t count

    def __init__(self, const int32_t[:, ::1] cells, const uint64_t[::1] seeds):
        cdef Line line
        cdef Py_ssize_t k, cell, nothing = ATTRIBUTES["nothing"]
        self.count = seeds.shape[0]
        for k in range(self.count):
            line.seed = seeds[k]
            line.size = 0
            for cell in range(CELLS):
                line.places[cell] = cells[k, 2 * cell]
                line.attributes[cell] = cells[k, 2 * cell + 1]
                if line.attributes[cell] != nothing:
                    line.size = cell + 1
            self.lines.push_back(line)

    cdef void hash_windows(self, const Windows* windows, uint64_t* keys) noexcept nogil:
        """keys is [items, lines]. A line at a time, so that what it reads stays in registers."""
        cdef Py_ssize_t k
        for k in range(self.count):
            if self.lines[k].size <= 1:
                hash_line(self.lines[k], 1, windows, keys + k, self.count)
            elif self.lines[k].size == 2:
                hash_line(self.lines[k], 2, windows, keys + k, self.count)
            else:
                hash_line(self.lines[k], CELLS, windows, keys + k, self.count)

    cdef void hash_item(self, Context context, Py_ssize_t item, uint64_t* keys) noexcept nogil:
        cdef Windows windows
        windows.count = 0
        add_window(&windows, context, item)
        self.hash_windows(&windows, keys)

    def keys(self, WordTable table not None):
        result = np.empty((table.row_words.size(), self.count), np.uint64)
        cdef uint64_t[:, ::1] keys = result
        cdef Py_ssize_t r
        for r in range(keys.shape[0]):
            self.hash_item(context_of(table), r, &keys[r, 0])
        return result

    def places(self, WordTable table not None, const int64_t[::1] offsets, const int64_t[::1] tokens, int bits):
        result = np.empty((tokens.shape[0], self.count), np.int32)
        cdef int32_t[:, ::1] places = result
        cdef uint64_t[MOST_RANKER_LINES] keys
        cdef Context context = context_of(table)
        cdef Py_ssize_t sentence = 0, r, k
        with nogil:
            for r in range(tokens.shape[0]):
                while offsets[sentence + 1] <= tokens[r]:
                    sentence += 1
                context.first, context.end = offsets[sentence], offsets[sentence + 1]
                self.hash_item(context, tokens[r], keys)
                for k in range(self.count):
                    places[r, k] = <int32_t>(keys[k] >> (64 - bits))
        return result

    def answers(self, WordTable table not None, const int64_t[::1] offsets, const float[::1] priors, weights):
        result = np.empty(priors.shape[0], np.uint8)
        cdef uint8_t[::1] answers = result
        cdef const int8_t[::1] values = weights.values
        cdef double step = weights.step
        cdef int shift = 64 - weights.bits
        cdef uint64_t[MOST_RANKER_LINES] keys
        cdef Context context = context_of(table)
        cdef Py_ssize_t sentence, t, k, total
        with nogil:
            for sentence in range(offsets.shape[0] - 1):
                context.first, context.end = offsets[sentence], offsets[sentence + 1]
                for t in range(context.first, context.end):
                    total = 0
                    if not isinf(priors[t]):
                        self.hash_item(context, t, keys)
                        for k in range(self.count):
                            total += values[keys[k] >> shift]
                    answers[t] = priors[t] + step * total > 0
        return result.view(bool)
