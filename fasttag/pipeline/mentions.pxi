# Finds the names that one document mentions with different types.

cdef extern from "Python.h" nogil:
    bint is_lower "Py_UNICODE_ISLOWER"(Py_UCS4) noexcept
    bint is_alpha "Py_UNICODE_ISALPHA"(Py_UCS4) noexcept
    Py_UCS4 to_lower "Py_UNICODE_TOLOWER"(Py_UCS4) noexcept

cdef enum:
    UNTAGGED = -1  # the type of a mention that the tagger passed over
    NO_TYPE = -2
    LONGEST_UNTAGGED = 6  # tokens
    # How a mention bears on a name. mentions.py has a weight for each.
    IS_IT = 0
    ENDS_WITH_IT = 1
    STARTS_WITH_IT = 2
    SPELLS_IT_OUT = 3


cdef struct Word:
    uint64_t hash  # whatever its case, and without its full stops
    uint32_t initial  # in lower case; 0 unless the word can start a name
    bint is_in_capitals, is_possessive


cdef struct Name:
    uint64_t hash  # 0 in a free slot
    int32_t type  # of its first mention
    int32_t longest  # of the names that start with this word, in tokens
    int32_t number  # among the disputed names; -1 until it has one
    bint is_mentioned, is_in_capitals, is_disputed


cdef struct Link:
    int32_t mention, name, way


cdef inline uint64_t hashed(uint64_t hash, uint64_t more) noexcept nogil:
    hash = (hash ^ more) * GOLDEN
    return hash ^ (hash >> 32)


cdef Word described(Text text) noexcept nogil:
    cdef const char* cursor = text.data
    cdef const char* end = text.data + text.size
    cdef Word word = Word(1, 0, True, False)
    cdef uint32_t code = 0, first = 0, count = 0
    while cursor < end:
        code = next_character(&cursor, end)
        first = first or code
        if code != ord("."):
            count += 1
            word.is_in_capitals &= not is_lower(code)
            word.hash = hashed(word.hash, to_lower(code))
    if is_alpha(first) and not is_lower(first):
        word.initial = to_lower(first)
    word.is_in_capitals &= count > 1
    word.is_possessive = (first == ord("'") or first == 0x2019) and count <= 2
    return word


