# From lines to their words in one pass, for lines without graphemes of several characters.

cdef enum:
    LOOK_AHEAD = 5  # spaces after each line
    WORD_BITS = 15
    LONGEST_KEPT = 4000  # a longer line gets buffers of its own, and lets go of the GIL


cdef struct LineBuffers:  # end to end
    vector[uint32_t] codes
    vector[int32_t] characters
    vector[signed char] forced
    vector[uint8_t] starts
    vector[Run] runs
    vector[size_t] run_offsets  # between the lines
    vector[uint8_t] is_difficult, may_have_wholes  # for each line


cdef struct KeptWord:
    uint64_t key
    PyObject* word  # the list of words owns it


cdef struct Span:
    Py_ssize_t start, end
    uint64_t key


cdef inline size_t slot_of(uint64_t key) noexcept nogil:
    return key * GOLDEN >> (64 - WORD_BITS)


cdef inline bint is_digit(int32_t character) noexcept nogil:
    return character & KIND == BORDER_DIGIT


cdef inline bint is_latin_or_digit(int32_t character) noexcept nogil:
    return character & KIND == BORDER_LATIN or is_digit(character)


cdef inline void join_number(const uint32_t* codes, const int32_t* characters, signed char* forced) noexcept nogil:
    """The arrays start after a digit."""
    cdef Py_UCS4 sign = codes[0]
    cdef bint is_point = sign == u"." or sign == u"．"
    cdef bint has_thousands = is_digit(characters[2]) and is_digit(characters[3]) and not is_digit(characters[4])
    if is_digit(characters[1]) and (is_point or sign == u"," and has_thousands):
        forced[0] = forced[1] = -1
    elif sign == u"%" or sign == u"％" or sign == u"‰":
        forced[0] = -1


cdef inline bint may_be_address(const uint32_t* codes) noexcept nogil:
    return codes[1] == u":" and codes[2] == u"/" or codes[0] | 32 == u"w" and codes[1] == u"."


cdef inline bint may_be_grouped_number(const uint32_t* codes, const int32_t* characters) noexcept nogil:
    return is_digit(characters[0]) and is_digit(characters[2]) and <Py_UCS4>codes[1] in u"-/:－／："


cdef int clear(LineBuffers* lines, Py_ssize_t size) except -1:
    """Leaves room for this many characters."""
    lines.codes.assign(size, 0)
    lines.characters.assign(size, BORDER_SPACE)
    lines.forced.assign(size, 0)
    lines.starts.assign(size, 0)
    lines.run_offsets.assign(1, 0)
    lines.runs.clear()
    lines.is_difficult.clear()
    lines.may_have_wholes.clear()
    return 0


cdef int scan_line(LineBuffers* lines, Py_ssize_t first, Py_ssize_t end) except -1 nogil:
    """Finds its runs, and where no word may start."""
    cdef const int32_t* characters = lines.characters.data()
    cdef const uint32_t* codes = lines.codes.data()
    cdef size_t runs_before = lines.runs.size()
    cdef bint is_difficult = False, may_have_wholes = False
    cdef Py_ssize_t t
    cdef int kind
    for t in range(first, end + 1):
        kind = characters[t] & KIND
        if kind == BORDER_OTHER:
            continue
        if kind == BORDER_SPACE:
            if first < t:
                lines.runs.push_back(Run(first, t - first))
            first = t + 1
        elif kind == BORDER_GRAPHEME:
            is_difficult = True
        elif kind == BORDER_AT_SIGN or may_be_address(codes + t) or may_be_grouped_number(codes + t, characters + t):
            may_have_wholes = True
        elif is_latin_or_digit(characters[t + 1]):
            lines.forced[t + 1] = -1
        elif kind == BORDER_DIGIT:
            join_number(codes + t + 1, characters + t + 1, &lines.forced[t + 1])
    if is_difficult:
        lines.runs.resize(runs_before)
    lines.is_difficult.push_back(is_difficult)
    lines.may_have_wholes.push_back(may_have_wholes)
    lines.run_offsets.push_back(lines.runs.size())
    return 0


cdef int keep_whole(list spans, signed char* forced) except -1:
    cdef Py_ssize_t start, end
    for start, end in spans:
        memset(forced + start, -1, end - start)
        forced[start] = forced[end] = 1
    return 0


cdef Py_ssize_t find_spans(LineBuffers* lines, Py_ssize_t line, Py_ssize_t origin, Span* spans) noexcept nogil:
    """Of the words of the line that starts at `origin` among all characters. Returns their number."""
    cdef const uint8_t* starts = lines.starts.data()
    cdef Py_ssize_t t, count = 0
    cdef Run run
    for run in lines.runs.data()[lines.run_offsets[line] : lines.run_offsets[line + 1]]:
        spans[count].start = run.first - origin
        for t in range(run.first + 1, run.first + run.length):
            spans[count].end = spans[count + 1].start = t - origin
            count += starts[t]
        spans[count].end = run.first + run.length - origin
        count += 1
    return count


