# Finds the markup of HTML, and what takes its place in the text that a reader sees.

# What a tag does to the text around it. Any other tag, such as that of an image, is a space.
cdef enum:
    OTHER_TAG, INLINE_TAG, LINE_TAG, BLOCK_TAG, PREFORMATTED_TAG, HIDING_TAG

cdef enum:
    LONGEST_TAG_NAME = 12
    LONGEST_REFERENCE = 34

cdef Vocabulary TAG_NAMES = Vocabulary()
cdef vector[int] TAG_KINDS = [OTHER_TAG]


cdef int name_tags(int kind, str names) except -1:
    TAG_NAMES.add_all(Strings(names.split()))
    TAG_KINDS.resize(TAG_NAMES.count + 1, kind)
    return 0


name_tags(INLINE_TAG, """
    a abbr acronym b bdi bdo big cite code data del dfn em font i ins kbd mark nobr ruby rb s samp
    small span strike strong sub time tt u var wbr
""")
name_tags(LINE_TAG, "br")
name_tags(BLOCK_TAG, """
    address article aside blockquote body button caption center dd details dialog div dl dt fieldset
    figcaption figure footer form h1 h2 h3 h4 h5 h6 head header hgroup hr html legend li main menu
    nav noscript ol optgroup option p section select summary table tbody td textarea tfoot th thead
    title tr ul
""")
name_tags(PREFORMATTED_TAG, "pre")
name_tags(HIDING_TAG, "script style template rp rt")


cdef inline bint is_ascii_letter(int32_t code) noexcept nogil:
    return c'a' <= (code | 32) <= c'z'


cdef inline bint is_html_space(int32_t code) noexcept nogil:
    return code == c' ' or c'\t' <= code <= c'\r'


@cython.final
cdef class Markup:
    """All the tags and white space between two pieces of text make one gap."""

    cdef Characters text
    cdef Py_ssize_t end  # of the present text
    cdef bint is_preformatted
    cdef Changes changes
    # What the present gap holds:
    cdef int line_breaks
    cdef bint has_space, has_closed_link

    cdef int find(self, Py_ssize_t start, Py_ssize_t end) except -1 nogil:
        cdef Py_ssize_t at = start, following
        cdef int32_t code
        self.end = end
        self.is_preformatted = False
        while at < end:
            code, following = self.text.codes[at], at + 1
            if code == c'&':
                following = self.reference(at)
            elif code == c'<' or is_html_space(code):
                following = max(following, self.gap(at))
            at = following
        return 0

    cdef Py_ssize_t reference(self, Py_ssize_t start) except -1 nogil:
        cdef Py_ssize_t at = start + 1 + (self.text.codes[start + 1] == c'#')
        while at - start < LONGEST_REFERENCE and self.text.codes[at] < 128 and is_in_word(self.text, at):
            at += 1
        if at - start < 3:
            return start + 1
        at += self.text.codes[at] == c';'
        change(&self.changes, start, at, UNDECIDED)
        return at

    cdef Py_ssize_t gap(self, Py_ssize_t start) except -1 nogil:
        """Returns its end."""
        cdef const int32_t* codes = self.text.codes
        cdef Py_ssize_t at = start, following
        cdef bint has_source_break = False
        self.line_breaks = 0
        self.has_space = self.has_closed_link = False
        while at < self.end:
            following = at + 1 if is_html_space(codes[at]) else self.tag_end(at)
            if not following:
                break
            if is_line_break(codes[at]):
                has_source_break = True
                self.line_breaks += self.is_preformatted and not is_spelled(self.text, at, "\r\n")
            self.has_space |= codes[at] != c'<'
            at = following
        if at == start or (at == start + 1 and codes[start] == c' '):
            return at
        cdef int32_t code = c' ' if self.has_space else DELETED
        if self.line_breaks:
            code = <int32_t>c'\n' if self.line_breaks == 1 else PARAGRAPH_BREAK
        elif has_source_break and start and is_wide(codes[start - 1]) and is_wide(codes[at]):
            code = DELETED
        change(&self.changes, start, at, code)
        return at

    cdef Py_ssize_t after(self, Py_ssize_t at, const char* closing) noexcept nogil:
        """What is never closed reaches to the end of the text."""
        while at < self.end and not is_spelled(self.text, at, closing):
            at += 1
        return min(at + <Py_ssize_t>strlen(closing), self.end)

    cdef Py_ssize_t tag_end(self, Py_ssize_t start) noexcept nogil:
        """Of the tag, comment or declaration that starts here; else 0. It adds a tag to the gap."""
        cdef const int32_t* codes = self.text.codes
        if codes[start] != c'<':
            return 0
        if is_spelled(self.text, start, "<!--"):
            return self.after(start + 2, "-->")
        if is_one_of(codes[start + 1], "!?"):
            return self.after(start, ">")
        cdef bint closes = codes[start + 1] == c'/'
        cdef Py_ssize_t at = start + 1 + closes, size = 0
        if not is_ascii_letter(codes[at]):
            return 0
        cdef char[LONGEST_TAG_NAME + 1] name
        while not (is_html_space(codes[at]) or codes[at] == c'/' or codes[at] == c'>'):
            if size < LONGEST_TAG_NAME:
                name[size] = <char>min(codes[at] | 32, 127)
                size += 1
            at += 1
        name[size] = 0
        at = self.attributes_end(at)

        cdef int kind = TAG_KINDS[TAG_NAMES.find(Text(&name[0], size)) + 1]
        cdef bint is_link = size == 1 and name[0] == c'a'
        # The links of a menu often touch.
        self.has_space |= kind == OTHER_TAG or (is_link and self.has_closed_link and not closes)
        self.has_closed_link |= is_link and closes
        self.line_breaks += 1 if kind == LINE_TAG else 2 if kind == BLOCK_TAG or kind == PREFORMATTED_TAG else 0
        if kind == PREFORMATTED_TAG:
            self.is_preformatted = not closes
        if kind == HIDING_TAG and not closes and codes[at - 2] != c'/':
            return self.hidden_end(at, name)
        return at

    cdef Py_ssize_t attributes_end(self, Py_ssize_t at) noexcept nogil:
        cdef const int32_t* codes = self.text.codes
        cdef bint expects_value = False
        while at < self.end and codes[at] != c'>':
            if expects_value and codes[at] == c'"':
                at = self.after(at + 1, '"') - 1
            elif expects_value and codes[at] == c"'":
                at = self.after(at + 1, "'") - 1
            if not is_html_space(codes[at]):
                expects_value = codes[at] == c'='
            at += 1
        return min(at + 1, self.end)

    cdef Py_ssize_t hidden_end(self, Py_ssize_t at, const char* name) noexcept nogil:
        """Where the closing tag starts. That of a reading above Chinese characters is optional."""
        cdef bint is_reading = name[0] == c'r'
        while at < self.end:
            if is_spelled(self.text, at, "</") and (is_reading or is_spelled(self.text, at + 2, name)):
                break
            at += 1
        return at


def markup_changes(raw, const uint8_t[::1] is_html):
    cdef const int64_t[::1] offsets = raw.offsets
    cdef Markup markup = Markup()
    cdef Py_ssize_t k
    markup.text = characters_of(raw)
    with nogil:
        for k in range(offsets.shape[0] - 1):
            if is_html[k]:
                markup.find(offsets[k], offsets[k + 1] - 2)
    return as_arrays(&markup.changes)
