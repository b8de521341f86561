# Finds the known words among characters, and makes the columns that a segmenter's template reads.

# character_columns.py names the same columns.
cdef enum:
    CHARACTER, PAIR, CLASSES, KNOWN, STARTING, ENDING, COVERING
    CUT, CUT_CHARACTER, CUT_KNOWN, BANDS, COLUMNS


# Of a trie. The node of one character is its id; any other is the place of the edge that leads to it.
cdef struct Edge:
    uint32_t parent  # 0 is free
    int32_t symbol
    int32_t pair  # its id in the column of pairs
    uint16_t children  # a bit for each hash of a symbol that may follow
    uint8_t cost  # in the unigram model; 0 if no list has the word
    uint8_t facts  # its sources, with its frequency band in their spare bits


cdef struct Walk:
    uint32_t start
    uint32_t node


cdef struct LongWord:
    uint64_t word
    Py_ssize_t next  # another that starts at the same place, or -1


cdef struct Scratch:
    const float* pair_rows  # what will be read for each id of a pair, so that it can be fetched early
    Py_ssize_t pair_step
    vector[int32_t] ids  # [COLUMNS, size]
    vector[Walk] walks
    # The lengths of the longest known words that start at a character, end at it, or cover it.
    vector[uint8_t] starting, ending, covering
    vector[Edge*] homes  # where each walk looks next
    vector[uint64_t] short_words, best
    vector[LongWord] long_words
    vector[int32_t] first_long_word


cdef struct Edges:  # a hash table, with one more place that stays free
    Edge* places
    size_t capacity, first_node

cdef enum:
    AHEAD = 48
    DIGITS = LONGEST_WORD + 1
    CLASS_COUNT = 10
    SHORT = 4  # longer words are rare, and are kept in linked lists
    BAND_SHIFT = 3
    BAND_AND_LISTS = 63
    PASSED = 128  # another edge found this place taken, and lies further on
    UNLISTED_COST = 9 * COST_OF_TENFOLD

# A word on a path is one number, so that a minimum picks the best and carries its facts along.
# From the top: the path's cost from here on, the word's length, and its edge's facts.
cdef enum:
    PATH_SHIFT = 16
    LENGTH_SHIFT = 8
    MOST_CHARACTERS = 255

cdef uint64_t NO_WORD = <uint64_t>1 << 62


cdef inline uint64_t word_of(const Edge* edge, uint64_t length) noexcept nogil:
    cdef uint64_t cost = edge.cost
    cdef uint64_t word = cost << PATH_SHIFT | length << LENGTH_SHIFT | edge.facts
    return word | <uint64_t>(cost == 0) << 62


cdef inline int length_of(uint64_t word) noexcept nogil:
    return word >> LENGTH_SHIFT & 255


cdef inline int band_of(uint64_t word) noexcept nogil:
    return (word & BAND_AND_LISTS) >> BAND_SHIFT


