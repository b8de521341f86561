# Tags one sentence in one call, with the kernels of the bulk path but no arrays.

cdef enum:
    MOST_TOKENS = 500  # a longer sentence repays the general way, which also limits its memory

cdef class SentenceTagger:
    cdef const Kernels* kernels
    cdef tuple names
    cdef bint busy
    cdef Strings words
    cdef vector[int32_t] path
    cdef vector[char] scratch

    # For the taggers that search a trellis:
    cdef Trellis trellis
    cdef Beam beam
    cdef object moves  # which `trellis` points into
    cdef vector[int32_t] lists

    def __init__(self, names, size_t kernels=0):
        self.kernels = <const Kernels*>kernels
        self.names = tuple(names)
        self.words = Strings()

    def tag(self, tokens):
        # Python code runs for a word that needs normalising, and so another thread can get here.
        if self.busy or not (type(tokens) is list or type(tokens) is tuple) or not 0 < len(tokens) <= MOST_TOKENS:
            return None
        self.busy = True
        try:
            self.path.resize(len(tokens))
            return [self.names[label] for label in self.path] if self.label(list(tokens)) else None
        finally:
            self.busy = False

    cdef bint read(self, list tokens) except -1:
        """Fills `words`. False if a token is no str."""
        self.words.count = 0
        for token in tokens:
            if type(token) is not str:
                return False
            self.words.append(utf8_of(<str>token, self.scratch))
        return True

    cdef bint label(self, list tokens) except -1:
        """Fills `path`. False if the sentence needs the general way."""
        return False

    cdef int use_moves(self, moves) except -1:
        """Of a Trellis without tokens. Token t will have the list t of candidates."""
        cdef const float[:, ::1] rows = moves.rows, penalties = moves.penalties
        cdef const int32_t[::1] contexts = moves.contexts
        self.moves = moves
        self.trellis.labels = moves.labels
        self.trellis.order = moves.order
        self.trellis.sentences = 1
        if rows is not None:
            self.trellis.rows = &rows[0, 0]
        if contexts is not None:
            self.trellis.contexts = &contexts[0]
        if penalties is not None:
            self.trellis.penalties = &penalties[0, 0]
        self.lists = range(MOST_TOKENS)
        self.trellis.lists = self.lists.data()
        return 0

    cdef bint search(self, Sparse candidates) except -1:
        """Fills `path`. False if there is none."""
        cdef int64_t[2] offsets = [0, self.words.count]
        cdef double score
        self.trellis.offsets = offsets
        self.trellis.candidates = candidates
        if self.trellis.order == 2 and self.trellis.rows:
            self.kernels.viterbi2(self.trellis, self.path.data(), &score, 1)
        else:
            self.kernels.best_paths(self.trellis, self.beam, 1, self.path.data(), &score, 1)
        return isfinite(score)


@cython.final
cdef class LookUpTagger(SentenceTagger):
    cdef Vocabulary known
    cdef const int32_t[::1] word_labels
    cdef WordGuesser guesser
    cdef vector[int32_t] ids
    cdef vector[float] shares

    def __init__(self, names, Vocabulary known not None, word_labels, WordGuesser guesser not None):
        super().__init__(names)
        self.known = known
        self.word_labels = word_labels
        self.guesser = guesser

    cdef int32_t guessed(self, Text word) except -1:
        cdef size_t k, best = 0
        self.ids.clear()
        self.shares.clear()
        self.guesser.guess(word, self.ids, self.shares)
        for k in range(self.ids.size()):
            best = k if self.shares[k] > self.shares[best] else best
        return self.ids[best]

    cdef bint label(self, list tokens) except -1:
        cdef Py_ssize_t t
        cdef int32_t word
        if not self.read(tokens):
            return False
        for t in range(self.words.count):
            word = self.known.find(self.words.at(t))
            self.path[t] = self.word_labels[word] if word >= 0 else self.guessed(self.words.at(t))
        return True


