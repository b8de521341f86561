# Scores and decodes characters in one pass. With four labels a row of scores is one vector, and
# each label has only two legal predecessors, so the general kernels' overheads would be most of the time.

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

cdef extern from "four_labels.hpp" namespace "fasttag" nogil:
    ctypedef struct Four:
        pass

    Four load_four(const float*)
    Four load_aligned(const float*)  # it joins the addition that follows
    void store_four(float*, Four)
    Four plus(Four, Four)
    Four larger(Four, Four)
    int is_greater(Four, Four)
    Four first_predecessors(Four)
    Four second_predecessors(Four)
    Four minus_largest(Four)

cdef enum:
    B, E, M, S

cdef enum:
    BLOCK = 256  # characters whose columns stay in the fastest caches
    MOST_ROWS = 5
    STEPS_PER_RESCALING = 16  # a float has few digits

# What a forced value of -1, 0 or 1 adds to each label's score.
cdef float[12] PENALTIES = [-INFINITY, 0, 0, -INFINITY, 0, 0, 0, 0, 0, -INFINITY, -INFINITY, 0]


cdef inline void add_rows(Term term, int rows, const int32_t* ids, Py_ssize_t size, float* scores) noexcept nogil:
    """Each id is looked up once. Its scores for the cells that follow wait in `partial` for their turn."""
    cdef Four[MOST_ROWS] partial
    cdef const float* row
    cdef float* cell
    cdef Py_ssize_t t, k
    for k in range(rows):
        partial[k] = load_four(&PENALTIES[4])
    for t in range(size):
        row = term.known + ids[t] * term.step
        for k in range(rows - 1, 0, -1):
            partial[k] = plus(partial[k - 1], load_aligned(row + 4 * k))
        cell = scores + 4 * (t - term.first_row)
        partial[0] = plus(load_four(cell), load_aligned(row))
        store_four(cell - 4 * (rows - 1), partial[rows - 1])


cdef void add_term(Term term, const int32_t* ids, Py_ssize_t size, float* scores) noexcept nogil:
    """With a constant number of rows, the sums stay in registers."""
    if term.rows == 1:
        add_rows(term, 1, ids, size, scores)
    elif term.rows == 2:
        add_rows(term, 2, ids, size, scores)
    elif term.rows == 3:
        add_rows(term, 3, ids, size, scores)
    elif term.rows == 4:
        add_rows(term, 4, ids, size, scores)
    else:
        add_rows(term, 5, ids, size, scores)


cdef void mark_outside(int32_t* first, Py_ssize_t length, Py_ssize_t reach) noexcept nogil:
    """Gives the cells around a run the ids of the rows for places outside it."""
    cdef Py_ssize_t k
    for k in range(reach):
        first[-1 - k] = k - 2 * TEMPLATE_REACH
        first[length + k] = k - TEMPLATE_REACH


cdef void decode(Decoder decoder, const float* scores, Job job, Run run) noexcept nogil:
    """starts[t] first holds, for each label, which of its two predecessors is better."""
    cdef const signed char* forced = job.forced + run.first
    cdef uint8_t* starts = job.starts + run.first
    cdef Four first_moves = load_four(decoder.first_moves)
    cdef Four second_moves = load_four(decoder.second_moves)
    cdef Four first, second, own, best = plus(load_four(scores), load_four(&PENALTIES[8]))
    cdef Py_ssize_t t
    for t in range(1, run.length):
        first = plus(first_predecessors(best), first_moves)
        second = plus(second_predecessors(best), second_moves)
        starts[t] = is_greater(second, first)
        own = plus(load_four(scores + 4 * t), load_four(&PENALTIES[4 + 4 * forced[t]]))
        best = plus(larger(first, second), own)
        if t % STEPS_PER_RESCALING == 0:
            best = minus_largest(best)
    cdef float[4] last
    store_four(last, best)
    cdef int label = S if last[<int>S] > last[<int>E] else E, opens
    for t in range(run.length - 1, -1, -1):
        opens = 0b1001 >> label & 1
        label = opens + 2 * (starts[t] >> label & 1)  # E or S before a word; B or M inside one
        starts[t] = opens


