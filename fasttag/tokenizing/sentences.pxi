# Finds the ends of English sentences, from punctuation and from the layout of lines.

# How a line starts. The last three stand alone, like headings.
cdef enum:
    PLAIN, BULLET, NUMBERED, QUOTED, HEADING, RULE, TABLE

cdef enum:
    NEARBY_LINES = 3
    LONGEST_HEADLINE = 14  # tokens
    NARROWEST_WRAP = 50  # characters; it is assumed unless the lines show otherwise
    LONGEST_CITATION = 24  # tokens


cdef struct Line:
    Py_ssize_t first, end  # tokens
    Py_ssize_t width
    int start


@cython.final
cdef class Splitter:
    cdef Scanner text
    cdef const int64_t* starts
    cdef const int64_t* ends
    # Of the present paragraph, beyond which no rule looks:
    cdef Py_ssize_t end
    cdef vector[Line] lines
    cdef vector[int64_t] offsets

    cdef inline int32_t code(self, Py_ssize_t token) noexcept nogil:
        return self.text.codes[self.starts[token]]

    cdef inline int kind(self, Py_ssize_t token) noexcept nogil:
        return self.text.kinds[self.starts[token]] if token < self.end else SPACE

    cdef inline Py_ssize_t size(self, Py_ssize_t token) noexcept nogil:
        return self.ends[token] - self.starts[token]

    cdef inline bint is_sign(self, Py_ssize_t token, const char* choices) noexcept nogil:
        return self.kind(token) == SIGN and self.text.is_among(self.starts[token], choices)

    cdef inline bint touches_next(self, Py_ssize_t token) noexcept nogil:
        return self.text.kinds[self.ends[token]] != SPACE

    cdef inline int32_t facts(self, Py_ssize_t token) noexcept nogil:
        return self.text.listed(self.starts[token], self.ends[token]) if token < self.end else 0

    cdef inline bint opens(self, Py_ssize_t token) noexcept nogil:
        """Whether it is a common word with a capital that only a new sentence explains."""
        if self.kind(token) != CAPITAL or self.text.kinds[self.starts[token] + 1] == CAPITAL:
            return False
        return self.facts(token) & OPENER and not (self.size(token) == 1 and self.text.codes[self.ends[token]] == c'.')

    cdef inline Py_ssize_t newlines_before(self, Py_ssize_t token) noexcept nogil:
        cdef const int32_t* codes = self.text.codes
        cdef Py_ssize_t at, count = 0
        if self.starts[token] - self.ends[token - 1] <= (codes[self.ends[token - 1]] == c' '):
            return 0
        for at in range(self.ends[token - 1], self.starts[token]):
            count += (codes[at] == c'\n') + (codes[at] == c'\r' and codes[at + 1] != c'\n') + 2 * (codes[at] == 0x2029)
        return count

    # Lists and headings

    cdef bint is_bullet(self, Py_ssize_t token) noexcept nogil:
        return self.code(token) in (0x2022, 0x2023, 0x2043, 0x25AA, 0x25CF, 0x25E6, 0x25A0, 0x25BA, 0x2713, 0x2714)

    cdef Py_ssize_t label_end(self, Py_ssize_t token) noexcept nogil:
        """The character after a label such as 1. or 2.3. or (b) or iv) that starts here; else 0."""
        cdef Py_ssize_t start = self.starts[token] + self.is_sign(token, "(["), at = start
        if self.text.kinds[at] == DIGIT:
            while at - start < 8 and (self.text.kinds[at] == DIGIT or (self.text.codes[at] == c'.' and self.text.kinds[at + 1] == DIGIT)):
                at += 1
            if at - start > 2 and self.text.kinds[start + 1] == self.text.kinds[start + 2] == DIGIT:
                return 0  # a year or an amount
        elif self.text.is_among(at, "ivx"):
            while at - start < 4 and self.text.is_among(at, "ivx"):
                at += 1
        elif self.text.is_letter(at):
            at += 1
        if at == start or not self.text.is_among(at, ".)]"):
            return 0
        at += 1 + (self.text.codes[at] == c'.' and self.text.codes[at + 1] == c')')
        return at if self.text.kinds[at] == SPACE else 0

    cdef int32_t label_value(self, Py_ssize_t token) noexcept nogil:
        """Consecutive labels have consecutive values."""
        cdef Py_ssize_t at = self.starts[token] + self.is_sign(token, "([")
        cdef int32_t value = 0
        while self.text.is_word(at):
            value = 10 * value + self.text.codes[at] - c'0'
            at += 1
        return value

    cdef int start_of(self, Py_ssize_t first, Py_ssize_t end) noexcept nogil:
        if self.label_end(first):
            return NUMBERED
        if self.kind(first) != SIGN:
            return PLAIN
        if self.is_sign(first, "-=*_~`") and self.size(first) >= 3 and end - first <= 1 + self.is_sign(first, "`~"):
            return RULE
        if self.is_sign(first, "|>"):
            return TABLE if self.code(first) == c'|' else QUOTED
        if self.is_bullet(first):
            return BULLET
        if self.touches_next(first):
            return PLAIN
        if self.code(first) == c'#' or (self.code(first) == c'=' and self.size(first) > 1):
            return HEADING
        is_dash = self.is_sign(first, "-*+") or self.code(first) in (0x2013, 0x2014, 0xB7)
        return BULLET if is_dash and self.size(first) == 1 else PLAIN

    cdef Py_ssize_t read_paragraph(self, Py_ssize_t first) except -1 nogil:
        """Lists its lines, and returns its end."""
        cdef Py_ssize_t token = first + 1, newlines = 0
        self.lines.clear()
        self.end = self.text.starts.size()
        while newlines < 2:
            newlines = self.newlines_before(token) if token < self.end else 2
            if newlines:
                self.lines.push_back(Line(first, token, self.ends[token - 1] - self.starts[first], self.start_of(first, token)))
                first = token
            token += 1
        self.end = first
        return first

    cdef bint is_headline(self, Line line) noexcept nogil:
        """Whether all its words have capitals, except for the shortest."""
        cdef Py_ssize_t token, capitals = 0
        if line.end - line.first > LONGEST_HEADLINE or self.offsets.back() != line.first:
            return False
        for token in range(line.first, line.end):
            if self.kind(token) == SMALL and self.size(token) > 2 and not self.facts(token) & LINK:
                return False
            capitals += self.kind(token) == CAPITAL
        return capitals > 0

    cdef bint is_short(self, Py_ssize_t number, Py_ssize_t least_width) noexcept nogil:
        """Whether the next line's first word would easily have fitted, had the text been wrapped."""
        cdef Py_ssize_t k, width = 0, last = self.lines[number].end
        for k in range(max(0, number - NEARBY_LINES), min(<Py_ssize_t>self.lines.size(), number + NEARBY_LINES + 1)):
            if self.lines[k].end - self.lines[k].first > 2:  # a long address cannot be wrapped
                width = max(width, self.lines[k].width)
            if k and self.kind(self.lines[k].first) == SMALL and self.lines[k].start == PLAIN:
                least_width = 0
        while last + 1 < self.lines[number + 1].end and self.touches_next(last):
            last += 1
        k = self.lines[number].width + 1 + self.ends[last] - self.starts[self.lines[number].end]
        return 4 * k <= 3 * max(width, least_width)

    cdef bint has_like_nearby(self, Py_ssize_t number) noexcept nogil:
        cdef Py_ssize_t k
        for k in range(max(0, number - NEARBY_LINES), min(<Py_ssize_t>self.lines.size(), number + NEARBY_LINES + 1)):
            if k != number and self.lines[k].start == self.lines[number].start:
                return True
        return False

    cdef bint line_ends_sentence(self, Py_ssize_t number) noexcept nogil:
        """Whether the layout alone separates this line from the next."""
        cdef Line line = self.lines[number], following = self.lines[number + 1]
        cdef Py_ssize_t last = line.end - 1
        if line.start >= HEADING or following.start >= HEADING:
            return True
        if following.start == QUOTED:
            return line.start != QUOTED
        cdef bint is_abbreviated = self.kind(last) != SIGN and self.text.codes[self.ends[last] - 1] == c'.'
        cdef bint is_unfinished = is_abbreviated or (self.kind(last) == SMALL and self.facts(last) & LINK)
        # Wrapping may also put a dash or a number at the start of a line.
        if following.start != PLAIN:
            if self.is_sign(last, ":") or self.has_like_nearby(number + 1):
                return True
            return not is_unfinished and self.is_short(number, NARROWEST_WRAP if self.kind(following.first + 1) != SMALL else 0)
        if is_unfinished or self.is_sign(last, "-(/&") or self.kind(following.first) == SMALL:
            return False
        if self.is_sign(last, ",;"):  # as after a greeting
            return self.offsets.back() == line.first and last - line.first <= 3 and self.kind(following.first) == CAPITAL and self.is_short(number, NARROWEST_WRAP)
        if self.opens(following.first):
            return self.size(following.first) > 1 or self.is_short(number, NARROWEST_WRAP)
        if self.is_headline(line) or line.start != PLAIN or self.is_bare_list():
            return self.is_short(number, NARROWEST_WRAP)
        return self.is_short(number, 0) and self.offsets.back() == line.first

    cdef bint is_bare_list(self) noexcept nogil:
        """Several lines, of which the last has no closing punctuation either."""
        return self.lines.size() > 2 and not self.is_sign(self.lines.back().end - 1, ".!?\"')")

    # Punctuation

    cdef Py_ssize_t before_closers(self, Py_ssize_t token) noexcept nogil:
        """The last token before any quotes, brackets, Markdown's emphasis and citations such as [3]."""
        cdef Py_ssize_t last = token, opening
        while last > self.offsets.back() and token - last < LONGEST_CITATION:
            opening = last - 1
            if self.code(last) == c']':
                while opening > self.offsets.back() and last - opening < 6 and self.code(opening) != c'[':
                    opening -= 1
            if self.code(last) == c']' and opening > self.offsets.back() and self.is_citation(opening):
                last = opening - 1
            elif self.touches_next(last - 1) and (self.is_sign(last, "\"')]*_`") or self.code(last) in (0x201D, 0xBB)):
                last -= 1
            else:
                break
        return last

    cdef bint is_citation(self, Py_ssize_t token) noexcept nogil:
        """Such as [3], [^3], [4-6] or [citation needed]. On a new line, it is a list's label."""
        if self.code(token) != c'[' or self.newlines_before(token):
            return False
        cdef Py_ssize_t last = token + 1 + self.is_sign(token + 1, "^")
        if self.touches_next(token - 1) and self.kind(last) == SMALL:
            return self.is_sign(last + 1, "]") or self.is_sign(last + 2, "]")
        while self.kind(last) == DIGIT and last - token < 6:
            if self.is_sign(last + 1, "]"):
                return True
            last += 2
        return False

    cdef bint is_smiley(self, Py_ssize_t token) noexcept nogil:
        return self.is_sign(token, ":;=") and self.size(token) > 1 and self.text.is_among(self.ends[token] - 1, "()dp")

    cdef bint is_label(self, Py_ssize_t token) noexcept nogil:
        """Whether this token ends the label of a list's item, or the number of a heading."""
        cdef Py_ssize_t first = token - (self.kind(token) == SIGN)
        if first < self.offsets.back() or self.label_end(first) != self.ends[token]:
            return False
        if first > self.offsets.back() and self.code(first - 1) == c':':
            return self.label_value(first) == 1 or self.code(first) == c'a'
        while first > self.offsets.back() and token - first < 4 and self.kind(first - 1) == SIGN:
            first -= 1
        return first == self.offsets.back() and self.code(token - (self.kind(token) == SIGN)) != c'0'

    cdef bint starts_next_item(self, Py_ssize_t token) noexcept nogil:
        """In a list that is written on one line."""
        cdef Py_ssize_t first = self.offsets.back()
        if self.is_bullet(token):
            return self.is_bullet(first) or self.code(token - 1) == c':'
        return (
            self.label_end(token) and self.label_end(first) and self.label_end(first) < self.starts[token - 1] + 1
            and self.label_value(token) == self.label_value(first) + 1 and self.kind(first) != CAPITAL
            and not self.is_sign(token - 1, ",;") and not self.facts(token - 1) & LINK
        )

    cdef bint ends_sentence(self, Py_ssize_t token) noexcept nogil:
        """Whether a sentence ends with this token, which has white space and a token after it."""
        cdef Py_ssize_t following = token + 1, last = self.before_closers(token), word = following
        cdef int kind = self.kind(following)
        if self.is_label(token):
            return False
        if self.is_smiley(following) or self.is_citation(following):
            return False
        if self.is_smiley(token):
            return kind == CAPITAL
        if self.kind(last) != SIGN:
            if self.text.codes[self.ends[last] - 1] != c'.':
                return False
            if self.text.listed(self.starts[last], self.ends[last] - 1) & TITLE:
                # Such as Main St. or Mulholland Dr.
                return last > self.offsets.back() + 1 and self.kind(last - 1) in (CAPITAL, DIGIT) and self.opens(following) and self.size(last) == 3 and self.text.is_among(self.starts[last], "sd")
            word += self.is_sign(following, "\"") or self.code(following) == 0x201C
            return self.opens(word)
        if not (ROLES[self.text.codes[self.ends[last] - 1]] & ENDS_SENTENCE or self.code(last) == 0x2026):
            return False
        if self.is_sign(following, ",;:)") or (self.is_sign(following, ".") and self.size(following) == 1):
            return False
        if last < token and self.is_sign(last, "!?") and (self.facts(following + 1) | self.facts(following + 2)) & SPEECH:
            return kind != SMALL and not self.is_attribution(following)
        if last < token or self.text.begins(self.starts[last], "..") or self.code(last) == 0x2026:
            return kind != SMALL
        return not self.ends_name(last)

    cdef bint ends_name(self, Py_ssize_t token) noexcept nogil:
        """Whether this is the exclamation mark of a name such as Yahoo!, and the sentence goes on."""
        if not self.is_sign(token, "!") or self.size(token) > 1 or token == self.offsets.back():
            return False
        if self.kind(token - 1) != CAPITAL or self.facts(token - 1) & OPENER:
            return False
        if self.kind(token + 1) == SMALL or self.facts(token - 1) & EXCLAIMED and not self.opens(token + 1):
            return True
        return self.text.listed(self.starts[token + 1], self.text.word_end(self.starts[token + 1])) & COMPANY

    cdef bint is_attribution(self, Py_ssize_t token) noexcept nogil:
        """Such as "Tom asked." after a quotation."""
        cdef Py_ssize_t verb = token + 1 if self.facts(token + 1) & SPEECH else token + 2
        return self.kind(verb - 1) == CAPITAL and self.is_sign(verb + 1, ".") and not (self.opens(token) and self.size(token) > 1)

    cdef bint starts_unmarked(self, Py_ssize_t token) noexcept nogil:
        """Whether a capital shows a new sentence although the writer left out the full stop."""
        if self.kind(token + 1) != SMALL or not 1 < self.size(token) <= 6 or not self.opens(token):
            return False
        if self.facts(token - 1) & LINK or token - self.offsets.back() < 2:
            return False
        if self.kind(token - 1) == SMALL and self.kind(token - 2) != CAPITAL:
            return True
        return self.kind(token + 2) == SMALL and self.kind(token + 3) != CAPITAL  # else it may be a title

    cdef bint is_address(self, Py_ssize_t token) noexcept nogil:
        return self.size(token) > 12 and (self.text.begins(self.starts[token], "http") or self.text.begins(self.starts[token], "www."))

    cdef bint is_time_stamp(self, Py_ssize_t token) noexcept nogil:
        """Such as 10/27/2000 06:20 PM, in the head of a quoted message."""
        return (
            self.kind(token) == self.kind(token + 1) == DIGIT and self.size(token) >= 8 and self.kind(token + 2) == CAPITAL
            and self.text.codes[self.starts[token] + 2] == c'/' and self.text.codes[self.starts[token + 1] + 2] == c':'
            and self.size(token + 2) == 2 and not (token > self.offsets.back() and self.facts(token - 1) & LINK)
        )

    cdef bint stands_apart(self, Py_ssize_t token) noexcept nogil:
        """Whether a drawn line, a time stamp or an address separates this token from the one before."""
        if self.kind(token) == SMALL and not self.is_address(token):
            return False
        if self.is_drawn_line(token) or self.is_drawn_line(token - 1) or self.is_time_stamp(token):
            return not self.is_drawn_line(self.offsets.back()) or self.offsets.back() == token - 1
        if token - self.offsets.back() >= 3 and self.kind(token) != SIGN and self.is_time_stamp(token - 3):
            return True
        return self.is_address(token - 1) and (self.kind(token) == CAPITAL or self.is_address(token))

    cdef inline bint is_drawn_line(self, Py_ssize_t token) noexcept nogil:
        return self.size(token) >= 8 and self.is_sign(token, "-=*_~")

    cdef bint lacks_space(self, Py_ssize_t token) noexcept nogil:
        """As in "It works.The end."."""
        return (
            token - self.offsets.back() > 2 and self.is_sign(token - 1, ".!?") and self.size(token - 1) == 1
            and self.kind(token - 2) == SMALL and not self.touches_next(token) and self.opens(token)
        )

    cdef inline bint follows_other_stop(self, Py_ssize_t token) noexcept nogil:
        """The stops of other scripts need no space after them."""
        cdef Py_ssize_t at = self.starts[token]
        if self.text.codes[at - 1] < 128 or not (self.text.is_word(at) or is_wide(self.text.codes[at])):
            return False
        if ROLES[self.text.codes[at]] & ENDS_SENTENCE:
            return False
        return is_full_stop(Characters(self.text.codes, self.text.kinds, self.text.glued), at - 1)

    cdef int split_line(self, Py_ssize_t number, bint every_line) except -1 nogil:
        cdef Py_ssize_t token, end = self.lines[number].end
        cdef bint is_last = number + 1 == <Py_ssize_t>self.lines.size(), breaks
        cdef const unsigned char* kinds = self.text.kinds
        for token in range(self.lines[number].first + 1, end + 1):
            if token == end and (is_last or every_line or self.line_ends_sentence(number)):
                breaks = True
            elif self.ends[token - 1] == self.starts[token]:
                breaks = self.follows_other_stop(token) or (kinds[self.starts[token]] == CAPITAL and self.lacks_space(token))
            elif kinds[self.ends[token - 1] - 1] == SIGN and self.ends_sentence(token - 1):
                breaks = True
            elif kinds[self.starts[token]] == SMALL and kinds[self.starts[token] + 1] == SMALL and self.size(token) <= 12:
                breaks = False  # a shortcut for most tokens
            elif self.stands_apart(token):
                breaks = True
            elif kinds[self.starts[token]] == CAPITAL:
                breaks = kinds[self.ends[token - 1] - 1] != SIGN and self.starts_unmarked(token)
            else:
                breaks = self.starts_next_item(token)
            if breaks:
                self.offsets.push_back(token)
        return 0


cdef int find_sentences(Scanner text, bint every_line, vector[int64_t]& offsets) except -1:
    cdef Splitter splitter = Splitter()
    splitter.text = text
    splitter.starts = text.starts.data()
    splitter.ends = text.ends.data()
    splitter.offsets.push_back(0)
    cdef Py_ssize_t token = 0, number
    with nogil:
        while token < <Py_ssize_t>text.starts.size():
            token = splitter.read_paragraph(token)
            for number in range(<Py_ssize_t>splitter.lines.size()):
                splitter.split_line(number, every_line)
    offsets.swap(splitter.offsets)
    return 0
