# Loops over spans, with no branch that depends on a label.

def find_spans(const int32_t[:] labels, const int64_t[:] offsets, const int8_t[::1] roles, const int32_t[::1] kinds):
    if not roles.shape[0]:
        offsets = offsets[:1]
    cdef Py_ssize_t size = labels.shape[0] + 2, count = 0, s, t
    arrays = np.empty(size, np.int64), np.empty(size, np.int64), np.empty(size, np.uint8)
    cdef int64_t[::1] starts = arrays[0], ends = arrays[1]
    cdef unsigned char[::1] touches = arrays[2]
    cdef int role, last_role, inside, touching, goes_on
    cdef int32_t label, last_kind = 0
    # Spans count from 1. A token outside them writes to place 0, or to the next span's.
    with nogil:
        for s in range(offsets.shape[0] - 1):
            last_role = OUTSIDE
            for t in range(offsets[s], offsets[s + 1]):
                label = max(labels[t], 0)
                role = roles[label] * (labels[t] >= 0)  # a token with no label is outside
                inside = role != OUTSIDE
                touching = inside & (last_role != OUTSIDE) & (kinds[label] == last_kind)
                goes_on = touching & (last_role <= INSIDE) & ((role == INSIDE) | (role == END))
                starts[count + 1], touches[count + 1] = t, touching
                count += inside - goes_on
                ends[count * inside] = t + 1
                last_role, last_kind = role, kinds[label]
    return tuple([each[1 : count + 1] for each in (arrays[0], arrays[1], arrays[2].view(bool))])


def overlapped(const int64_t[:] starts, const int64_t[:] ends, const int64_t[:] other_starts, const int64_t[:] other_ends):
    result = np.zeros(starts.shape[0], np.uint8)
    cdef unsigned char[::1] found = result
    cdef Py_ssize_t k = 0, other = 0
    cdef int passed
    with nogil:
        while k < starts.shape[0] and other < other_starts.shape[0]:
            passed = other_ends[other] <= starts[k]
            found[k] = (1 - passed) & (other_starts[other] < ends[k])
            k, other = k + 1 - passed, other + passed
    return result.view(bool)


def spans_in(list labels not None, dict meanings not None):
    cdef list found = []
    cdef Py_ssize_t t = 0, first
    cdef int role, next_role
    while t < len(labels):
        role, span_type = meanings[labels[t]]
        first = t
        t += 1
        if role == OUTSIDE:
            continue
        while t < len(labels) and role <= INSIDE:
            next_role, next_type = meanings[labels[t]]
            if next_type != span_type or not (next_role == INSIDE or next_role == END):
                break
            role = next_role
            t += 1
        found.append((span_type, first, t, None))
    return found
