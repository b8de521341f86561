# Writes columns of ids as text.

cdef extern from "Python.h":
    PyObject* new_bytes "PyBytes_FromStringAndSize"(const char*, Py_ssize_t) except NULL
    char* bytes_start "PyBytes_AS_STRING"(PyObject*)
    int resize_bytes "_PyBytes_Resize"(PyObject**, Py_ssize_t) except -1

cdef enum:
    SPARE = 16


cdef struct Field:
    char[SPARE] short_prefix
    Text prefix
    const int32_t* ids
    const char* data  # NULL for a field of numbers
    const int64_t* offsets  # or the numbers, if there are any
    Py_ssize_t safe  # up to here, SPARE bytes can be read


cdef struct Section:  # of a row: its opening, and then each of its items as these fields
    Text opening, between
    char[SPARE] short_between
    const int64_t* offsets  # NULL if each row has one item
    size_t first_field, end_field


cdef Text text_of(bytes literal, char* padded):
    memcpy(padded, <const char*>literal, min(len(literal), <Py_ssize_t>SPARE))
    return Text(literal, len(literal))


cdef Py_ssize_t read_fields(list source, Py_ssize_t items, vector[Field]& fields) except -1:
    """Returns room enough for all fields of all items. The pointers live as long as `source`."""
    cdef const int32_t[::1] ids
    cdef const int64_t[::1] numbers
    cdef Strings strings
    cdef Field field
    cdef Py_ssize_t size = 0, t
    for prefix, values, strings in source:
        if values is not None and len(values) != items:
            raise ValueError(f"found a field of {len(values)} items, expected {items}")
        field.prefix = text_of(prefix, field.short_prefix)
        size += len(prefix) * items
        field.data = NULL
        field.offsets = NULL
        if values is None:
            pass
        elif strings is None:
            numbers = values
            field.offsets = &numbers[0]
            size += items * len(str(values.view(np.uint64).max(initial=0)))
        else:
            ids = values
            field.ids, field.data, field.offsets = &ids[0], strings.data, strings.offsets
            field.safe = strings.data_capacity - SPARE
            with nogil:
                for t in range(items):
                    size += field.offsets[ids[t] + 1] - field.offsets[ids[t]]
        fields.push_back(field)
    return size


cdef inline char* put(char* out, const char* data, Py_ssize_t size) noexcept nogil:
    memcpy(out, data, size)
    return out + size


cdef char[4 * 10_000 + 4] DIGITS  # of each number, with zeros before it
cdef int[4] POWERS = [1000, 100, 10, 1]
cdef int place
for place in range(4 * 10_000):
    DIGITS[place] = c'0' + place // 4 // POWERS[place % 4] % 10


