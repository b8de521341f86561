# Finds the layout of lines: quoted mail, speakers' turns, and words that a line's end has broken.

# How a line opens.
cdef enum:
    NO_SPEAKER, NAMED, NICKNAMED

cdef enum:
    LINES_AROUND = 8  # that are looked at for more of the same layout
    LONGEST_SPEAKER = 40  # characters
    LONGEST_WIDE_SPEAKER = 8
    NARROWEST_WIDE_WRAP = 20  # columns
    CHARACTERS_PER_WIDE_ONE = 4  # at most, in a line of Chinese or Japanese
    WIDEST_LONE_WRAP = 200  # of a line with no other like it
    NARROWEST_BROKEN_NAME = 30  # a shorter line that ends in a hyphen is rather a greeting


cdef struct TextLine:
    Py_ssize_t start, next_start
    Py_ssize_t body, end  # without the marks of a quotation, and without white space
    Py_ssize_t columns
    int depth  # of quotation
    int speaker


cdef inline bint lacks_line_break(const int32_t* codes) noexcept nogil:
    cdef int32_t found = 0
    cdef int k
    for k in range(STRETCH):
        found |= (codes[k] <= c'\r') | (codes[k] == PARAGRAPH_BREAK)
    return not found


cdef inline bint is_blank(Characters text, Py_ssize_t at) noexcept nogil:
    return text.kinds[at] == SPACE or ROLES[text.codes[at]] & INVISIBLE


cdef TextLine line_at(Characters text, Py_ssize_t start, Py_ssize_t size) noexcept nogil:
    cdef Py_ssize_t body = start, end = start
    while end + STRETCH <= size and lacks_line_break(text.codes + end):
        end += STRETCH
    while not is_line_break(text.codes[end]):
        end += 1
    cdef Py_ssize_t next_start = end + 1 + (text.codes[end] == c'\r' and text.codes[end + 1] == c'\n')
    while body < end and is_blank(text, body):
        body += 1
    while end > body and is_blank(text, end - 1) and text.codes[end - 1] != 0xAD:
        end -= 1
    return TextLine(start, next_start, body, end, 0, 0, NO_SPEAKER)


cdef Py_ssize_t stamp_end(Characters text, Py_ssize_t start, Py_ssize_t end) noexcept nogil:
    """Of a time such as [12:03] or "1/2/24, 9:15 PM -", with the space after it; else `start`."""
    cdef Py_ssize_t at = start
    cdef bint has_time = False
    while at < end and at - start < LONGEST_SPEAKER:
        if has_time and (is_spelled(text, at, "am") or is_spelled(text, at, "pm")) and not is_in_word(text, at + 2):
            at += 2
        elif text.kinds[at] == DIGIT or text.kinds[at] == SPACE or is_one_of(text.codes[at], ":/.,-[]()"):
            has_time |= text.codes[at] == c':' and at > start and text.kinds[at - 1] == text.kinds[at + 1] == DIGIT
            at += 1
        else:
            break
    return at if has_time else start


cdef int speaker_of(Characters text, TextLine line) noexcept nogil:
    """Whether it opens with "Ann Lee:", "Speaker 2 (0:15):", "ann:" or "<ann>", after any time."""
    cdef Py_ssize_t start = stamp_end(text, line.body, line.end), at, last_word, words = 1
    cdef int unnamed = NAMED if start > line.body and text.codes[line.body] == c'[' else NO_SPEAKER
    cdef bint is_in_angles = text.codes[start] == c'<'
    while start < line.end and is_one_of(text.codes[start], "<*@"):
        start += 1
    if not is_letter_at(text, start):
        return unnamed
    at = last_word = start
    cdef Py_ssize_t limit = min(line.end, start + (LONGEST_WIDE_SPEAKER if is_wide(text.codes[start]) else LONGEST_SPEAKER))
    while at < limit and (is_in_word(text, at) or is_one_of(text.codes[at], " .-_'*") or text.codes[at] == 0x2019):
        if text.codes[at] == c' ' and is_in_word(text, at + 1):
            last_word = at + 1
            words += 1
        at += 1
    if is_in_angles:
        return NICKNAMED if words == 1 and is_spelled(text, at, "> ") else unnamed
    if at < line.end and is_one_of(text.codes[at], "(["):
        while at < limit and not is_one_of(text.codes[at], ")]"):
            at += 1
        at += 1
    cdef bint has_colon = at < line.end and (text.codes[at] == 0xFF1A or (text.codes[at] == c':' and not is_one_of(text.codes[at + 1], "/:")))
    if not has_colon or words > 4 or text.kinds[at + 1] == text.kinds[at - 1] == DIGIT:
        return unnamed
    if text.kinds[start] != SMALL and text.kinds[last_word] != SMALL:
        return NAMED
    return NICKNAMED if words == 1 else unnamed