@cython.final
cdef class LineCutter:
    cdef RunCutter decoder
    cdef object describe, find_wholes
    cdef int32_t[::1] described  # by code point; 0 until it is met
    # Most words of one or two characters come again, and share a str.
    cdef list words
    cdef vector[KeptWord] slots
    # Kept between calls of cut_one:
    cdef LineBuffers line
    cdef Workspace work
    cdef vector[Span] spans
    cdef bint busy

    def __init__(self, RunCutter decoder not None, describe, described, find_wholes):
        self.decoder = decoder
        self.describe = describe
        self.find_wholes = find_wholes
        self.described = described
        self.words = [None] * (1 << WORD_BITS)
        self.slots.resize(1 << WORD_BITS)

    cdef int read(self, text, uint32_t* codes, int32_t* characters) except -1:
        cdef const void* data = PyUnicode_DATA(text)
        cdef int width = PyUnicode_KIND(text)
        cdef int32_t* described = &self.described[0]
        cdef uint32_t code
        cdef Py_ssize_t t
        for t in range(PyUnicode_GET_LENGTH(text)):
            code = PyUnicode_READ(width, <void*>data, t)
            if not described[code]:
                described[code] = self.describe(chr(code))
            codes[t] = code
            characters[t] = described[code]
        return 0

    cdef object new_word(self, text, Span span):
        word = PyUnicode_Substring(text, span.start, span.end)
        if span.end - span.start <= 2:
            self.slots[slot_of(span.key)] = KeptWord(span.key, <PyObject*>word)
            self.words[slot_of(span.key)] = word
        return word

    cdef list words_of(self, text, const uint32_t* codes, Span* spans, Py_ssize_t count):
        """Each loop fetches what the next one needs."""
        cdef KeptWord* slots = self.slots.data()
        cdef Py_ssize_t k
        cdef uint64_t length
        cdef KeptWord slot
        for k in range(count):
            length = min(spans[k].end - spans[k].start, 3)
            spans[k].key = <uint64_t>codes[spans[k].start] << 23 | <uint64_t>codes[spans[k].end - 1] << 2 | length
            prefetch(slots + slot_of(spans[k].key))
        cdef list found = PyList_New(count)
        for k in range(count):
            prefetch(slots[slot_of(spans[k].key)].word)
        for k in range(count):
            slot = slots[slot_of(spans[k].key)]
            word = <object>slot.word if slot.key == spans[k].key else self.new_word(text, spans[k])
            Py_INCREF(word)
            PyList_SET_ITEM(found, k, word)
        return found

    def cut_one(self, text, list wholes=None):
        if self.busy or type(text) is not str:
            return None
        cdef Py_ssize_t length = PyUnicode_GET_LENGTH(text), count
        if length > LONGEST_KEPT:
            return None if wholes else self.cut([text])[0]
        cdef LineBuffers* line = &self.line
        # Python code runs for a new character or an address or date, and so another thread can get here.
        self.busy = True
        try:
            clear(line, length + LOOK_AHEAD)
            self.read(text, line.codes.data(), line.characters.data())
            scan_line(line, 0, length)
            if line.is_difficult[0]:
                return None
            if line.may_have_wholes[0]:
                keep_whole(self.find_wholes(text), line.forced.data())
            if wholes:
                keep_whole(wholes, line.forced.data())
            self.decoder.cut(Job(line.characters.data(), line.forced.data(), NULL, line.starts.data()), line.runs, &self.work)
            self.spans.resize(max(self.spans.size(), <size_t>length))
            count = find_spans(line, 0, 0, self.spans.data())
            return self.words_of(text, line.codes.data(), self.spans.data(), count)
        finally:
            self.busy = False

    def cut(self, list texts not None):
        cdef vector[Py_ssize_t] origins = vector[Py_ssize_t](1)
        cdef Py_ssize_t k, word_count, longest = 0, count = len(texts)
        for text in texts:
            if not isinstance(text, str):
                return [None] * count
            longest = max(longest, PyUnicode_GET_LENGTH(text))
            origins.push_back(origins.back() + PyUnicode_GET_LENGTH(text) + LOOK_AHEAD)
        cdef LineBuffers lines
        clear(&lines, origins.back())
        for k in range(count):
            self.read(texts[k], &lines.codes[origins[k]], &lines.characters[origins[k]])

        cdef Job job = Job(lines.characters.data(), lines.forced.data(), NULL, lines.starts.data())
        cdef Workspace work
        for k in range(count):
            scan_line(&lines, origins[k], origins[k + 1] - LOOK_AHEAD)
            if lines.may_have_wholes[k]:
                keep_whole(self.find_wholes(texts[k]), &lines.forced[origins[k]])
        with nogil:
            self.decoder.cut(job, lines.runs, &work)

        cdef vector[Span] spans = vector[Span](longest)
        cdef list found = [None] * count
        with CollectorPaused():
            for k in range(count):
                if not lines.is_difficult[k]:
                    word_count = find_spans(&lines, k, origins[k], spans.data())
                    found[k] = self.words_of(texts[k], &lines.codes[origins[k]], spans.data(), word_count)
        return found
