# A user's words compete with the model's for the likeliest path through a text:
#   best[t] = max over the words that start at t of (its score + best[its end])
# In a tie, a user's word wins over the model's, and then a shorter one over a longer one.

cdef enum:
    SHORT_WORD = 4  # up to this length, each start has a place for a word's score
    IS_USERS = 1
    IS_FORCED = 1 << SHORT_WORD  # both are shifted left by the length less 1

cdef double UNKNOWN_CHARACTER = -8


cdef packed struct UserEntry:  # as ENTRY in word_index.py
    uint8_t is_listed
    int32_t tag
    double score
    uint8_t is_general, is_forced


cdef struct UserMatch:
    int32_t start, end
    const UserEntry* entry


cdef struct ScoredWord:
    int32_t start, end
    double score
    bint is_users, is_forced


cdef bint comes_first(ScoredWord one, ScoredWord other) noexcept nogil:
    if one.start != other.start or one.end != other.end:
        return one.start < other.start or (one.start == other.start and one.end < other.end)
    return one.is_users > other.is_users


cdef tuple spans_of(vector[UserMatch]& matches):
    cdef vector[int64_t] starts, ends
    cdef vector[int32_t] tags
    cdef UserMatch match
    for match in matches:
        starts.push_back(match.start)
        ends.push_back(match.end)
        tags.push_back(match.entry.tag)
    return as_offsets(starts), as_offsets(ends), as_ids(tags)


cdef int drop_replaced(vector[Placed]& matches, const int32_t* codes, Trie newer) except -1 nogil:
    cdef vector[Match] prefixes
    cdef Placed match
    cdef size_t kept = 0
    for match in matches:
        newer.find_prefixes(codes + match.start, match.end - match.start, prefixes)
        matches[kept] = match
        kept += prefixes.empty() or prefixes.back().length < match.end - match.start
    matches.resize(kept)
    return 0