cdef bint ends_in_stop(Characters text, TextLine line) noexcept nogil:
    cdef Py_ssize_t last = line.end - 1
    while last > line.body and line.end - last < 4 and ROLES[text.codes[last]] & PAIRED:
        last -= 1
    return ROLES[text.codes[last]] & ENDS_SENTENCE or text.codes[last] == 0x2026


@cython.final
cdef class Layout:
    """It reads one run of lines at a time, up to a blank one."""

    cdef Characters text
    cdef bint joins_lines
    cdef vector[TextLine] lines
    cdef Changes changes

    cdef int find(self, Py_ssize_t size) except -1 nogil:
        cdef Py_ssize_t start = 0
        cdef TextLine line
        while start < size:
            line = line_at(self.text, start, size)
            if line.body < line.end:
                self.lines.push_back(line)
            if self.lines.size() and (line.body == line.end or self.text.codes[line.next_start - 1] == PARAGRAPH_BREAK):
                if self.lines.size() > 1 or self.text.codes[self.lines[0].body] == c'>':
                    self.read_quotations()
                    self.read_lines()
                self.lines.clear()
            start = line.next_start
        return 0

    cdef void read_quotations(self) noexcept nogil:
        """In "> 5 mm", ">=" or ">:(" the mark is a sign, unless a line beside it is plainly quoted."""
        cdef Py_ssize_t first = 0, end, k, count = self.lines.size()
        cdef bint is_quoted
        cdef TextLine line
        while first < count:
            end, is_quoted = first, False
            while end < count and self.text.codes[self.lines[end].body] == c'>':
                line = self.without_marks(self.lines[end])
                if line.body < line.end and self.text.kinds[line.body] != DIGIT:
                    is_quoted |= self.text.kinds[line.body] != SIGN or is_blank(self.text, line.body - 1)
                end += 1
            if is_quoted:
                for k in range(first, end):
                    self.lines[k] = self.without_marks(self.lines[k])
            first = end + 1

    cdef TextLine without_marks(self, TextLine line) noexcept nogil:
        while line.body < line.end and (self.text.codes[line.body] == c'>' or is_blank(self.text, line.body)):
            line.depth += self.text.codes[line.body] == c'>'
            line.body += 1
        return line

    cdef int read_lines(self) except -1 nogil:
        cdef Py_ssize_t k, at, count = self.lines.size()
        cdef TextLine* line
        for k in range(count):
            line = &self.lines[k]
            line.speaker = speaker_of(self.text, line[0]) if line.body < line.end else NO_SPEAKER
            line.columns = line.end - line.start
            for at in range(line.start, line.end):
                line.columns += is_wide(self.text.codes[at]) or self.text.codes[at] == 0x3000
        for k in range(count):
            line = &self.lines[k]
            if line.depth and (self.changes.ends.empty() or self.changes.ends.back() <= line.start):
                change(&self.changes, line.start, line.body, DELETED)
            if k + 1 < count and line.body < line.end and self.lines[k + 1].body < self.lines[k + 1].end:
                self.read_line_break(k)
        return 0

    cdef int read_line_break(self, Py_ssize_t number) except -1 nogil:
        cdef TextLine line = self.lines[number], following = self.lines[number + 1]
        # A mail program may push a long line's last words on to a line without marks.
        cdef bint changes_writer = line.depth != following.depth and self.text.kinds[following.body] != SMALL
        if changes_writer or self.starts_turn(number + 1):
            return change(&self.changes, line.end, following.body, PARAGRAPH_BREAK)
        if not self.joins_lines:
            return 0
        if self.is_hyphenated(line, following):
            if self.text.codes[line.end - 1] == 0xAD:
                return change(&self.changes, line.end - 1, following.body, DELETED)
            if is_letter_at(self.text, line.end - 2) and is_letter_at(self.text, following.body):
                return change(&self.changes, line.end - 1, following.body, UNDECIDED)
            return change(&self.changes, line.end, following.body, DELETED)
        if self.is_in_wide_text(line, following) and self.is_wrapped(number):
            if self.text.codes[line.end - 1] < 128 and self.text.codes[following.body] < 128 and (
                is_letter_at(self.text, line.end - 1) or is_letter_at(self.text, following.body)
            ):
                return change(&self.changes, line.end, following.body, c' ')
            return change(&self.changes, line.end, following.body, DELETED)
        return 0

    cdef bint starts_turn(self, Py_ssize_t number) noexcept nogil:
        """Wrapping may also put a word and a colon first, so other lines must have speakers too."""
        cdef int speaker = self.lines[number].speaker
        cdef Py_ssize_t k
        if speaker == NO_SPEAKER:
            return False
        for k in range(max(0, number - LINES_AROUND), min(<Py_ssize_t>self.lines.size(), number + LINES_AROUND + 1)):
            if k == number or self.lines[k].speaker == NO_SPEAKER:
                continue
            if k == number - 1 or k == number + 1 or (self.lines[k].speaker == speaker and (speaker == NAMED or k == 0)):
                return True
        return False

    cdef bint is_hyphenated(self, TextLine line, TextLine following) noexcept nogil:
        cdef int32_t last = self.text.codes[line.end - 1]
        if not (last == c'-' or last == 0x2010 or last == 0xAD) or line.end - line.body < 2:
            return False
        if not (is_in_word(self.text, line.end - 2) and is_in_word(self.text, following.body)):
            return False
        if is_wide(self.text.codes[line.end - 2]) or is_wide(self.text.codes[following.body]):
            return False
        cdef int before = self.text.kinds[line.end - 2], after = self.text.kinds[following.body]
        if after == SMALL or after == LETTER or (before == after == CAPITAL and self.text.kinds[following.body + 1] == CAPITAL):
            return True
        return last == 0xAD or line.columns >= NARROWEST_BROKEN_NAME

    cdef bint is_in_wide_text(self, TextLine line, TextLine following) noexcept nogil:
        """A Chinese name in an English line does not make it Chinese."""
        cdef Py_ssize_t length = line.end - line.start, wide_count = line.columns - length
        if is_wide(self.text.codes[line.end - 1]) and is_wide(self.text.codes[following.body]):
            return True
        return CHARACTERS_PER_WIDE_ONE * wide_count >= length

    cdef bint is_wrapped(self, Py_ssize_t number) noexcept nogil:
        """Chinese is wrapped at a fixed width: in columns, or else in characters."""
        cdef TextLine line = self.lines[number], following = self.lines[number + 1]
        cdef bint is_indented = following.body - following.start > line.body - line.start and not following.depth
        if line.columns < NARROWEST_WIDE_WRAP or is_indented or self.is_item(following):
            return False
        return self.fills_width(number, True) or self.fills_width(number, False)

    cdef bint is_item(self, TextLine line) noexcept nogil:
        cdef int32_t first = self.text.codes[line.body]
        if first == 0x2022 or 0x25A0 <= first <= 0x25FF or 0x2460 <= first <= 0x249B:
            return True
        return is_one_of(first, "-*#|") and self.text.codes[line.body + 1] == c' '

    cdef inline Py_ssize_t width_of(self, Py_ssize_t number, bint in_columns) noexcept nogil:
        return self.lines[number].columns if in_columns else 2 * (self.lines[number].end - self.lines[number].start)

    cdef bint fills_width(self, Py_ssize_t number, bint in_columns) noexcept nogil:
        """Whether this line is full, like most of those near it that do not end in a stop."""
        cdef Py_ssize_t count = self.lines.size(), k, widest = 0, full = 0, short = 0, stops = 0
        cdef Py_ssize_t first = max(0, number - LINES_AROUND), end = min(count, number + LINES_AROUND + 1)
        for k in range(first, end):
            widest = max(widest, self.width_of(k, in_columns))
        # Punctuation may hang over the edge, or take a character with it to the next line.
        cdef Py_ssize_t narrowest = widest - 4
        if self.width_of(number, in_columns) < narrowest:
            return False
        for k in range(first, end):
            if self.lines[k].body == self.lines[k].end:
                continue
            if ends_in_stop(self.text, self.lines[k]):
                stops += 1
            elif self.width_of(k, in_columns) >= narrowest:
                full += 1
            else:
                short += k + 1 < count
        if not (stops or self.has_punctuation(self.lines[number]) or self.has_punctuation(self.lines[number + 1])):
            return False  # a list of names, say
        if full == 1:  # it may also be the one line that lacks its stop
            return not short and stops <= 2 and widest <= WIDEST_LONE_WRAP and (stops or self.has_punctuation(self.lines[number]))
        return full >= 3 * short and 2 * full >= stops and full > 0

    cdef bint has_punctuation(self, TextLine line) noexcept nogil:
        cdef Py_ssize_t at
        for at in range(line.body, line.end):
            if self.text.codes[at] in (0x3001, 0x3002, 0xFF0C):
                return True
        return False


cdef Layout layout_of(Characters text, Py_ssize_t size, bint joins_lines):
    cdef Layout layout = Layout()
    layout.text = text
    layout.joins_lines = joins_lines
    with nogil:
        layout.find(size)
    return layout


def layout_changes(raw, bint joins_lines):
    cdef Layout layout = layout_of(characters_of(raw), len(raw.codes), joins_lines)
    return as_arrays(&layout.changes)
