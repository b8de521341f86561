# Runs a network in integers. What depends on one word alone is kept for next time.

cdef enum:
    WORDS_AT_ONCE = 64  # new words whose features are looked up together


cdef struct Reading:
    PyObject* describer
    Py_ssize_t column, first_source, sources


@cython.final
cdef class NetworkRunner:
    cdef const Kernels* kernels
    cdef IntegerNetwork net
    cdef object arrays  # which `net` points into

    def __init__(self, arrays, size_t kernels):
        cdef const int8_t[:, ::1] embeddings = arrays.embeddings
        cdef const int16_t[:, :, ::1] window = arrays.window, outputs = arrays.outputs
        cdef const int16_t[::1] bias = arrays.bias, last_outputs = arrays.last_outputs
        cdef const float[::1] output_steps = arrays.output_steps, direct_steps = arrays.direct_steps
        self.kernels, self.arrays = <const Kernels*>kernels, arrays
        self.net.code, self.net.hidden = 2 * window.shape[0], bias.shape[0]
        self.net.direct, self.net.labels = outputs.shape[1], arrays.labels
        self.net.units = arrays.units
        self.net.embeddings = &embeddings[0, 0]
        self.net.window, self.net.bias, self.net.outputs = &window[0, 0, 0], &bias[0], &outputs[0, 0, 0]
        self.net.last_outputs = &last_outputs[0]
        self.net.output_steps, self.net.direct_steps = &output_steps[0], &direct_steps[0]

    @property
    def record_size(self):
        return self.net.record_size()

    def empty_records(self, Py_ssize_t words):
        return aligned_zeros((1 + words, self.record_size), np.int8)

    def records(self, words):
        cdef const int64_t[::1] starts = words.starts
        cdef const int32_t[::1] ids = words.ids
        result = self.empty_records(starts.shape[0] - 1)
        cdef int8_t[:, ::1] out = result
        with nogil:
            self.kernels.integers.word_records(self.net, Sparse(starts.shape[0] - 1, &starts[0], &ids[0], NULL), &out[1, 0])
        return result

    def scores(self, const int8_t[:, ::1] records, const int32_t[::1] ids, const int64_t[::1] offsets):
        cdef Py_ssize_t sentences = offsets.shape[0] - 1
        result = np.empty((offsets[sentences] - offsets[0], self.net.labels), np.float32)
        cdef float[:, ::1] out = result
        with nogil:
            self.kernels.integers.token_scores(self.net, &records[0, 0], &ids[0], &offsets[0], sentences, &out[0, 0])
        return result


