# Reads and builds a double-array trie, in which CRF++ keeps its features.
#
# The child of a node by byte c is unit base + c + 1, whose check is that base. Unit `base` itself,
# if its check matches, ends a key and holds -value - 1.

cdef enum:
    LONGEST = 1 << 16
    NONE = -1
    CODES = 257


def keys_and_values(const int32_t[:, ::1] units):
    cdef Py_ssize_t size = units.shape[0], p, visited = 0
    cdef vector[int32_t] first = vector[int32_t](size + 1, NONE), following = vector[int32_t](size)
    cdef vector[int32_t] values, stack
    cdef vector[char] key = vector[char](LONGEST)
    cdef Strings keys = Strings()
    cdef int32_t check
    with nogil:
        for p in range(size - 1, 0, -1):
            check = units[p, 1]
            if 0 < check <= p <= check + 256:
                following[p], first[check] = first[check], p
        if size and 0 < units[0, 0] < size:
            stack.push_back(first[units[0, 0]])
        while stack.size():
            p = stack.back()
            if p == NONE:
                stack.pop_back()
                continue
            stack[stack.size() - 1] = following[p]
            visited += 1
            if p == units[p, 1] and units[p, 0] < 0:
                keys.append(Text(key.data(), stack.size() - 1))
                values.push_back(-(units[p, 0] + 1))
            elif p > units[p, 1] and 0 < units[p, 0] < size and visited <= size and stack.size() < LONGEST:
                key[stack.size() - 1] = <char>(p - units[p, 1] - 1)
                stack.push_back(first[units[p, 0]])
            else:
                raise ValueError("its trie of features is broken")
    return keys, np.frombuffer((<char*>values.data())[: 4 * values.size()], np.int32)


cdef struct Branch:
    Py_ssize_t first, last  # the keys below it
    Py_ssize_t depth, unit


cdef inline int code_at(Strings keys, Py_ssize_t key, Py_ssize_t depth) noexcept nogil:
    return <unsigned char>keys.at(key).data[depth] + 1 if depth < keys.at(key).size else 0


def double_array(Strings keys not None, const int32_t[::1] values):
    cdef vector[int32_t] bases, checks, codes
    cdef vector[char] is_base
    cdef vector[Py_ssize_t] firsts
    cdef vector[Branch] pending
    cdef Branch branch
    cdef Py_ssize_t base, key, k, scanned = 1, end = 1
    pending.push_back(Branch(0, keys.count, 0, 0))
    with nogil:
        while pending.size() and keys.count:
            branch = pending.back()
            pending.pop_back()
            codes.clear()
            firsts.clear()
            for key in range(branch.first, branch.last):
                if key == branch.first or code_at(keys, key, branch.depth) != codes.back():
                    codes.push_back(code_at(keys, key, branch.depth))
                    firsts.push_back(key)
            firsts.push_back(branch.last)

            if <Py_ssize_t>checks.size() < end + 2 * CODES:
                bases.resize(2 * end + 2 * CODES)
                checks.resize(bases.size())
                is_base.resize(bases.size())
            # Gaps far behind the end are given up, which keeps the search short.
            scanned = max(scanned, end - 2 * CODES)
            while checks[scanned]:
                scanned += 1
            base = max(1, scanned - codes[0])
            k = 0
            while k < <Py_ssize_t>codes.size():
                if is_base[base] or checks[base + codes[k]]:
                    base += 1
                    k = 0
                else:
                    k += 1

            is_base[base] = True
            bases[branch.unit] = base
            end = max(end, base + codes.back() + 1)
            for k in range(<Py_ssize_t>codes.size()):
                checks[base + codes[k]] = base
                if codes[k]:
                    pending.push_back(Branch(firsts[k], firsts[k + 1], branch.depth + 1, base + codes[k]))
                else:
                    bases[base] = -values[firsts[k]] - 1
    # A look-up may read a whole alphabet past any base.
    bases.resize(end + CODES)
    checks.resize(end + CODES)
    return np.stack([as_ids(bases), as_ids(checks)], axis=1)
