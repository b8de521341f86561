# Scores shortlists with hashed weights, and finds the best path through them.
# A feature owns the LANES weights that start at its place in one table, where features overlap.
# A label's score is the sum of a few lanes, which it shares with labels that have the same parts.

cdef enum:
    HEAD_BITS = 30
    COMMON_LABELS = 512  # the moves between them are summed beforehand
    TOKENS_PER_RUN = 512
    TOKENS_AHEAD = 8
    SHORT_LIST = 8  # entries; a copy of fixed size takes no branch

cdef float LIKELY = 0.1  # of the likeliest label's probability
cdef Py_ssize_t KNOWN_COLUMN = ATTRIBUTES["known"]

ctypedef fused number:
    int16_t
    float


cdef struct Lists:
    const int64_t* starts
    const int32_t* ids


cdef inline Lists lists_of(sparse) except *:
    """The pointers live as long as `sparse`."""
    cdef const int64_t[::1] starts = sparse.starts
    cdef const int32_t[::1] ids = sparse.ids
    return Lists(&starts[0], &ids[0])


cdef inline float lane_sum(const number* row, Lists lanes, int32_t label) noexcept nogil:
    cdef float total = 0
    cdef Py_ssize_t k
    for k in range(lanes.starts[label], lanes.starts[label + 1]):
        total += row[lanes.ids[k]]
    return total


cdef int shortlist(
    NodeTable nodes, WordTable table, Py_ssize_t first_row, Py_ssize_t rows, fits, Shortlists* kept
) except -1:
    """The labels that fit, or else label 0."""
    cdef Editor editor
    cdef Strings spelled, lower
    editor, spelled, lower = fits or (None, None, None)
    cdef Shortlists lists
    cdef Py_ssize_t r, k
    with nogil:
        nodes.fill(table, first_row, rows, &lists)
        kept.known.swap(lists.known)
        kept.starts.assign(1, 0)
        for r in range(rows):
            for k in range(lists.starts[r], lists.starts[r + 1]):
                if editor is None or editor.fits(spelled, lower, table.row_words[first_row + r], lists.labels[k]):
                    kept.labels.push_back(lists.labels[k])
                    kept.values.push_back(lists.values[k])
            if <int64_t>kept.labels.size() == kept.starts.back():
                kept.labels.push_back(0)
                kept.values.push_back(1)
            kept.starts.push_back(kept.labels.size())
    return 0


cdef void describe_lists(Shortlists* lists, const int32_t* heads, uint32_t* row) noexcept nogil:
    """Divides each list by its top probability, and writes its four attributes to its row."""
    cdef Py_ssize_t r, first, k
    cdef float top
    cdef uint32_t likely_heads
    for r in range(<Py_ssize_t>lists.known.size()):
        first, likely_heads = lists.starts[r], 0
        top = lists.values[first]
        for k in range(first, lists.starts[r + 1]):
            lists.values[k] /= top
            if lists.values[k] >= LIKELY:
                likely_heads |= <uint32_t>1 << heads[lists.labels[k]] % HEAD_BITS
        row[KNOWN_COLUMN] = lists.known[r] + 1
        row[KNOWN_COLUMN + 1] = lists.labels[first] + 1
        row[KNOWN_COLUMN + 2] = heads[lists.labels[first]] + 1
        row[KNOWN_COLUMN + 3] = likely_heads + 1
        row += WIDTH


def described_shortlists(
    NodeTable nodes not None, WordTable table not None, Py_ssize_t first_row, Py_ssize_t rows,
    const int32_t[::1] heads, fits,
):
    cdef Shortlists lists
    shortlist(nodes, table, first_row, rows, fits, &lists)
    describe_lists(&lists, &heads[0], table.row(first_row))
    return as_offsets(lists.starts), as_ids(lists.labels), as_floats(lists.values)