@cython.final
cdef class GenerativeSentenceTagger(SentenceTagger):
    cdef Vocabulary known
    cdef const int64_t[::1] known_starts
    cdef const int32_t[::1] known_labels
    cdef const float[::1] known_shares
    cdef const double[::1] floor, per_token
    cdef bint has_floor
    cdef float last_resort
    cdef WordGuesser guesser
    # The sentence's candidates:
    cdef vector[int64_t] starts
    cdef vector[int32_t] ids
    cdef vector[float] scores, row

    def __init__(self, names, Vocabulary known not None, emissions, moves, float last_resort, size_t kernels):
        super().__init__(names, kernels)
        self.use_moves(moves)
        self.known = known
        self.known_starts, self.known_labels, self.known_shares = emissions.known
        self.floor = emissions.floor
        self.has_floor = emissions.floor.any()
        self.per_token = emissions.per_token
        self.last_resort = last_resort
        self.guesser = emissions.guesser.native()

    cdef int add_candidates(self, Text word) except -1:
        cdef Py_ssize_t first = self.ids.size(), k
        cdef int32_t known = self.known.find(word)
        if known < 0:
            self.guesser.guess(word, self.ids, self.scores)
            for k in range(first, <Py_ssize_t>self.ids.size()):
                self.scores[k] = <float>(self.scores[k] * self.per_token[self.ids[k]])
        else:
            for k in range(self.known_starts[known], self.known_starts[known + 1]):
                self.ids.push_back(self.known_labels[k])
                self.scores.push_back(self.known_shares[k])
        if self.last_resort or (known >= 0 and self.has_floor):
            self.add_unseen_labels(first, known >= 0)
        for k in range(first, <Py_ssize_t>self.ids.size()):
            self.scores[k] = logf(self.scores[k])
        self.starts.push_back(self.ids.size())
        return 0

    cdef int add_unseen_labels(self, Py_ssize_t first, bint is_known) except -1:
        """To the list that starts at `first`."""
        cdef Py_ssize_t k
        self.row.assign(len(self.names), self.last_resort)
        for k in range(len(self.names)):
            if is_known and <float>self.floor[k] > 0:
                self.row[k] = <float>self.floor[k]
        for k in range(first, <Py_ssize_t>self.ids.size()):
            self.row[self.ids[k]] = self.scores[k]
        self.ids.resize(first)
        self.scores.resize(first)
        for k in range(len(self.names)):
            if self.row[k]:
                self.ids.push_back(k)
                self.scores.push_back(self.row[k])
        return 0

    cdef bint label(self, list tokens) except -1:
        cdef Py_ssize_t t
        if not self.read(tokens):
            return False
        self.starts.assign(1, 0)
        self.ids.clear()
        self.scores.clear()
        for t in range(self.words.count):
            self.add_candidates(self.words.at(t))
        return self.search(Sparse(self.words.count, self.starts.data(), self.ids.data(), self.scores.data()))


@cython.final
cdef class GivenFeatureTagger(SentenceTagger):
    cdef Reader reader
    cdef FeatureIndex index
    cdef const float[:, ::1] weights
    cdef unique_ptr[Decoder] decoder
    cdef vector[int64_t] starts
    cdef vector[float] emissions

    def __init__(
        self, names, FeatureIndex index not None, weights, const double[:, ::1] transitions,
        const double[::1] start, const double[::1] end, size_t kernels,
    ):
        super().__init__(names, kernels)
        self.reader = Reader(self.words)
        self.index = index
        self.weights = weights
        self.decoder = self.kernels.new_decoder(len(self.names), &transitions[0, 0], &start[0], &end[0])

    cdef int drop_unknown_features(self) except -1:
        """Turns the reader's ids into the model's."""
        cdef Py_ssize_t t, k = 0, kept = 0
        cdef int32_t feature
        for t in range(1, <Py_ssize_t>self.starts.size()):
            while k < self.starts[t]:
                feature = find(self.index.table, piece_of(self.words.at(k)).key)
                self.reader.ids[kept] = feature
                self.reader.values[kept] = self.reader.values[k]
                kept += feature >= 0
                k += 1
            self.starts[t] = kept
        return 0

    cdef bint label(self, list tokens) except -1:
        self.words.count = self.reader.size = 0
        self.reader.ids.clear()
        self.reader.values.clear()
        self.starts.assign(1, 0)
        try:
            for token in tokens:
                self.reader.read(token, 0)
                self.starts.push_back(self.reader.ids.size())
        except (TypeError, ValueError):
            return False
        self.drop_unknown_features()
        cdef int64_t[2] offsets = [0, len(tokens)]
        cdef Sparse features = Sparse(offsets[1], self.starts.data(), self.reader.ids.data(), self.reader.values.data())
        self.emissions.resize(len(tokens) * len(self.names) + SPARE_SCORES)
        self.kernels.sum_rows(features, &self.weights[0, 0], len(self.names), False, self.emissions.data(), 1)
        return self.decoder.get().solve(self.emissions.data(), offsets, 1, self.path.data())
