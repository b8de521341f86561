# Sums the weights of each token's features. What depends on one word alone is kept for next time.

cdef enum:
    BLOCK = 64  # tokens or words whose rows are fetched before any is added
    AHEAD = 48


cdef inline const float* fetched(const float* row, Py_ssize_t width) noexcept nogil:
    prefetch(row)
    prefetch(row + width - 1)
    return row


cdef inline const float* either(bint first, const float* one, const float* other) noexcept nogil:
    """Without a branch, which would be mispredicted."""
    return <const float*>(<size_t>other ^ ((<size_t>one ^ <size_t>other) & -<size_t>first))


cdef class WordScorer:
    """Scores sentences of one column. A caller adds their words to the known ones, calls
    `evict_if_full`, and lets it learn the new ones; it can then score them by their ids."""

    cdef Vocabulary known_words(self):
        raise NotImplementedError

    cdef bint evict_if_full(self, Vocabulary known) except -1:
        """Whether it has forgotten words, so that the caller must add its own again.

        The earlier half stays, since the first words of a text include its commonest."""
        if known.count <= self.most_words and known.offsets[known.count] <= MOST_BYTES:
            return False
        self.forget_words(self.most_words // 2 if known.offsets[known.count] <= MOST_BYTES else 0)
        return True

    cdef int forget_words(self, Py_ssize_t kept) except -1:
        """All but at most the first `kept`."""
        raise NotImplementedError

    cdef int learn_words(self, Py_ssize_t count) except -1 nogil:
        """At least the first `count` of the known ones."""
        raise NotImplementedError

    cdef int score_words(self, const int32_t* ids, const int64_t* offsets, Py_ssize_t sentences, float* out) except -1 nogil:
        raise NotImplementedError

    cdef int find_features(self, Lines lines, FeatureIndex index, Py_ssize_t tokens, vector[int64_t]& starts, vector[int32_t]& ids) except -1:
        """Lists the known features that other lines make of the tokens that were scored last."""
        raise NotImplementedError


@cython.final
cdef class WordCache:
    """One column's words so far. Their ids come after the cells outside the sentence."""

    cdef Vocabulary known
    cdef Describer describer
    cdef vector[int32_t] tables  # the table of pieces for each of the describer's attributes
    cdef vector[Piece] made  # the newest word's piece for each table
    cdef Lines lines  # those that read one cell, in a group for each of `places`
    cdef vector[int32_t] places
    cdef float[::1] rows  # [ids, places, width]
    cdef Py_ssize_t done  # how many ids have their rows


@cython.final
cdef class Scorer(WordScorer):
    cdef FeatureIndex index
    cdef const float[:, ::1] weights
    cdef list caches, channels
    cdef vector[PyObject*] cache_pointers  # for loops without the GIL
    cdef vector[Py_ssize_t] place_columns, place_rows
    cdef Lines joint
    cdef vector[vector[Piece]] pieces
    cdef vector[const Piece*] tables
    cdef vector[uint64_t] keys
    cdef vector[const Bucket*] homes
    cdef vector[const float*] slots
    cdef vector[float] zeros  # the row of an unknown feature
    cdef vector[int32_t] window

    def __init__(self, plan, lexicon, FeatureIndex index not None, weights, Py_ssize_t most_words, size_t kernels):
        self.kernels, self.index = <const Kernels*>kernels, index
        self.weights, self.width, self.most_words, self.joint = weights, weights.shape[1], most_words, plan.joint_lines
        self.channels = sorted({column for column, _ in plan.places})
        self.caches = [WordCache() for _ in self.channels]
        self.pieces.resize(len(plan.sources))
        self.tables.resize(len(plan.sources))
        cdef WordCache cache
        for cache, channel in zip(self.caches, self.channels):
            cache.lines = Lines([[]])
            cache.describer = plan.describer(channel, lexicon)
            cache.tables = [k for k, source in enumerate(plan.sources) if source.column == channel]
            cache.made.resize(cache.tables.size())
            self.cache_pointers.push_back(<PyObject*>cache)
        for column, row in plan.places:
            self.place_columns.push_back(self.channels.index(column))
            self.place_rows.push_back(row)
        for fold in plan.folds:
            cache = self.caches[self.channels.index(fold.column)]
            cache.lines, cache.places = fold.lines, fold.places
        self.zeros.resize(self.width)
        most = self.joint.spans.size() + self.place_rows.size()
        for cache in self.caches:
            most = max(most, cache.lines.spans.size())
        self.keys.resize(BLOCK * most)
        self.homes.resize(BLOCK * most + AHEAD)
        self.slots.resize(BLOCK * most)
        for cache in self.caches:
            cache.rows = np.empty((2 * TEMPLATE_REACH + most_words) * cache.places.size() * self.width + 1, np.float32)
            cache.known = Vocabulary()
            for table in cache.tables:
                for k in range(2 * TEMPLATE_REACH):
                    self.pieces[table].push_back(piece_of(OUTSIDE.at(k)))
            self.compute_missing_rows(cache, 0)

    cdef int compute_missing_rows(self, WordCache cache, Py_ssize_t words) except -1 nogil:
        """Make the pieces and rows of those among the first `words` that are new, a block at a time."""
        cdef Py_ssize_t first, count, k, total = 2 * TEMPLATE_REACH + cache.known.count
        cdef Py_ssize_t start, places = cache.places.size(), lines = cache.lines.spans.size()
        cdef int32_t[BLOCK] cells
        cdef size_t a
        while cache.done < 2 * TEMPLATE_REACH + words:
            first, count = cache.done, min(total - cache.done, <Py_ssize_t>BLOCK)
            for k in range(max(first, 2 * TEMPLATE_REACH), min(first + WORDS_AHEAD, total)):
                cache.describer.expect(cache.known.at(k - 2 * TEMPLATE_REACH))
            for k in range(count):
                cells[k] = first + k
                if first + k >= 2 * TEMPLATE_REACH:
                    cache.describer.expect(cache.known.at(min(first + k + WORDS_AHEAD, total - 1) - 2 * TEMPLATE_REACH))
                    cache.describer.make_pieces(cache.known.at(first + k - 2 * TEMPLATE_REACH), cache.made.data(), cache.made.size(), 1)
                    for a in range(cache.tables.size()):
                        self.pieces[cache.tables[a]].push_back(cache.made[a])
            for table in cache.tables:
                self.tables[table] = self.pieces[table].data()
            self.find_rows(cache.lines, Window(&cells[0], 0), count, lines)
            start = 0
            for k in range(places):
                self.kernels.sum_slots(
                    Slots(self.slots.data() + start, count, cache.lines.group_ends[k] - start, lines),
                    self.width, &cache.rows[(first * places + k) * self.width], places * self.width,
                )
                start = cache.lines.group_ends[k]
            cache.done += count
        return 0

    cdef void find_rows(self, Lines lines, Window window, Py_ssize_t count, Py_ssize_t step) noexcept nogil:
        """Fill the first of each position's `step` slots with the weights of its lines."""
        cdef Py_ssize_t size = lines.spans.size(), width = self.width, t, k
        cdef uint64_t* keys = self.keys.data()
        cdef const float** slots = self.slots.data()
        cdef const float* weights = &self.weights[0, 0]
        cdef const float* zeros = self.zeros.data()
        cdef Table table = self.index.table
        cdef int32_t found
        cdef const Bucket** homes = self.homes.data()
        lines.make_keys(self.tables.data(), window, count, keys)
        for k in range(count * size):
            homes[k] = table.buckets + home(table, keys[k])
        for k in range(min(count * size, <Py_ssize_t>AHEAD)):
            prefetch(homes[k])
        for t in range(count):
            for k in range(size):
                prefetch(homes[k + AHEAD])
                found = homes[k].ids[position_in_four(homes[k].keys, keys[k])] - 1
                if found < -1:  # the bucket has overflowed
                    found = find(table, keys[k])
                slots[k] = fetched(either(found >= 0, weights + found * width, zeros), width)
            keys, homes, slots = keys + size, homes + size, slots + step

    cdef Py_ssize_t word_rows(self, WordCache cache, Window window, Py_ssize_t count, Py_ssize_t slot, Py_ssize_t step) noexcept nogil:
        """Fill the slots from `slot` on with the kept rows of the words around. Returns the next."""
        cdef Py_ssize_t places = cache.places.size(), width = self.width, k, t
        cdef const float** slots = self.slots.data() + slot
        cdef const int32_t* cells
        cdef const float* rows
        for k in range(places):
            cells, rows = window.ids + cache.places[k] * window.stride, &cache.rows[k * width]
            for t in range(count):
                slots[t * step + k] = fetched(rows + cells[t] * places * width, width)
        return slot + places

    cdef int fill(self, const int32_t** columns, const int64_t* offsets, Py_ssize_t sentences, float* out) except -1 nogil:
        cdef Py_ssize_t tokens = offsets[sentences] - offsets[0], first = 0, count
        cdef Py_ssize_t slot, step = self.joint.spans.size() + self.place_rows.size()
        cdef size_t k
        cdef Window window
        if self.window.size() < tokens * self.place_rows.size():
            self.window.resize(tokens * self.place_rows.size())
        for k in range(self.place_rows.size()):
            fill_window(columns[self.place_columns[k]], offsets, sentences, self.place_rows[k], self.window.data() + k * tokens)
        while first < tokens:
            count, window = min(tokens - first, <Py_ssize_t>BLOCK), Window(self.window.data() + first, tokens)
            self.joint.ask_for_pieces(self.tables.data(), Window(window.ids + count, tokens), min(tokens - first - count, <Py_ssize_t>BLOCK))
            slot = self.joint.spans.size()
            for k in range(self.cache_pointers.size()):
                slot = self.word_rows(<WordCache>self.cache_pointers[k], window, count, slot, step)
            self.find_rows(self.joint, window, count, step)
            self.kernels.sum_slots(Slots(self.slots.data(), count, slot, step), self.width, out + first * self.width, self.width)
            first += count
        return 0

    cdef Vocabulary known_words(self):
        return (<WordCache>self.cache_pointers[0]).known

    cdef int forget_words(self, Py_ssize_t kept) except -1:
        cdef WordCache cache
        for cache in self.caches:
            cache.done = min(cache.done, 2 * TEMPLATE_REACH + kept)
            cache.known.truncate(cache.done - 2 * TEMPLATE_REACH)
            for table in cache.tables:
                self.pieces[table].resize(cache.done)
        return 0

    cdef int learn_words(self, Py_ssize_t count) except -1 nogil:
        return self.compute_missing_rows(<WordCache>self.cache_pointers[0], count)

    cdef int score_words(self, const int32_t* ids, const int64_t* offsets, Py_ssize_t sentences, float* out) except -1 nogil:
        return self.fill(&ids, offsets, sentences, out)

    cdef int find_features(self, Lines lines, FeatureIndex index, Py_ssize_t tokens, vector[int64_t]& starts, vector[int32_t]& ids) except -1:
        cdef Py_ssize_t first = 0, count
        cdef Found found = Found()
        starts.assign(tokens + 1, 0)
        ids.resize(tokens * lines.spans.size() + 1)
        while first < tokens:
            count = min(tokens - first, <Py_ssize_t>BLOCK)
            lines.find(self.tables.data(), Window(self.window.data() + first, tokens), count, index, found)
            lines.list_known(found, count, &starts[first], ids.data())
            first += count
        return 0

    def cache_words(self, columns):
        cdef WordCache cache
        cached_ids = self.add_columns(columns)
        if any([self.evict_if_full(cache.known) for cache in self.caches]):
            cached_ids = self.add_columns(columns)
        for cache in self.caches:
            size = (2 * TEMPLATE_REACH + cache.known.count) * cache.places.size() * self.width
            if size > cache.rows.shape[0]:  # one sentence may have more words than fit
                cache.rows = np.resize(cache.rows, size)
            with nogil:
                self.compute_missing_rows(cache, cache.known.count)
        return cached_ids

    cdef list add_columns(self, columns):
        cdef WordCache cache
        cached_ids = []
        for cache, channel in zip(self.caches, self.channels):
            ids, vocabulary = columns[channel]
            if not cache.known.count:
                cache.known.rehash(max(6, (2 * len(vocabulary)).bit_length()))  # once, and not at each doubling
            cached_ids.append(cache.known.add_all(vocabulary).take(ids))
        return cached_ids

    def cached_rows(self, column):
        cdef WordCache cache = self.caches[self.channels.index(column)]
        return np.asarray(cache.rows)[: cache.done * cache.places.size() * self.width].reshape(cache.done, -1)

    def scores(self, list cached_ids, const int64_t[::1] offsets):
        cdef Py_ssize_t sentences = offsets.shape[0] - 1
        result = np.empty((offsets[sentences] - offsets[0], self.width), np.float32)
        cdef float[:, ::1] out = result
        cdef const int32_t[::1] ids
        cdef vector[const int32_t*] columns
        for ids in cached_ids:
            columns.push_back(&ids[0])
        with nogil:
            self.fill(columns.data(), &offsets[0], sentences, &out[0, 0])
        return result


@cython.final
cdef class RowScorer(WordScorer):
    """Its words are whole tokens of several columns. See `cell_of`."""

    cdef Scorer scorer
    cdef Vocabulary known
    cdef vector[Py_ssize_t] channels
    cdef vector[vector[int32_t]] cells  # for each channel, the id of each known token's cell
    cdef vector[vector[int32_t]] columns

    def __init__(self, Scorer scorer not None):
        self.scorer = scorer
        self.kernels = scorer.kernels
        self.width = scorer.width
        self.most_words = scorer.most_words
        self.channels = scorer.channels
        self.cells.resize(self.channels.size())
        self.columns.resize(self.channels.size())
        self.known = Vocabulary()

    cdef Vocabulary known_words(self):
        return self.known

    cdef int forget_words(self, Py_ssize_t kept) except -1:
        cdef size_t k
        self.known = Vocabulary()
        for k in range(self.channels.size()):
            self.cells[k].clear()
        return self.scorer.forget_words(0)

    cdef int learn_column(self, size_t k, WordCache cache) except -1 nogil:
        cdef Py_ssize_t row
        for row in range(<Py_ssize_t>self.cells[k].size(), self.known.count):
            self.cells[k].push_back(cache.known.add(cell_of(self.known.at(row), self.channels[k])))
        return self.scorer.compute_missing_rows(cache, cache.known.count)

    cdef int learn_words(self, Py_ssize_t count) except -1 nogil:
        cdef size_t k
        for k in range(self.channels.size()):
            self.learn_column(k, <WordCache>self.scorer.cache_pointers[k])
        return 0

    cdef int score_words(self, const int32_t* ids, const int64_t* offsets, Py_ssize_t sentences, float* out) except -1 nogil:
        cdef vector[const int32_t*] starts
        cdef size_t k
        cdef Py_ssize_t t
        for k in range(self.channels.size()):
            self.columns[k].resize(offsets[sentences])
            for t in range(offsets[0], offsets[sentences]):
                self.columns[k][t] = self.cells[k][ids[t]]
            starts.push_back(self.columns[k].data())
        return self.scorer.fill(starts.data(), offsets, sentences, out)

    cdef int find_features(self, Lines lines, FeatureIndex index, Py_ssize_t tokens, vector[int64_t]& starts, vector[int32_t]& ids) except -1:
        return self.scorer.find_features(lines, index, tokens, starts, ids)