cdef int take_lists(Shortlists& by_row, const int32_t* rows, Py_ssize_t length, Shortlists& by_token) except -1 nogil:
    """A copy of each of these rows' lists. by_row has SHORT_LIST entries to spare."""
    cdef Py_ssize_t t, first, size
    by_token.starts.resize(length + 1)
    cdef int64_t* starts = by_token.starts.data()
    for t in range(length):
        starts[t + 1] = starts[t] + by_row.starts[rows[t] + 1] - by_row.starts[rows[t]]
    by_token.labels.resize(starts[length] + SHORT_LIST)
    by_token.values.resize(starts[length] + SHORT_LIST)
    for t in range(length):
        first = by_row.starts[rows[t]]
        size = starts[t + 1] - starts[t]
        memcpy(&by_token.labels[starts[t]], &by_row.labels[first], SHORT_LIST * sizeof(int32_t))
        memcpy(&by_token.values[starts[t]], &by_row.values[first], SHORT_LIST * sizeof(float))
        if size > SHORT_LIST:
            memcpy(&by_token.labels[starts[t]], &by_row.labels[first], size * sizeof(int32_t))
            memcpy(&by_token.values[starts[t]], &by_row.values[first], size * sizeof(float))
    return 0


@cython.final
cdef class PathFinder:
    cdef NodeTable nodes
    cdef LineHasher word_lines, context_lines
    cdef object kept_lanes  # which `lanes` points into
    cdef Lists lanes
    cdef const int8_t[::1] weights
    cdef int shift
    cdef float step, trust
    cdef const float[:, ::1] moves
    cdef const int32_t[::1] heads
    cdef vector[float] common_moves  # [to, from]
    cdef Py_ssize_t common_labels
    cdef vector[uint8_t] padded_lanes  # [labels, most_lanes], filled up with LANES, where a sum is 0
    cdef Py_ssize_t most_lanes
    cdef const Kernels* kernels

    def __init__(self, ranker, heads, float trust, size_t kernels):
        cdef Py_ssize_t label, earlier, k
        self.kernels = <const Kernels*>kernels
        self.nodes = ranker.backoff.nodes
        self.word_lines = ranker.word_lines.hasher
        self.context_lines = ranker.context_lines.hasher
        self.kept_lanes = ranker.lanes
        self.lanes = lists_of(ranker.lanes)
        self.weights = ranker.weights.values
        self.shift = 64 - ranker.weights.bits
        self.step = ranker.weights.step
        self.moves = ranker.moves
        self.heads = heads
        self.trust = trust
        self.common_labels = min(self.moves.shape[0] - 1, <Py_ssize_t>COMMON_LABELS)
        for label in range(self.common_labels):
            for earlier in range(self.common_labels):
                self.common_moves.push_back(lane_sum(&self.moves[earlier, 0], self.lanes, label))
        self.most_lanes = np.diff(ranker.lanes.starts).max()
        for label in range(self.moves.shape[0] - 1):
            for k in range(self.lanes.starts[label], self.lanes.starts[label] + self.most_lanes):
                self.padded_lanes.push_back(self.lanes.ids[k] if k < self.lanes.starts[label + 1] else LANES)

    cdef void add_scores(self, LineHasher lines, Windows* windows, Py_ssize_t first, Shortlists* lists) noexcept nogil:
        """To the lists of the windows' items, which start with item `first`. It empties the windows."""
        cdef uint64_t[BATCH * MOST_RANKER_LINES] keys
        cdef int16_t[BATCH][2 * LANES] sums
        cdef const uint8_t* lanes
        cdef Py_ssize_t w, item, k, lane
        cdef int total
        lines.hash_windows(windows, keys)
        self.kernels.sum_hashed(&self.weights[0], self.shift, keys, windows.count, lines.count, &sums[0][0], 2 * LANES)
        for w in range(windows.count):
            item = windows.items[w] - first
            sums[w][LANES] = 0
            for k in range(lists.starts[item], lists.starts[item + 1]):
                total = 0
                lanes = self.padded_lanes.data() + lists.labels[k] * self.most_lanes
                for lane in range(self.most_lanes):
                    total += sums[w][lanes[lane]]
                lists.values[k] += self.step * <float>total
        windows.count = 0

    cdef void score_rows(self, Context context, Shortlists* lists) noexcept nogil:
        """Only lists that have a choice need scores."""
        cdef Windows windows
        cdef Py_ssize_t row
        windows.count = 0
        for row in range(context.outside_row):
            if lists.starts[row + 1] - lists.starts[row] > 1:
                add_window(&windows, context, row)
                if windows.count == BATCH:
                    self.add_scores(self.word_lines, &windows, 0, lists)
        self.add_scores(self.word_lines, &windows, 0, lists)

    cdef void score_tokens(self, Context context, const int64_t* offsets, Py_ssize_t sentences, Shortlists* lists) noexcept nogil:
        cdef const int64_t* starts = lists.starts.data()
        cdef Windows windows
        cdef const uint32_t* ahead
        cdef Py_ssize_t s, t, first = offsets[0]
        windows.count = 0
        for s in range(sentences):
            context.first, context.end = offsets[s], offsets[s + 1]
            for t in range(context.first, context.end):
                ahead = context.values + WIDTH * context.rows[min(t + TOKENS_AHEAD, offsets[sentences] - 1)]
                prefetch(ahead)
                prefetch(ahead + WIDTH // 2)
                prefetch(ahead + WIDTH - 1)
                if starts[t - first + 1] - starts[t - first] > 1:
                    add_window(&windows, context, t)
                    if windows.count == BATCH:
                        self.add_scores(self.context_lines, &windows, first, lists)
        self.add_scores(self.context_lines, &windows, first, lists)

    cdef void find_path(self, Shortlists* lists, Py_ssize_t first, Py_ssize_t end, int64_t* back, int32_t* path) noexcept nogil:
        """best[k] = score[k] + max_i (best[i] + move(i, k)), over the previous token's entries i."""
        cdef const int64_t* starts = lists.starts.data()
        cdef const int32_t* labels = lists.labels.data()
        cdef const float* common_moves = self.common_moves.data()
        cdef float* best = lists.values.data()
        cdef Py_ssize_t common = self.common_labels, t, i, k, source
        cdef float top, score
        for k in range(starts[first], starts[first + 1]):
            best[k] += lane_sum(&self.moves[self.moves.shape[0] - 1, 0], self.lanes, labels[k])
        for t in range(first + 1, end):
            if starts[t + 1] - starts[t - 1] == 2:  # neither token has a choice
                back[starts[t]] = starts[t - 1]
                best[starts[t]] = 0
                continue
            for k in range(starts[t], starts[t + 1]):
                top, source = -INFINITY, starts[t - 1]
                for i in range(starts[t - 1], starts[t]):
                    if (labels[i] < common) & (labels[k] < common):
                        score = best[i] + common_moves[labels[k] * common + labels[i]]
                    else:
                        score = best[i] + lane_sum(&self.moves[labels[i], 0], self.lanes, labels[k])
                    source += (i - source) & -<Py_ssize_t>(score > top)
                    top = max(top, score)
                back[k] = source
                # All paths pass through a token's only label, so the sum can start anew.
                best[k] = best[k] + top if starts[t + 1] - starts[t] > 1 else 0
        k = starts[end - 1]
        for i in range(starts[end - 1], starts[end]):
            k = i if best[i] > best[k] else k
        for t in range(end - 1, first - 1, -1):
            path[t] = labels[k]
            k = back[k]

    def best(self, WordTable table not None, const int64_t[::1] offsets, fits):
        cdef Shortlists by_row, by_token
        cdef vector[uint32_t] values = table.values  # a copy, for the attributes of these shortlists
        cdef vector[int32_t] path = vector[int32_t](table.token_rows.size())
        cdef vector[int64_t] back
        cdef Context context = context_of(table)
        cdef Py_ssize_t first = 0, last, start, s, k
        context.values = values.data()
        shortlist(self.nodes, table, 0, table.row_words.size(), fits, &by_row)
        with nogil:
            describe_lists(&by_row, &self.heads[0], values.data())
            for k in range(<Py_ssize_t>by_row.values.size()):
                by_row.values[k] = self.trust * logf(by_row.values[k])
            self.score_rows(context, &by_row)
            by_row.labels.resize(by_row.labels.size() + SHORT_LIST)
            by_row.values.resize(by_row.values.size() + SHORT_LIST)
            while first < offsets.shape[0] - 1:
                start = offsets[first]
                last = first + 1
                while last < offsets.shape[0] - 1 and offsets[last] - start < TOKENS_PER_RUN:
                    last += 1
                take_lists(by_row, context.rows + start, offsets[last] - start, by_token)
                self.score_tokens(context, &offsets[first], last - first, &by_token)
                back.resize(by_token.labels.size())
                for s in range(first, last):
                    if offsets[s] < offsets[s + 1]:
                        self.find_path(&by_token, offsets[s] - start, offsets[s + 1] - start, back.data(), path.data() + start)
                first = last
        return as_ids(path)
