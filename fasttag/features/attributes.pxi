# Attributes of words, such as their lower case, shape and affixes.

cdef enum:
    RAW, WORD, LOWER, SHAPE, CLASS, PREFIX, SUFFIX, ANY_CASE
    LAST_CODE = 0x10FFFF
    CLASS_SHIFT = 21
    MAY_CHANGE = 1 << 28
    SHORT = 64  # bytes

_FORMS = {
    "x": RAW, "word": WORD, "lower": LOWER, "shape": SHAPE, "class": CLASS, "prefix": PREFIX, "suffix": SUFFIX,
    "any_case": ANY_CASE,  # the word, or its lower case if a table lacks it
}
# For each character met so far: its lower case, its class above that, and MAY_CHANGE.
cdef uint32_t[LAST_CODE + 1] FACTS


cdef int learn(uint32_t code) except -1 with gil:
    character = chr(code)
    FACTS[code] = (
        ord(character.lower()[0])
        | ord(characters.character_class(character)) << CLASS_SHIFT
        | characters.may_change(character) * MAY_CHANGE
    )
    return 0


for ascii_code in range(128):
    learn(ascii_code)

cdef uint64_t[SHORT] POWERS
POWERS[0] = 1
for exponent in range(1, SHORT):
    POWERS[exponent] = POWERS[exponent - 1] * GOLDEN


cdef inline uint32_t facts_of(uint32_t code) except 0 nogil:
    code = min(code, <uint32_t>LAST_CODE)
    if not FACTS[code]:
        learn(code)
    return FACTS[code]


# A function of its own, since Cython takes the GIL at each return from one that may take it inside.
cdef int normalise(Text* word, vector[char]& scratch) except -1 with gil:
    text = characters.normalised(word.data[: word.size].decode("utf-8", "surrogatepass"))
    encoded = text.encode("utf-8", "surrogatepass")
    cdef Text plain = Text(encoded, len(encoded))
    scratch.assign(plain.data, plain.data + plain.size + 1)
    word[0] = Text(scratch.data(), plain.size)
    return 0


cdef int may_change(Text word) except -1 nogil:
    cdef const char* p = word.data
    cdef uint32_t facts = 0
    while p < word.data + word.size:
        facts |= facts_of(next_character(&p, word.data + word.size))
    return facts & MAY_CHANGE


cdef char* put_lower(char* out, Text word) except NULL nogil:
    cdef const char* p = word.data
    while p < word.data + word.size:
        out = put_character(out, facts_of(next_character(&p, word.data + word.size)) & ((1 << CLASS_SHIFT) - 1))
    return out


cdef char* put_classes(char* out, Text word, bint keep_symbols) except NULL nogil:
    cdef const char* p = word.data
    cdef uint32_t code, kind, previous = 0
    while p < word.data + word.size:
        code = next_character(&p, word.data + word.size)
        kind = facts_of(code) >> CLASS_SHIFT & 0x7F
        if keep_symbols and (kind == c'p' or kind == c's'):
            kind = code
        if kind != previous and (kind != c'm' or not previous):
            out, previous = put_character(out, kind), kind
    return out


cdef inline Text prefix_of(Text word, Py_ssize_t length) noexcept nogil:
    cdef Py_ssize_t size = 0
    while size < word.size and (length or is_continuation(word.data[size])):
        length -= not is_continuation(word.data[size])
        size += 1
    return Text(word.data, size)


cdef inline Text suffix_of(Text word, Py_ssize_t length) noexcept nogil:
    cdef Py_ssize_t start = word.size
    while start and length:
        start -= 1
        length -= not is_continuation(word.data[start])
    return Text(word.data + start, word.size - start)


