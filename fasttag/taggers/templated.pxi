# One sentence in one call, for the MEMM, the sparse CRF and the network, which read a template.

cdef enum:
    MOST_STATES = 1 << 25  # a larger search goes the general way, which checks the memory first


cdef Sparse view_of(lists) except *:
    """The pointers live as long as `lists`."""
    cdef const int64_t[::1] starts = lists.starts
    cdef const int32_t[::1] ids = lists.ids
    cdef const float[::1] values = lists.values
    cdef Sparse view = Sparse(starts.shape[0] - 1, &starts[0], &ids[0], NULL)
    if values is not None:
        view.values = &values[0]
    return view


cdef class TemplatedTagger(SentenceTagger):
    cdef WordScorer scorer
    cdef vector[int32_t] word_ids, feature_ids
    cdef vector[int64_t] feature_starts
    cdef vector[float] sums

    cdef bint look_up_words(self) except -1:
        """False if they overflow the cache, which then makes room."""
        cdef Vocabulary known = self.scorer.known_words()
        cdef Py_ssize_t t
        self.word_ids.resize(self.words.count)
        for t in range(self.words.count):
            self.word_ids[t] = known.add(self.words.at(t))
        if self.scorer.evict_if_full(known):
            return False
        self.scorer.learn_words(known.count)
        return True

    cdef bint score(self, list tokens) except -1:
        """Fills `sums`. False if the sentence needs the general way."""
        try:
            if not (self.read(tokens) and self.look_up_words()):
                return False
        except BaseException:
            self.scorer.forget_words(0)
            raise
        cdef int64_t[2] offsets = [0, self.words.count]
        self.sums.resize(self.words.count * self.scorer.width + SPARE_SCORES)
        self.scorer.score_words(self.word_ids.data(), offsets, 1, self.sums.data())
        return True

    cdef Sparse features(self, Lines lines, FeatureIndex index) except *:
        self.scorer.find_features(lines, index, self.words.count, self.feature_starts, self.feature_ids)
        return Sparse(self.words.count, self.feature_starts.data(), self.feature_ids.data(), NULL)


@cython.final
cdef class LocalTagger(TemplatedTagger):
    cdef Lines history_lines
    cdef FeatureIndex history_index
    cdef Sparse every_label

    def __init__(self, names, WordScorer scorer not None, extractor, moves, int64_t beam, size_t kernels):
        super().__init__(names, kernels)
        self.scorer = scorer
        self.history_lines = extractor.plan.history_lines
        self.history_index = extractor.history
        self.use_moves(moves)
        self.every_label = view_of(moves.candidates)
        self.lists.assign(MOST_TOKENS, 0)
        self.trellis.lists = self.lists.data()
        self.beam.width = beam
        cdef const float[:, ::1] weights = moves.local.weights
        self.trellis.history.histories = view_of(moves.local.histories)
        self.trellis.history.weights = &weights[0, 0]

    cdef bint label(self, list tokens) except -1:
        cdef double states = len(tokens) * (<double>self.trellis.labels) ** self.trellis.order
        if (states >= MOST_STATES and not 0 < self.beam.width < MOST_TOKENS) or not self.score(tokens):
            return False
        self.trellis.local_scores = self.sums.data()
        self.trellis.history.features = self.features(self.history_lines, self.history_index)
        return self.search(self.every_label)


@cython.final
cdef class PrunedTagger(TemplatedTagger):
    cdef Lines lines
    cdef FeatureIndex index
    cdef object weights  # which `pruner` points into
    cdef SparseScorer pruner
    cdef Pruning pruning
    cdef vector[int64_t] starts
    cdef vector[int32_t] labels
    cdef vector[float] scores

    def __init__(self, names, WordScorer scorer not None, extractor, moves, weights, pruning, size_t kernels):
        super().__init__(names, kernels)
        self.scorer = scorer
        self.lines = extractor.plan.state_lines
        self.index = extractor.states
        self.use_moves(moves)
        self.weights = weights
        self.pruner.labels = moves.labels
        self.pruner.units = weights.units
        self.pruner.rows = view_of(weights.rows)
        self.pruner.parts = view_of(weights.parts)
        self.pruning = Pruning(min(pruning.most, moves.labels), pruning.gap)

    cdef bint label(self, list tokens) except -1:
        if not self.score(tokens):
            return False
        cdef Py_ssize_t count = self.words.count
        cdef Sparse features = self.features(self.lines, self.index)
        self.starts.assign(count + 1, 0)
        self.labels.resize(count * self.pruning.most)
        self.scores.resize(count * self.pruning.most)
        self.kernels.candidates(
            self.pruner, features, NULL, self.pruning, self.starts.data(), self.labels.data(), self.scores.data()
        )
        return self.search(Sparse(count, self.starts.data(), self.labels.data(), self.scores.data()))


@cython.final
cdef class NetworkTagger(TemplatedTagger):
    cdef const float[:, ::1] outputs
    cdef unique_ptr[Decoder] decoder
    cdef vector[float] hidden, emissions

    def __init__(
        self, names, WordScorer scorer not None, outputs, const double[:, ::1] transitions,
        const double[::1] start, const double[::1] end, size_t kernels,
    ):
        super().__init__(names, kernels)
        self.scorer = scorer
        self.outputs = outputs
        self.decoder = self.kernels.new_decoder(len(self.names), &transitions[0, 0], &start[0], &end[0])

    cdef bint label(self, list tokens) except -1:
        if not self.score(tokens):
            return False
        cdef Py_ssize_t count = self.words.count, width = self.scorer.width, t, k
        self.hidden.assign(count * (width + 1), 1)  # the last unit is the bias
        for t in range(count):
            for k in range(width):
                self.hidden[t * (width + 1) + k] = max(self.sums[t * width + k], <float>0)
        cdef Matrix hidden
        hidden.data = self.hidden.data()
        hidden.rows = count
        hidden.columns = hidden.row_step = width + 1
        self.emissions.resize(count * len(self.names) + SPARE_SCORES)
        self.kernels.matrix_product(hidden, &self.outputs[0, 0], len(self.names), False, self.emissions.data())
        cdef int64_t[2] offsets = [0, count]
        return self.decoder.get().solve(self.emissions.data(), offsets, 1, self.path.data())