@cython.final
cdef class NetworkScorer(WordScorer):
    cdef NetworkRunner runner
    cdef FeatureIndex index
    cdef Lines lines
    cdef list describers
    cdef vector[Reading] readings  # one for each column
    cdef bint has_cells  # whether a word is a whole token of several columns: see `cell_of`
    cdef bint has_vectors
    cdef Vocabulary known
    cdef int8_t[:, ::1] records
    cdef Py_ssize_t done  # how many words have their records
    # For one block of new words:
    cdef vector[Piece] pieces  # [sources, WORDS_AT_ONCE]
    cdef vector[const Piece*] tables
    cdef Found found
    cdef vector[int32_t] rows

    def __init__(
        self, NetworkRunner runner not None, plan, lexicon, FeatureIndex index not None,
        Vocabulary vector_words not None, Py_ssize_t most_words,
    ):
        if any(row for _, row in plan.places):
            raise ValueError("expected lines that read one token")
        self.runner, self.index, self.lines = runner, index, plan.state_lines
        self.kernels, self.width, self.most_words = runner.kernels, runner.net.labels, most_words
        self.has_vectors = len(vector_words) > 0
        self.has_cells = not plan.reads_only_words
        self.describers = []
        for column, _ in plan.places:
            attributes = [(x.form, x.size, lexicon.get(x)) for x in plan.sources if x.column == column]
            earlier = sum(x.column < column for x in plan.sources)
            count = len(attributes)
            if self.has_vectors and column == 0:
                attributes.append(("any_case", 0, (vector_words, vector_words)))
            self.describers.append(Describer(attributes))
            self.readings.push_back(Reading(<PyObject*>self.describers[len(self.describers) - 1], column, earlier, count))
        self.pieces.resize(len(plan.sources) * WORDS_AT_ONCE)
        for k in range(len(plan.sources)):
            self.tables.push_back(&self.pieces[k * WORDS_AT_ONCE])
        self.found = Found()
        self.rows.resize(WORDS_AT_ONCE * (self.lines.spans.size() + 1) + 1)
        self.records = runner.empty_records(most_words)
        self.known = Vocabulary()

    cdef Vocabulary known_words(self):
        return self.known

    cdef int forget_words(self, Py_ssize_t kept) except -1:
        self.done = min(self.done, kept)
        return self.known.truncate(self.done)

    cdef int learn_words(self, Py_ssize_t count) except -1 nogil:
        while self.done < count:
            self.learn_block(min(self.known.count - self.done, <Py_ssize_t>WORDS_AT_ONCE))
        return 0

    cdef int32_t describe(self, Describer describer, Reading reading, Py_ssize_t k) except? -1 nogil:
        """Makes the pieces of the block's word k, and returns what its last look-up found."""
        cdef Text word = self.known.at(self.done + k)
        if self.has_cells:
            word = cell_of(word, reading.column)
        else:
            describer.expect(self.known.at(min(self.done + k + WORDS_AHEAD, self.known.count - 1)))
        describer.make_pieces(word, self.pieces.data() + reading.first_source * WORDS_AT_ONCE + k, reading.sources, WORDS_AT_ONCE)
        return describer.entry

    cdef int learn_block(self, Py_ssize_t count) except -1 nogil:
        cdef size_t r
        cdef int32_t entry
        cdef int32_t[WORDS_AT_ONCE] places, vector_ids
        cdef int64_t[WORDS_AT_ONCE + 1] starts
        cdef Py_ssize_t k, line, listed = 0, lines = self.lines.spans.size()
        for k in range(count):
            for r in range(self.readings.size()):
                entry = self.describe(<Describer>self.readings[r].describer, self.readings[r], k)
                if self.readings[r].column == 0:
                    vector_ids[k] = entry if self.has_vectors else -1
            places[k] = k
        self.lines.find(self.tables.data(), Window(&places[0], 0), count, self.index, self.found)
        cdef const int32_t* features = self.found.features.data()
        cdef int32_t* rows = self.rows.data()
        starts[0] = 0
        for k in range(count):
            for line in range(k * lines, (k + 1) * lines):
                rows[listed] = features[line]
                listed += features[line] >= 0
            # The vectors' rows follow those of the features.
            rows[listed] = self.index.count + vector_ids[k]
            listed += vector_ids[k] >= 0
            starts[k + 1] = listed
        self.kernels.integers.word_records(self.runner.net, Sparse(count, &starts[0], rows, NULL), &self.records[1 + self.done, 0])
        self.done += count
        return 0

    cdef int score_words(self, const int32_t* ids, const int64_t* offsets, Py_ssize_t sentences, float* out) except -1 nogil:
        self.kernels.integers.token_scores(self.runner.net, &self.records[0, 0], ids, offsets, sentences, out)
        return 0

    def cache_words(self, columns):
        ids, words = columns[0]
        places = self.known.add_all(words)
        if self.evict_if_full(self.known):
            places = self.known.add_all(words)
        if self.known.count >= self.records.shape[0]:  # one sentence may have more words than fit
            self.records = self.runner.empty_records(self.known.count)
            self.done = 0
        with nogil:
            self.learn_words(self.known.count)
        return [places.take(ids)]

    def scores(self, list cached_ids, offsets):
        return self.runner.scores(self.records, cached_ids[0], offsets)
