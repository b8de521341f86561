# From words straight to the labels of the best path, a few hundred tokens at a time.

cdef extern from "Python.h":
    const size_t ASCII_HEADER "sizeof(PyASCIIObject)"
    bint PyUnicode_CheckExact(PyObject*)
    bint PyUnicode_IS_COMPACT_ASCII(PyObject*)
    void* PyUnicode_DATA(PyObject*)
    Py_ssize_t PyUnicode_GET_LENGTH(PyObject*)

cdef enum:
    TOKENS_PER_BLOCK = 512  # whose scores stay in the processor's cache until they are decoded
    LONGEST_SENTENCE = 100_000
    AHEAD = 32


cdef inline bint is_sequence(sentence) noexcept:
    return type(sentence) is list or type(sentence) is tuple


@cython.final
cdef class BlockTagger:
    cdef WordScorer scorer
    cdef unique_ptr[Decoder] decoder
    cdef tuple names
    cdef vector[PyObject*] words  # borrowed
    cdef vector[int32_t] ids  # of the words, and then of their labels
    cdef vector[int64_t] offsets
    cdef vector[float] emissions
    cdef vector[char] scratch
    cdef bint busy
    cdef Lattice chain  # without tokens
    cdef tuple moves  # which `chain` points into

    def __init__(
        self, WordScorer scorer not None, const double[:, ::1] transitions, const double[::1] start,
        const double[::1] end, tuple names,
    ):
        if not len(names) == scorer.width == transitions.shape[0] == start.shape[0] == end.shape[0]:
            raise ValueError("expected a label for each of the scorer's scores")
        self.scorer, self.names = scorer, names
        self.decoder = scorer.kernels.new_decoder(scorer.width, &transitions[0, 0], &start[0], &end[0])
        self.moves = transitions, start, end
        self.chain.labels = scorer.width
        self.chain.sentences = 1
        self.chain.transitions = &transitions[0, 0]
        self.chain.start = &start[0]
        self.chain.end = &end[0]

    def tag(self, words, list kept_scores=None):
        # Python code runs for a word that needs normalising, and so another thread can get here.
        if self.busy:
            return None
        self.busy = True
        try:
            if self.read_sentences([words]) and self.label(self.ids.data(), self.offsets.data(), 1):
                if kept_scores is not None:
                    kept_scores.append((<char*>self.emissions.data())[: self.ids.size() * len(self.names) * sizeof(float)])
                return self.label_names()
            return None
        except BaseException:
            self.scorer.forget_words(0)
            raise
        finally:
            self.busy = False

    def log_z(self, bytes scores not None, list banned not None):
        cdef const float* given = <const float*><const char*>scores
        cdef Py_ssize_t width = len(self.names), size = len(scores) // sizeof(float), token, state
        cdef vector[float] emissions, marginals = vector[float](size + SPARE_SCORES)
        emissions.assign(given, given + size)
        emissions.resize(size + SPARE_SCORES)
        for token, states in banned:
            for state in states:
                emissions[token * width + state] = -INFINITY
        cdef int64_t[2] offsets = [0, size // width]
        cdef Lattice lattice = self.chain
        cdef double total
        lattice.offsets = offsets
        lattice.emissions = emissions.data()
        self.scorer.kernels.forward_backward(lattice, marginals.data(), &total, 1)
        return total

    def label_lists(self, list sentences):
        cdef Py_ssize_t count = len(sentences)
        cdef bint is_solved
        if not self.read_sentences(sentences):
            return None
        with nogil:
            is_solved = self.label(self.ids.data(), self.offsets.data(), count)
        if not is_solved:
            return None
        ids = (<char*>self.ids.data())[: self.ids.size() * sizeof(int32_t)] if self.ids.size() else b""
        offsets = (<char*>self.offsets.data())[: self.offsets.size() * sizeof(int64_t)]
        return np.frombuffer(ids, np.int32), np.frombuffer(offsets, np.int64)

    def label_spans(
        self, const unsigned char[::1] text, const int32_t[:, :] spans, const int64_t[::1] offsets,
        int32_t[::1] labels,
    ):
        cdef Py_ssize_t count = offsets.shape[0] - 1
        cdef const char* data = <const char*>&text[0]
        cdef Vocabulary known
        cdef bint is_solved
        for _ in range(2):
            known = self.scorer.known_words()
            with nogil:
                known.add_between(data, spans, offsets[0], offsets[count], &labels[0])
            if not self.scorer.evict_if_full(known):
                with nogil:
                    is_solved = self.label(&labels[0], &offsets[0], count)
                return is_solved
        return False

    def label_cached(self, int32_t[::1] ids, const int64_t[::1] offsets):
        cdef bint is_solved
        with nogil:
            is_solved = self.label(&ids[0], &offsets[0], offsets.shape[0] - 1)
        return is_solved

    cdef bint read_sentences(self, list sentences) except -1:
        """Fill `ids` and `offsets`. If the cache overflows, it makes room and they are read again."""
        for _ in range(2):
            is_plain = self.add_words(sentences, self.scorer.known_words())
            if not self.scorer.evict_if_full(self.scorer.known_words()):
                return is_plain
        return False

    cdef bint add_words(self, list sentences, Vocabulary known) except -1:
        """False if a token is no str. No Python code runs here, so the lists cannot change."""
        cdef Py_ssize_t count = len(sentences), s, first
        self.offsets.resize(count + 1)
        self.offsets[0] = 0
        for s in range(count):
            if not is_sequence(sentences[s]) or PySequence_Fast_GET_SIZE(sentences[s]) > LONGEST_SENTENCE:
                return False
            self.offsets[s + 1] = self.offsets[s] + PySequence_Fast_GET_SIZE(sentences[s])
        self.ids.resize(self.offsets[count])
        self.words.resize(self.offsets[count] + AHEAD)
        for s in range(count):
            prefetch(PySequence_Fast_ITEMS(sentences[min(s + 8, count - 1)]))
            copy_n(
                PySequence_Fast_ITEMS(sentences[s]), self.offsets[s + 1] - self.offsets[s],
                self.words.data() + self.offsets[s],
            )
        for first in range(0, self.offsets[count], MANY):
            if not self.add_block(first, min(self.offsets[count] - first, <Py_ssize_t>MANY), known):
                return False
        return True

    cdef bint add_block(self, Py_ssize_t first, Py_ssize_t count, Vocabulary known) except -1:
        cdef PyObject** words = self.words.data() + first
        cdef int32_t* ids = self.ids.data() + first
        cdef Text[MANY] texts
        cdef Py_ssize_t t, added = 0
        for t in range(count):
            # The string objects lie all over memory.
            prefetch(words[t + AHEAD])
            prefetch(<void*>(<size_t>words[t + AHEAD] + ASCII_HEADER))
            if not PyUnicode_CheckExact(words[t]):
                return False
            if PyUnicode_IS_COMPACT_ASCII(words[t]):
                texts[t] = Text(<const char*>PyUnicode_DATA(words[t]), PyUnicode_GET_LENGTH(words[t]))
            else:
                # Its UTF-8 lasts only until that of the next such word is made.
                texts[t] = utf8_of(<str>words[t], self.scratch)
                known.add_many(texts + added, t + 1 - added, ids + added)
                added = t + 1
        known.add_many(texts + added, count - added, ids + added)
        return True

    cdef bint label(self, int32_t* ids, const int64_t* offsets, Py_ssize_t sentences) except -1 nogil:
        """Write each token's label over its word's id. False if a sentence has no path or is too long."""
        cdef Py_ssize_t first = 0, last, t, tokens, width = self.scorer.width
        cdef int32_t newest
        while first < sentences:
            last = first + 1
            while last < sentences and offsets[last + 1] - offsets[first] <= TOKENS_PER_BLOCK:
                last += 1
            tokens = offsets[last] - offsets[first]
            if tokens > LONGEST_SENTENCE:
                return False
            if self.emissions.size() < <size_t>(tokens * width + SPARE_SCORES):
                self.emissions.resize(tokens * width + SPARE_SCORES)
            # A word is learned just before its first use, which then finds it in the cache.
            newest = -1
            for t in range(offsets[first], offsets[last]):
                newest = max(newest, ids[t])
            self.scorer.learn_words(newest + 1)
            self.scorer.score_words(ids, offsets + first, last - first, self.emissions.data())
            if not self.decoder.get().solve(self.emissions.data(), offsets + first, last - first, ids + offsets[first]):
                return False
            first = last
        return True

    cdef list label_names(self):
        cdef list found = PyList_New(self.ids.size())
        cdef size_t t
        for t in range(self.ids.size()):
            name = self.names[self.ids[t]]
            Py_INCREF(name)
            PyList_SET_ITEM(found, t, name)
        return found