@cython.final
cdef class Contest:
    cdef Py_ssize_t size
    cdef object levels  # which the matches point into
    cdef vector[UserMatch] certain_matches, rival_matches
    cdef vector[double] scores, best  # [size, SHORT_WORD], and [size + SHORT_WORD]
    cdef vector[uint8_t] flags
    cdef vector[ScoredWord] long_words

    def __init__(self, levels, const int32_t[::1] codes, const uint8_t[::1] unbreakable):
        cdef const UserEntry[::1] entries
        cdef vector[Placed] found
        cdef Trie trie, newer
        if codes.shape[0] >= INT32_MAX:
            raise MemoryError("a text has over 2 billion characters")
        self.size = codes.shape[0]
        self.levels = levels
        for number, (_, trie, entries) in enumerate(levels):
            found.clear()
            with nogil:
                trie.find_everywhere(&codes[0], self.size, found)
            for _, newer, _ in levels[number + 1 :]:
                with nogil:
                    drop_replaced(found, &codes[0], newer)
            with nogil:
                self.add_matches(found, &entries[0], &unbreakable[0])

    cdef int add_matches(self, vector[Placed]& found, const UserEntry* entries, const uint8_t* unbreakable) except -1 nogil:
        cdef Placed match
        self.rival_matches.reserve(self.rival_matches.size() + found.size())
        for match in found:
            prefetch(entries + match.entry)
        for match in found:
            if unbreakable[match.start] | unbreakable[match.end] | (not entries[match.entry].is_listed):
                continue
            if isnan(entries[match.entry].score):
                self.certain_matches.push_back(UserMatch(match.start, match.end, entries + match.entry))
            else:
                self.rival_matches.push_back(UserMatch(match.start, match.end, entries + match.entry))
        return 0

    def certain(self):
        return spans_of(self.certain_matches)

    def rivals(self):
        return spans_of(self.rival_matches)

    def has_rivals(self):
        return not self.rival_matches.empty()

    def keep_clear(self, const int64_t[::1] taken_before):
        cdef UserMatch match
        cdef size_t kept = 0
        for match in self.rival_matches:
            self.rival_matches[kept] = match
            kept += taken_before[match.start] == taken_before[match.end]
        self.rival_matches.resize(kept)

    cdef int list_words(self, Trie known, const int32_t* characters, const double* known_scores) except -1 nogil:
        """A user's frequency replaces the model's."""
        cdef vector[Placed] found
        cdef Placed word
        cdef UserMatch match
        cdef Py_ssize_t extra
        cdef size_t k
        found.reserve(2 * self.size)
        known.find_everywhere(characters, self.size, found)
        self.scores.assign(self.size * SHORT_WORD, -INFINITY)
        self.flags.assign(self.size, 0)
        cdef double* scores = self.scores.data()
        cdef uint8_t* flags = self.flags.data()
        for word in found:
            prefetch(known_scores + word.entry)
        for word in found:
            extra = word.end - word.start - 1
            if extra < SHORT_WORD:
                scores[<Py_ssize_t>word.start * SHORT_WORD + extra] = known_scores[word.entry]
            else:
                self.long_words.push_back(ScoredWord(word.start, word.end, known_scores[word.entry], False, False))
        for match in self.rival_matches:
            extra = match.end - match.start - 1
            if extra < SHORT_WORD:
                scores[<Py_ssize_t>match.start * SHORT_WORD + extra] = match.entry.score
                flags[match.start] |= (IS_USERS | IS_FORCED * match.entry.is_forced) << extra
            else:
                self.long_words.push_back(ScoredWord(match.start, match.end, match.entry.score, True, match.entry.is_forced))
        sort(self.long_words.begin(), self.long_words.end(), comes_first)
        for k in range(1, self.long_words.size()):
            if self.long_words[k].start == self.long_words[k - 1].start and self.long_words[k].end == self.long_words[k - 1].end:
                self.long_words[k].score = -INFINITY
        return 0

    cdef int fill_best(self) except -1 nogil:
        self.best.assign(self.size + SHORT_WORD, 0)
        cdef double* best = self.best.data()
        cdef const double* scores
        cdef Py_ssize_t t, k, left = self.long_words.size()
        cdef double top, after = 0
        for t in range(self.size - 1, -1, -1):
            scores = self.scores.data() + t * SHORT_WORD
            top = -INFINITY
            for k in range(1, SHORT_WORD):
                top = max(top, scores[k] + best[t + k + 1])
            while left and self.long_words[left - 1].start == t:
                left -= 1
                top = max(top, self.long_words[left].score + best[self.long_words[left].end])
            after = max(top, max(scores[0], UNKNOWN_CHARACTER) + after)
            best[t] = after
        return 0

    cdef int follow_path(self, uint8_t* on_path, vector[int64_t]& forced) except -1 nogil:
        cdef const double* best = self.best.data()
        cdef Py_ssize_t t = 0, end, k, number = 0, count = self.long_words.size()
        cdef uint32_t winners, users
        cdef bint is_users, is_forced
        cdef ScoredWord word
        while t < self.size:
            on_path[t] = True
            winners = 0
            for k in range(SHORT_WORD):
                winners |= <uint32_t>(self.scores[t * SHORT_WORD + k] + best[t + k + 1] == best[t]) << k
            users = winners & self.flags[t]
            k = lowest_bit(users | winners << SHORT_WORD | 1 << 2 * SHORT_WORD) % SHORT_WORD
            end = t + k + 1
            is_users = users != 0
            is_forced = is_users & (self.flags[t] & IS_FORCED << k != 0)
            while number < count and self.long_words[number].start <= t:
                word = self.long_words[number]
                number += 1
                if word.start == t and word.score + best[word.end] == best[t] and (not winners or word.is_users > is_users):
                    end, is_users, is_forced, winners = word.end, word.is_users, word.is_forced, 1
            if is_forced:
                forced.push_back(t)
                forced.push_back(end)
            t = end
        on_path[t] = True
        return 0

    def decide(self, Trie known not None, const int32_t[::1] characters, const double[::1] known_scores):
        borders = np.zeros(self.size + 1, bool)
        cdef uint8_t[::1] on_path = borders
        cdef vector[int64_t] forced, banned
        cdef UserMatch match
        cdef bint is_banned
        cdef Py_ssize_t t
        with nogil:
            self.list_words(known, &characters[0], &known_scores[0])
            self.fill_best()
            self.follow_path(&on_path[0], forced)
            for match in self.rival_matches:
                is_banned = match.entry.score == -INFINITY
                if not match.entry.is_general and not (on_path[match.start] and on_path[match.end]):
                    for t in range(match.start + 1, match.end):
                        is_banned |= on_path[t]
                if is_banned:
                    banned.push_back(match.start)
                    banned.push_back(match.end)
        return as_offsets(forced).reshape(-1, 2), as_offsets(banned).reshape(-1, 2), borders