@cython.final
cdef class DisputeFinder:
    cdef vector[Word] words
    cdef const int32_t* ids
    cdef vector[Name] names  # a hash table for one document
    cdef vector[int64_t] starts, ends, span_numbers  # of the document's mentions
    cdef vector[Link] links  # `name` is a slot
    cdef vector[int64_t] disputed_mentions, disputed_links  # three numbers for each
    cdef int32_t disputed_names

    cdef inline Word* word(self, Py_ssize_t token) noexcept nogil:
        return &self.words[self.ids[token]]

    cdef uint64_t hash_of(self, Py_ssize_t start, Py_ssize_t end) noexcept nogil:
        cdef uint64_t hash = self.word(start).hash
        cdef Py_ssize_t t
        for t in range(start + 1, end):
            hash = hashed(hash * 3, self.word(t).hash)
        return hash

    cdef uint64_t hash_of_initials(self, Py_ssize_t start, Py_ssize_t end) noexcept nogil:
        cdef uint64_t hash = 1
        cdef Py_ssize_t t
        for t in range(start, end):
            if self.word(t).initial:
                hash = hashed(hash, self.word(t).initial)
        return hash

    cdef Name* slot(self, uint64_t hash) noexcept nogil:
        """The name's, or else the free one that it would take."""
        cdef size_t mask = self.names.size() - 1, at = hash & mask
        while self.names[at].hash and self.names[at].hash != hash | 1:
            at = (at + 1) & mask
        return &self.names[at]

    cdef Name* name(self, uint64_t hash) noexcept nogil:
        cdef Name* name = self.slot(hash)
        if not name.hash:
            name[0] = Name(hash | 1, NO_TYPE, 0, -1, False, False, False)
        return name

    cdef void link(self, Py_ssize_t mention, Name* name, int32_t way) noexcept nogil:
        self.links.push_back(Link(mention, name - self.names.data(), way))

    cdef Py_ssize_t add_mention(self, Py_ssize_t start, Py_ssize_t end, Py_ssize_t span) noexcept nogil:
        cdef Py_ssize_t mention = self.starts.size()
        cdef Name* name = self.name(self.hash_of(start, end))
        self.starts.push_back(start)
        self.ends.push_back(end)
        self.span_numbers.push_back(span)
        name.is_mentioned = True
        name.is_in_capitals |= end - start == 1 and self.word(start).is_in_capitals
        self.link(mention, name, IS_IT)
        return mention

    cdef void add_span(self, Py_ssize_t span, Py_ssize_t start, Py_ssize_t end, bint is_person) noexcept nogil:
        """Some conventions take "the" and "'s" for part of a name."""
        while start < end and not self.word(start).initial:
            start += 1
        if start == end:
            return
        end -= self.word(end - 1).is_possessive
        cdef Py_ssize_t mention = self.add_mention(start, end, span)
        cdef Name* first = self.name(self.word(start).hash)
        first.longest = max(first.longest, min(end - start, <Py_ssize_t>LONGEST_UNTAGGED))
        if end - start == 1:
            return
        if not is_person:
            self.link(mention, self.name(self.hash_of_initials(start, end)), SPELLS_IT_OUT)
            return
        self.link(mention, first, STARTS_WITH_IT)
        if self.word(end - 1).initial:
            self.link(mention, self.name(self.word(end - 1).hash), ENDS_WITH_IT)

    cdef Py_ssize_t add_untagged(self, Py_ssize_t start, Py_ssize_t limit) noexcept nogil:
        """The longest known name from here up to the limit. Gives where to look next."""
        cdef Name* first = self.slot(self.word(start).hash)
        cdef Py_ssize_t end
        if not first.hash:
            return start + 1
        for end in range(min(start + first.longest, limit), start + 1, -1):
            if self.slot(self.hash_of(start, end)).is_mentioned:
                self.add_mention(start, end, UNTAGGED)
                return end
        if first.type != NO_TYPE or self.word(start).is_in_capitals:
            self.add_mention(start, start + 1, UNTAGGED)
        return start + 1

    cdef void compare_types(self, Py_ssize_t first_link, const int32_t* types, bint of_initials) noexcept nogil:
        cdef Link link
        cdef Name* name
        cdef int32_t type
        cdef size_t k
        for k in range(<size_t>first_link, self.links.size()):
            link, name = self.links[k], &self.names[self.links[k].name]
            if (link.way == SPELLS_IT_OUT) != of_initials or (of_initials and not name.is_in_capitals):
                continue
            type = UNTAGGED if self.span_numbers[link.mention] < 0 else types[self.span_numbers[link.mention]]
            name.is_disputed |= name.type != NO_TYPE and name.type != type
            name.type = type

    cdef void keep_disputed(self) noexcept nogil:
        cdef Link link
        cdef Name* name
        cdef int32_t last_kept = -1
        for link in self.links:  # those of one mention lie together
            name = &self.names[link.name]
            if not (name.is_disputed and name.is_mentioned):
                continue
            if link.way == SPELLS_IT_OUT and not name.is_in_capitals:
                continue
            if name.number < 0:
                name.number = self.disputed_names
                self.disputed_names += 1
            if link.mention != last_kept:
                last_kept = link.mention
                self.disputed_mentions.push_back(self.starts[last_kept])
                self.disputed_mentions.push_back(self.ends[last_kept])
                self.disputed_mentions.push_back(self.span_numbers[last_kept])
            self.disputed_links.push_back(self.disputed_mentions.size() // 3 - 1)
            self.disputed_links.push_back(name.number)
            self.disputed_links.push_back(link.way)

    cdef void read_document(
        self, const int64_t* offsets, Py_ssize_t sentences, Py_ssize_t first_span, Py_ssize_t end_span,
        const int64_t* starts, const int64_t* ends, const int32_t* types, const unsigned char* is_person,
    ) noexcept nogil:
        cdef Py_ssize_t size = 16, span, s, t, limit, tagged_links
        while size < 6 * (end_span - first_span):  # a span gives at most three names
            size *= 2
        self.names.assign(size, Name(0, NO_TYPE, 0, -1, False, False, False))
        self.starts.clear()
        self.ends.clear()
        self.span_numbers.clear()
        self.links.clear()
        for span in range(first_span, end_span):
            self.add_span(span, starts[span], ends[span], is_person[types[span]])
        self.compare_types(0, types, False)

        tagged_links, span = self.links.size(), first_span
        for s in range(sentences):
            t = offsets[s]
            while t < offsets[s + 1]:
                limit = min(starts[span], offsets[s + 1]) if span < end_span else offsets[s + 1]
                while t < limit:
                    t = self.add_untagged(t, limit) if self.word(t).initial else t + 1
                if t < offsets[s + 1]:
                    t, span = ends[span], span + 1
        self.compare_types(tagged_links, types, False)
        self.compare_types(0, types, True)
        self.keep_disputed()


def find_disputes(
    const int32_t[::1] ids, Strings words, const int64_t[::1] offsets, const int64_t[::1] documents,
    const int64_t[::1] starts, const int64_t[::1] ends, const int32_t[::1] types,
    const unsigned char[::1] is_person,
):
    cdef DisputeFinder finder = DisputeFinder()
    cdef Py_ssize_t k, first_span = 0, end_span = 0
    if starts.shape[0]:
        finder.ids = &ids[0]
        with nogil:
            for k in range(words.count):
                finder.words.push_back(described(words.at(k)))
            for k in range(documents.shape[0] - 1):
                while end_span < starts.shape[0] and starts[end_span] < offsets[documents[k + 1]]:
                    end_span += 1
                if end_span > first_span:
                    finder.read_document(
                        &offsets[documents[k]], documents[k + 1] - documents[k], first_span, end_span,
                        &starts[0], &ends[0], &types[0], &is_person[0],
                    )
                first_span = end_span
    return as_offsets(finder.disputed_mentions).reshape(-1, 3), as_offsets(finder.disputed_links).reshape(-1, 3)


def has_dispute(list words, vector[int64_t] offsets, list spans, dict type_ids, const unsigned char[::1] is_person):
    cdef DisputeFinder finder = DisputeFinder()
    cdef vector[int32_t] ids, types
    cdef vector[int64_t] starts, ends
    cdef vector[char] scratch
    for word in words:
        ids.push_back(ids.size())
        finder.words.push_back(described(utf8_of(word, scratch)))
    for span_type, start, end, _ in spans:
        types.push_back(type_ids[span_type])
        starts.push_back(start)
        ends.push_back(end)
    finder.ids = ids.data()
    finder.read_document(
        offsets.data(), offsets.size() - 1, 0, starts.size(), starts.data(), ends.data(), types.data(), &is_person[0]
    )
    return finder.disputed_names > 0