cdef inline int band_for(int cost) noexcept nogil:
    """From 1 for the rarest to 7 for one word in a hundred. Words that no list has are in band 0."""
    return max(1, min(8 - cost // COST_OF_TENFOLD, BAND_COUNT - 1))


cdef inline int child_bit(int32_t symbol) noexcept nogil:
    return 1 << (symbol & 15)


cdef inline Edge* home_of(Edges edges, uint32_t node, int32_t symbol) noexcept nogil:
    cdef uint64_t key = <uint64_t>node << 32 | <uint32_t>symbol
    return edges.places + ((key * GOLDEN >> 32) * edges.capacity >> 32)


cdef inline Edge* following(Edges edges, Edge* edge) noexcept nogil:
    return edge + 1 if edge + 1 < edges.places + edges.capacity else edges.places


cdef inline size_t differs(const Edge* edge, uint32_t node, int32_t symbol) noexcept nogil:
    return edge.parent ^ node | <uint32_t>(edge.symbol ^ symbol) != 0


cdef inline Edge* add(Edges edges, uint32_t node, int32_t symbol) noexcept nogil:
    cdef Edge* edge = home_of(edges, node, symbol)
    while edge.parent and differs(edge, node, symbol):
        edge.facts |= PASSED
        edge = following(edges, edge)
    edge.parent, edge.symbol = node, symbol
    return edge


cdef inline const Edge* find(Edges edges, Edge* edge, uint32_t node, int32_t symbol) noexcept nogil:
    """From its home: the edge, or one that leads nowhere. No branch depends on which it is."""
    while -differs(edge, node, symbol) & edge.facts & PASSED:
        edge = following(edges, edge)
    return edge + (edges.places + edges.capacity - edge & -differs(edge, node, symbol))


cdef inline uint32_t node_after(Edges edges, const Edge* edge) noexcept nogil:
    return edges.first_node + (edge - edges.places)


cdef inline void mark(Scratch* scratch, Py_ssize_t start, Py_ssize_t length) noexcept nogil:
    """Words are found shortest first, so the last to be marked is the longest."""
    cdef uint8_t digit = min(length, <Py_ssize_t>LONGEST_WORD)
    cdef Py_ssize_t t
    scratch.starting[start] = scratch.ending[start + length - 1] = digit
    for t in range(start + 1, start + length - 1):
        scratch.covering[t] = digit


cdef void find_best_words(Py_ssize_t size, Scratch* scratch) noexcept nogil:
    """best[t] = min over the words that start at t of (its cost + best[its end])"""
    cdef uint64_t* best = scratch.best.data()
    cdef const uint64_t* words
    cdef uint64_t word, found, after_1 = 0, after_2 = 0, after_3 = 0, after_4 = 0
    cdef Py_ssize_t t, k
    for t in range(size - 1, -1, -1):
        words = &scratch.short_words[SHORT * t]
        found = min(words[3] + after_4, words[2] + after_3, words[1] + after_2)
        k = scratch.first_long_word[t]
        while k >= 0:
            word = scratch.long_words[k].word
            found = min(found, word + (best[t + length_of(word)] >> PATH_SHIFT << PATH_SHIFT))
            k = scratch.long_words[k].next
        best[t] = min(found, words[0] + after_1)
        after_4, after_3, after_2 = after_3, after_2, after_1
        after_1 = best[t] >> PATH_SHIFT << PATH_SHIFT


cdef inline int32_t class_of(int32_t character) noexcept nogil:
    return character >> CLASS_SHIFT & 15


cdef void fill_plain_columns(const int32_t* characters, Py_ssize_t size, Scratch* scratch) noexcept nogil:
    """A loop for each column, so that the compiler can use vectors."""
    cdef int32_t* ids = scratch.ids.data()
    cdef const uint8_t* starting = scratch.starting.data()
    cdef const uint8_t* ending = scratch.ending.data()
    cdef const uint8_t* covering = scratch.covering.data()
    cdef uint16_t pair
    cdef Py_ssize_t t
    for t in range(1, size - 1):
        pair = class_of(characters[t - 1]) * CLASS_COUNT + class_of(characters[t])
        ids[CLASSES * size + t] = pair * CLASS_COUNT + class_of(characters[t + 1])
    for t in range(size):
        ids[KNOWN * size + t] = (starting[t] * DIGITS + ending[t]) * DIGITS + covering[t]
    for t in range(size):
        ids[STARTING * size + t] = ids[t] * DIGITS + starting[t]
    for t in range(size):
        ids[ENDING * size + t] = ids[t] * DIGITS + ending[t]
    for t in range(size):
        ids[COVERING * size + t] = ids[t] * DIGITS + covering[t]
    ids[CLASSES * size] = ids[CLASSES * size + size - 1] = 0


cdef inline void add_labels(const int32_t* column, const int32_t* cut, Py_ssize_t size, int32_t* result) noexcept nogil:
    cdef Py_ssize_t t
    for t in range(size):
        result[t] = 4 * column[t] + (cut[t] & 3)


cdef void fill_list_columns(Py_ssize_t size, Scratch* scratch) noexcept nogil:
    cdef int32_t* ids = scratch.ids.data()
    cdef int32_t* cut = ids + CUT * size
    cdef const uint64_t* best = scratch.best.data()
    cdef Py_ssize_t t, end = 0
    cdef int32_t word = 0, starts, ends, length
    for t in range(size):  # along the best path
        starts = t == end
        word ^= (word ^ <uint16_t>best[t]) & -starts
        end += length_of(best[t]) & -starts
        cut[t] = word | starts << 16 | (t + 1 == end) << 17
    for t in range(size):
        starts, ends = cut[t] >> 16 & 1, cut[t] >> 17
        length = min(cut[t] >> LENGTH_SHIFT & 255, <int32_t>LONGEST_WORD)
        word = (length - 1) * (BAND_AND_LISTS + 1) + (cut[t] & BAND_AND_LISTS)
        cut[t] = 4 * word + 2 * (1 ^ starts ^ ends) + ends  # B, E, M, S
    add_labels(ids, cut, size, ids + CUT_CHARACTER * size)
    add_labels(ids + KNOWN * size, cut, size, ids + CUT_KNOWN * size)
    add_labels(ids + BANDS * size, cut, size, ids + BANDS * size)


@cython.final
cdef class ColumnMaker:
    cdef object memory
    cdef Edges edges
    cdef vector[Edge] singles
    cdef vector[uint64_t] single_words
    cdef bint has_lists

    def __init__(
        self, Py_ssize_t alphabet_size, const int32_t[::1] symbols, const int64_t[::1] offsets,
        Py_ssize_t pairs, const uint8_t[::1] costs, const uint8_t[::1] sources, bint has_lists,
    ):
        cdef Py_ssize_t entry, k, count = offsets.shape[0] - 1
        self.has_lists = has_lists
        self.singles.resize(alphabet_size, Edge(0, 0, 0, 0, UNLISTED_COST, 0))
        capacity = 16 + 2 * np.maximum(np.diff(offsets) - 1, 0).sum()
        self.memory = np.zeros((capacity + 1) * sizeof(Edge), np.uint8)  # NumPy asks for huge pages
        cdef uint8_t[::1] memory = self.memory
        cdef Edges edges = Edges(<Edge*>&memory[0], capacity, alphabet_size)
        self.edges = edges
        cdef Edge* edge
        cdef uint32_t node
        for entry in range(count):
            k = offsets[min(entry + AHEAD, count)]
            if k + 1 < symbols.shape[0]:
                prefetch(home_of(edges, symbols[k], symbols[k + 1]))
            if offsets[entry] == offsets[entry + 1] or not symbols[offsets[entry]]:
                continue
            node = symbols[offsets[entry]]
            edge = &self.singles[node]
            for k in range(offsets[entry] + 1, offsets[entry + 1]):
                if not symbols[k]:  # it stands for the gaps too, which no word may cross
                    break
                edge.children |= child_bit(symbols[k])
                edge = add(edges, node, symbols[k])
                node = node_after(edges, edge)
            else:
                edge.facts |= sources[entry] & (IN_TRAINING | LIST_BITS)
                if costs[entry] and offsets[entry + 1] - offsets[entry] <= MOST_CHARACTERS:
                    edge.cost = costs[entry]
                    edge.facts |= band_for(edge.cost) << BAND_SHIFT
                if entry < pairs and not edge.pair:
                    edge.pair = entry + 1
        for k in range(alphabet_size):
            self.single_words.push_back(word_of(&self.singles[k], 1))

    cdef int fill(self, const int32_t* characters, Py_ssize_t size, Scratch* scratch) except -1 nogil:
        """The first and the last of the characters must be gaps, which are 0."""
        cdef Py_ssize_t t
        if <size_t>size > scratch.best.size():
            scratch.ids.resize(COLUMNS * size)
            scratch.walks.resize(size)
            scratch.homes.resize(size)
            scratch.short_words.resize(SHORT * size)
            scratch.first_long_word.resize(size)
            scratch.best.resize(size)
        scratch.starting.assign(size, 0)
        scratch.ending.assign(size, 0)
        scratch.covering.assign(size, 0)
        memset(scratch.first_long_word.data(), -1, size * sizeof(int32_t))
        scratch.long_words.clear()
        for t in range(size):
            scratch.ids[t] = characters[t] >> ID_SHIFT
        self.find_longer_words(self.find_pairs(size, scratch), size, scratch)
        fill_plain_columns(characters, size, scratch)
        if self.has_lists:
            find_best_words(size, scratch)
            fill_list_columns(size, scratch)
        return 0

    cdef Py_ssize_t find_pairs(self, Py_ssize_t size, Scratch* scratch) noexcept nogil:
        """Returns how many walks may go on to a third character."""
        cdef int32_t* symbols = scratch.ids.data()
        cdef int32_t* pairs = symbols + PAIR * size
        cdef int32_t* bands = symbols + BANDS * size
        cdef uint8_t* starting = scratch.starting.data()
        cdef Walk* walks = scratch.walks.data()
        cdef Edge** homes = scratch.homes.data()
        cdef uint64_t* words = scratch.short_words.data()
        cdef const uint64_t* single_words = self.single_words.data()
        cdef Edges edges = self.edges
        cdef Py_ssize_t t, alive = 0
        cdef const Edge* edge
        for t in range(size):
            homes[t] = home_of(edges, symbols[t], symbols[min(t + 1, size - 1)])
            words[SHORT * t] = single_words[symbols[t]]
            words[SHORT * t + 1] = words[SHORT * t + 2] = words[SHORT * t + 3] = NO_WORD
        for t in range(min(<Py_ssize_t>AHEAD, size)):
            prefetch(homes[t])
        pairs[size - 1] = pairs[size - 2] = bands[size - 1] = 0
        bands[size - 2] = band_of(words[SHORT * (size - 2)]) * (BAND_AND_LISTS + 1)
        for t in range(size - 2):
            prefetch(homes[min(t + AHEAD, size - 1)])
            edge = find(edges, homes[t], symbols[t], symbols[t + 1])
            pairs[t] = edge.pair
            prefetch(scratch.pair_rows + edge.pair * scratch.pair_step)
            words[SHORT * t + 1] = word_of(edge, 2)
            bands[t] = band_of(words[SHORT * t]) * (BAND_AND_LISTS + 1) + (edge.facts & BAND_AND_LISTS)
            walks[alive] = Walk(t, node_after(edges, edge))
            alive += edge.children & child_bit(symbols[t + 2]) != 0
            starting[t] = 2 * (edge.facts & IN_TRAINING != 0)
        memcpy(&scratch.ending[1], starting, size - 1)
        return alive

    cdef int find_longer_words(self, Py_ssize_t alive, Py_ssize_t size, Scratch* scratch) except -1 nogil:
        """All walks take a step together, so that no look-up waits for another."""
        cdef const int32_t* symbols = scratch.ids.data()
        cdef Walk* walks = scratch.walks.data()
        cdef Edge** homes = scratch.homes.data()
        cdef Edges edges = self.edges
        cdef Py_ssize_t w, before, start, length = 2
        cdef const Edge* edge
        while alive:
            before, alive = alive, 0
            length += 1
            for w in range(before):
                homes[w] = home_of(edges, walks[w].node, symbols[walks[w].start + length - 1])
                prefetch(homes[w])
            for w in range(before):
                start = walks[w].start
                edge = find(edges, homes[w], walks[w].node, symbols[start + length - 1])
                if edge.facts & IN_TRAINING:
                    mark(scratch, start, length)
                if length <= SHORT:
                    scratch.short_words[SHORT * start + length - 1] = word_of(edge, length)
                elif edge.cost:
                    scratch.long_words.push_back(LongWord(word_of(edge, length), scratch.first_long_word[start]))
                    scratch.first_long_word[start] = scratch.long_words.size() - 1
                walks[alive] = Walk(start, node_after(edges, edge))
                alive += edge.children & child_bit(symbols[min(start + length, size - 1)]) != 0
        return 0

    def columns(self, const int32_t[::1] characters):
        cdef Scratch scratch
        scratch.pair_rows = NULL
        scratch.pair_step = 0
        cdef Py_ssize_t size = characters.shape[0]
        with nogil:
            self.fill(&characters[0], size, &scratch)
        return np.array(<int32_t[:(COLUMNS if self.has_lists else CUT), :size]>scratch.ids.data())