cdef class RunCutter:
    cdef int cut(self, Job job, const vector[Run]& runs, Workspace* work) except -1 nogil:
        """Marks the first character of each word in `job.starts`."""
        raise NotImplementedError


@cython.final
cdef class Decoder(RunCutter):
    cdef ColumnMaker maker
    cdef list tables
    cdef vector[Term] terms
    cdef Term pairs  # its table is by far the largest
    cdef float[4] first_moves, second_moves  # to each label, from each of its two predecessors
    cdef Py_ssize_t reach

    def __init__(self, ColumnMaker maker not None, list folds, const double[:, ::1] transitions):
        cdef const float[:, ::1] table
        cdef Py_ssize_t column, k, row, step
        self.maker = maker
        self.tables = []
        self.reach = 1
        for k in range(4):
            self.first_moves[k] = transitions[E if k == B or k == S else B, k]
            self.second_moves[k] = transitions[S if k == B or k == S else M, k]
        for column, rows, table in folds:
            self.tables.append(table)
            step = 4 * len(rows)
            for k, row in enumerate(rows):
                self.reach = max(self.reach, abs(row))
                if k and row == rows[k - 1] + 1 and self.terms.back().rows < MOST_ROWS:
                    self.terms[self.terms.size() - 1].rows += 1
                else:
                    self.terms.push_back(Term(&table[0, 0] + 2 * TEMPLATE_REACH * step + 4 * k, step, column, row, 1))
            if column == PAIR:
                self.pairs = self.terms.back()

    cdef int cut(self, Job job, const vector[Run]& runs, Workspace* work) except -1 nogil:
        cdef size_t k, first = 0
        cdef Py_ssize_t size = 0
        work.columns.pair_rows, work.columns.pair_step = self.pairs.known, self.pairs.step
        for k in range(runs.size()):
            size += runs[k].length + 2 * self.reach
            if size >= BLOCK or k + 1 == runs.size():
                work.characters.assign(size, 0)
                work.scores.assign(4 * (size + 2 * TEMPLATE_REACH), 0)
                self.cut_block(job, &runs[first], k + 1 - first, work)
                first = k + 1
                size = 0
        return 0

    cdef int cut_block(self, Job job, const Run* runs, Py_ssize_t count, Workspace* work) except -1 nogil:
        """Each run lies between gaps as wide as the template's reach, so scoring meets no edge."""
        cdef Py_ssize_t column, size = work.characters.size(), at = self.reach
        cdef float* scores = work.scores.data() + 4 * TEMPLATE_REACH  # the outermost cells score places beyond them
        cdef Run run
        cdef Term term
        for run in runs[:count]:
            memcpy(&work.characters[at], job.characters + run.first, run.length * sizeof(int32_t))
            if job.joint:
                memcpy(scores + 4 * at, job.joint + 4 * run.first, 4 * run.length * sizeof(float))
            at += run.length + 2 * self.reach
        self.maker.fill(work.characters.data(), size, &work.columns)

        cdef int32_t* ids = work.columns.ids.data()
        at = self.reach
        for run in runs[:count]:
            for column in range(COLUMNS):
                mark_outside(ids + column * size + at, run.length, self.reach)
            at += run.length + 2 * self.reach
        for term in self.terms:
            add_term(term, ids + term.column * size, size, scores)

        at = self.reach
        for run in runs[:count]:
            decode(self, scores + 4 * at, job, run)
            at += run.length + 2 * self.reach
        return 0

    def word_starts(
        self, const int32_t[::1] characters, const int64_t[::1] offsets, const float[:, ::1] joint,
        const signed char[::1] forced,
    ):
        result = np.zeros(characters.shape[0], np.uint8)
        cdef uint8_t[::1] starts = result
        cdef Job job = Job(&characters[0], &forced[0], NULL, &starts[0])
        if joint is not None:
            job.joint = &joint[0, 0]
        cdef vector[Run] runs
        cdef Workspace work
        cdef Py_ssize_t k
        with nogil:
            for k in range(offsets.shape[0] - 1):
                runs.push_back(Run(offsets[k], offsets[k + 1] - offsets[k]))
            self.cut(job, runs, &work)
        return result.view(bool)