cdef char* put_long_number(char* out, uint64_t number) noexcept nogil:
    return put(put_number(out, number // 10_000), &DIGITS[4 * (number % 10_000)], 4)


cdef inline char* put_number(char* out, uint64_t number) noexcept nogil:
    if number >= 10_000:
        return put_long_number(out, number)
    cdef int zeros = (number < 10) + (number < 100) + (number < 1000)
    memcpy(out, &DIGITS[4 * number + zeros], 4)
    return out + 4 - zeros


cdef inline char* put_literal(char* out, Text text, const char* padded) noexcept nogil:
    return put_short(out, padded if text.size <= SPARE else text.data, text.size)


cdef inline char* put_field(char* out, const Field* field, Py_ssize_t item) noexcept nogil:
    """It may write SPARE bytes too many."""
    out = put_literal(out, field.prefix, field.short_prefix)
    if not field.data:
        return put_number(out, field.offsets[item]) if field.offsets else out
    cdef const int64_t* span = field.offsets + field.ids[item]
    if span[0] <= field.safe:
        return put_short(out, field.data + span[0], span[1] - span[0])
    return put(out, field.data + span[0], span[1] - span[0])


@cython.final
cdef class Rows:
    cdef vector[Section] sections
    cdef vector[Field] fields
    cdef Py_ssize_t count, room
    cdef list source  # which those point into

    def __init__(self, Py_ssize_t count, list sections not None):
        cdef const int64_t[::1] offsets
        cdef Section section
        cdef Py_ssize_t items
        self.count, self.room, self.source = count, SPARE, sections
        for opening, fields, offsets, between in sections:
            if offsets is not None and (offsets.shape[0] != count + 1 or offsets[0]):
                raise ValueError(f"expected offsets from 0 for {count} rows")
            items = count if offsets is None else offsets[count]
            section.opening = text_of(opening, section.short_between)
            section.between = text_of(between, section.short_between)
            section.offsets = NULL
            if offsets is not None:
                section.offsets = &offsets[0]
            section.first_field = self.fields.size()
            self.room += read_fields(fields, items, self.fields) + count * len(opening) + items * len(between)
            section.end_field = self.fields.size()
            self.sections.push_back(section)

    cdef char* put_row(self, char* out, Py_ssize_t row) noexcept nogil:
        cdef Section section
        cdef Field only
        cdef const Field* fields = self.fields.data()
        cdef Py_ssize_t first, end, item
        cdef size_t k
        for section in self.sections:
            out = put(out, section.opening.data, section.opening.size)
            first = section.offsets[row] if section.offsets else row
            end = section.offsets[row + 1] if section.offsets else row + 1
            if section.end_field == section.first_field + 1:
                only = fields[section.first_field]  # a local copy stays in registers
                for item in range(first, end):
                    out = put_literal(put_field(out, &only, item), section.between, section.short_between)
            else:
                for item in range(first, end):
                    for k in range(section.first_field, section.end_field):
                        out = put_field(out, fields + k, item)
                    out = put_literal(out, section.between, section.short_between)
            out -= section.between.size if first < end else 0
        return out

    def to_bytes(self):
        cdef PyObject* data = new_bytes(NULL, self.room)
        cdef char* start = bytes_start(data)
        cdef char* out = start
        cdef Py_ssize_t row
        with nogil:
            for row in range(self.count):
                out = self.put_row(out, row)
        resize_bytes(&data, out - start)
        result = <object>data
        Py_DECREF(result)
        return result

    def to_strings(self):
        cdef Strings result = Strings()
        cdef Py_ssize_t row
        with nogil:
            result.open(self.room)
            for row in range(self.count):
                result.close(self.put_row(result.open(0), row))
        return result


cdef inline char* put_short(char* out, const char* data, Py_ssize_t size) noexcept nogil:
    """It may read and write SPARE bytes, since a copy of fixed size takes no call."""
    if size <= SPARE:
        memcpy(out, data, SPARE)
    else:
        memcpy(out, data, size)
    return out + size


def with_endings(
    bytes text, const int32_t[:, :] spans, const int64_t[::1] offsets, const int32_t[::1] ids, list endings
):
    cdef Py_ssize_t sentences = offsets.shape[0] - 1, size = 0, s, t, length
    cdef list padded = [ending + b" " + bytes(SPARE) for ending in endings]
    cdef vector[Text] after
    for ending in padded:
        after.push_back(Text(ending, len(ending) - SPARE))
    with nogil:
        for t in range(offsets[sentences]):
            size += spans[t, 1] - spans[t, 0] + after[ids[t]].size
        # A newline takes the place of its sentence's last space.
        for s in range(sentences):
            size += offsets[s + 1] == offsets[s]
    result = PyBytes_FromStringAndSize(NULL, size)
    cdef char* out = PyBytes_AS_STRING(result)
    cdef const char* end = out + size
    cdef const char* data = text
    cdef Py_ssize_t safe = len(text) - SPARE
    with nogil:
        for s in range(sentences):
            for t in range(offsets[s], offsets[s + 1]):
                length = spans[t, 1] - spans[t, 0]
                if spans[t, 0] < safe and end - out >= length + SPARE:
                    out = put_short(out, data + spans[t, 0], length)
                    out = put_short(out, after[ids[t]].data, after[ids[t]].size)
                else:
                    out = put(out, data + spans[t, 0], length)
                    out = put(out, after[ids[t]].data, after[ids[t]].size)
            out = put(out - (offsets[s + 1] > offsets[s]), b"\n", 1)
    return result


def splice(bytes text, const int32_t[:, :, :] spans, list source):
    cdef Py_ssize_t tokens = spans.shape[0], t = 0
    cdef vector[Field] fields
    cdef Py_ssize_t size = read_fields(source, tokens, fields) + len(text) + 2 + SPARE
    if <size_t>spans.shape[1] != fields.size():
        raise ValueError("expected one span a field")
    result = PyBytes_FromStringAndSize(NULL, size)
    cdef char* first = PyBytes_AS_STRING(result)
    cdef char* out = first
    cdef const char* data = text
    cdef const char* end = data + len(text)
    cdef const char* p = data
    cdef const char* newline
    cdef const char* stop
    cdef bint in_sentence = False
    cdef size_t k
    with nogil:
        while p < end:
            newline = find_or_end(p, end, c'\n')
            stop = trim_end(p, newline)
            if stop > p or in_sentence:
                in_sentence = stop > p
                if t < tokens and data + spans[t, 0, 0] <= stop:
                    for k in range(fields.size()):
                        out = put(out, p, data + spans[t, k, 0] - p)
                        out = put_field(out, &fields[k], t)
                        p = data + spans[t, k, 1]
                    t += 1
                elif p[0] == c'#':
                    stop = newline
                out = put(put(out, p, stop - p), b"\n", 1)
            p = newline + 1
        if in_sentence:
            out = put(out, b"\n", 1)
    return first[: out - first]