@cython.final
cdef class Describer:
    def __init__(self, attributes):
        self.tables = [table for _, _, table in attributes]
        for name, size, table in attributes:
            self.attributes.push_back(Attribute(_FORMS[name], size, NULL, NULL))
            self.needed |= 1 << (LOWER if _FORMS[name] >= PREFIX else _FORMS[name])
            if table:
                self.attributes.back().keys = <PyObject*><Vocabulary?>table[0]
                self.attributes.back().values = <PyObject*><Strings?>table[1]
        for keys in {table[0] for table in self.tables if table}:
            self.searched.push_back(<PyObject*>keys)
        self.spelled.resize(3 * SHORT)
        self.texts.resize(self.attributes.size())

    cdef void expect(self, Text word) noexcept nogil:
        """Fetch what a later word will need of the tables. Most have no capital after the first."""
        cdef char[SHORT] lower
        cdef bint has_capital = 0 < word.size < SHORT and c'A' <= word.data[0] <= c'Z'
        if has_capital:
            memcpy(lower, word.data, word.size)
            lower[0] += c'a' - c'A'
        for keys in self.searched:
            (<Vocabulary>keys).ask_for(word)
            if has_capital:
                (<Vocabulary>keys).ask_for(Text(&lower[0], word.size))

    cdef int spell(self, Text word, Text* forms) except -1 nogil:
        """Write the forms that are needed."""
        cdef int form
        if may_change(word):
            normalise(&word, self.normalised)
        forms[<int>WORD] = word
        # Each of the three spelled forms takes at most 4 bytes for a byte of the word.
        if self.spelled.size() < <size_t>(12 * word.size + 1):
            self.spelled.resize(12 * word.size + 1)
        cdef char* start = self.spelled.data()
        cdef char* end
        for form in range(<int>LOWER, <int>PREFIX):
            if self.needed >> form & 1:
                end = put_lower(start, word) if form == LOWER else put_classes(start, word, form == SHAPE)
                forms[form] = Text(start, end - start)
                start = end
        return 0

    cdef bint spell_ascii(self, Text word, Text* forms) noexcept nogil:
        """The same in one pass, for a short word of ASCII. False for any other."""
        cdef char* lower = self.spelled.data()
        cdef char* shape = lower + SHORT
        cdef char* classes = shape + SHORT
        cdef Py_ssize_t k, shape_size = 0, class_count = 0
        cdef uint32_t code, facts, kind, mark, last_kind = 0, last_mark = 0
        if word.size >= SHORT:
            return False
        for k in range(word.size):
            code = <unsigned char>word.data[k]
            if code >= 128:
                return False
            facts = FACTS[code]
            kind = facts >> CLASS_SHIFT & 0x7F
            mark = code if (kind == c'p') | (kind == c's') else kind
            lower[k], shape[shape_size], classes[class_count] = <char>facts, <char>mark, <char>kind
            shape_size += mark != last_mark
            class_count += kind != last_kind
            last_kind, last_mark = kind, mark
        forms[<int>LOWER] = Text(lower, word.size)
        forms[<int>SHAPE] = Text(shape, shape_size)
        forms[<int>CLASS] = Text(classes, class_count)
        return True

    cdef int make_pieces(self, Text word, Piece* out, Py_ssize_t count, Py_ssize_t step) except -1 nogil:
        """Write those of the first `count` attributes, `step` apart."""
        cdef uint64_t[SHORT] openings  # the key of each prefix of the lower case
        cdef Py_ssize_t k
        cdef size_t start
        cdef Text text
        self.describe(word)
        cdef size_t known = self.lower.size if self.lower.size < SHORT else 0
        openings[0] = 0
        for k in range(<Py_ssize_t>known):
            openings[k + 1] = openings[k] * GOLDEN + <unsigned char>self.lower.data[k] + 1
        for k in range(count):
            text = self.texts[k]
            start = <size_t>text.data - <size_t>self.lower.data
            if start < known and start + text.size <= known:
                out[k * step] = Piece(openings[start + text.size] - openings[start] * POWERS[text.size], POWERS[text.size])
            else:
                out[k * step] = piece_of(text)
        return 0

    cdef int describe(self, Text word) except -1 nogil:
        cdef Text[5] forms
        cdef bint is_ascii
        cdef Text* text = self.texts.data()
        cdef PyObject* last_keys = NULL
        cdef int last_form = RAW
        cdef Py_ssize_t size
        forms[<int>RAW] = forms[<int>WORD] = word
        is_ascii = self.needed >> WORD and self.spell_ascii(word, forms)
        if self.needed >> WORD and not is_ascii:
            self.spell(word, forms)
        self.lower = forms[<int>LOWER] if self.needed >> LOWER & 1 else Text(NULL, 0)
        for wanted in self.attributes:
            if is_ascii and (wanted.form == PREFIX or wanted.form == SUFFIX):
                size = min(wanted.size, word.size)
                text[0] = Text(self.lower.data + (word.size - size) * (wanted.form == SUFFIX), size)
            elif wanted.form == PREFIX:
                text[0] = prefix_of(forms[<int>LOWER], wanted.size)
            elif wanted.form == SUFFIX:
                text[0] = suffix_of(forms[<int>LOWER], wanted.size)
            else:
                text[0] = forms[<int>WORD if wanted.form == ANY_CASE else wanted.form]
            if wanted.keys:
                # Tables that follow each other often share their keys.
                if wanted.keys != last_keys or wanted.form != last_form or wanted.form in (PREFIX, SUFFIX):
                    last_keys = wanted.keys
                    last_form = wanted.form
                    self.entry = (<Vocabulary>last_keys).find(text[0])
                    if self.entry < 0 and wanted.form == ANY_CASE:
                        self.entry = (<Vocabulary>last_keys).find(forms[<int>LOWER])
                text[0] = (<Strings>wanted.values).at(self.entry) if self.entry >= 0 else Text(word.data, 0)
            text += 1
        return 0

    def describe_all(self, Strings words not None):
        results = [Strings() for _ in self.tables]
        cdef vector[PyObject*] outputs
        cdef Py_ssize_t i, k
        for result in results:
            outputs.push_back(<PyObject*>result)
        with nogil:
            for i in range(words.count):
                self.describe(words.at(i))
                for k in range(<Py_ssize_t>outputs.size()):
                    (<Strings>outputs[k]).append(self.texts[k])
        return results


def attribute(words, name, size=0):
    return Describer([(name, size, None)]).describe_all(words)[0]


def lower(Strings words not None):
    cdef Strings result = Strings()
    cdef Py_ssize_t i
    with nogil:
        for i in range(words.count):
            result.close(put_lower(result.open(4 * words.at(i).size), words.at(i)))
    return result


def affixes(Strings words not None, Py_ssize_t length, bint at_end):
    cdef Strings result = Strings()
    cdef Py_ssize_t i
    with nogil:
        for i in range(words.count):
            result.append(suffix_of(words.at(i), length) if at_end else prefix_of(words.at(i), length))
    return result


def capitalised(Strings words not None):
    result = np.zeros(words.count, np.uint8)
    cdef unsigned char[::1] flags = result
    cdef Py_ssize_t i
    cdef const char* p
    with nogil:
        for i in range(words.count):
            p = words.at(i).data
            if words.at(i).size:
                flags[i] = facts_of(next_character(&p, p + words.at(i).size)) >> CLASS_SHIFT & 0x7F == c'X'
    return result.view(np.bool_)
