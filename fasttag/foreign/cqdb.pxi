# Writes CQDB, the table of strings in CRFsuite's model files.
#
# After a header come the place and size of 256 hash tables, the records (id, size, bytes and a NUL),
# the tables themselves, and each id's record. Every number is a little-endian 32-bit one.

cdef enum:
    TABLES = 256
    HEADER_SIZE = 24
    BYTE_ORDER_MARK = 0x62445371

cdef int[6] MIXING_TURNS = [4, 6, 8, 16, 19, 4]
cdef int[7] FINAL_TURNS = [14, 11, 25, 16, 4, 14, 24]


cdef struct Bucket:
    uint32_t hash, record


cdef inline uint32_t turned(uint32_t value, int bits) noexcept:
    return value << bits | value >> (32 - bits)


cdef uint32_t hash_of(Text text) noexcept:
    """Bob Jenkins's lookup3 with the seed 0, over the text and its NUL."""
    cdef uint32_t[3] words
    cdef Py_ssize_t at
    cdef int k
    words[0] = words[1] = words[2] = <uint32_t>0xDEADBEEF + <uint32_t>text.size + 1
    for at in range(text.size):
        words[at % 12 // 4] += <uint32_t><unsigned char>text.data[at] << 8 * (at % 4)
        if at % 12 == 11:
            for k in range(6):
                words[k % 3] -= words[(k + 2) % 3]
                words[k % 3] ^= turned(words[(k + 2) % 3], MIXING_TURNS[k])
                words[(k + 2) % 3] += words[(k + 1) % 3]
    for k in range(7):
        words[(k + 2) % 3] ^= words[(k + 1) % 3]
        words[(k + 2) % 3] -= turned(words[(k + 1) % 3], FINAL_TURNS[k])
    return words[2]


cdef int put_number(string& out, uint32_t value) except -1:
    cdef int k
    for k in range(4):
        out.push_back(<char>(value >> 8 * k))
    return 0


cdef int put_table(string& out, vector[Bucket]& entries) except -1:
    """Half of its buckets stay empty."""
    cdef vector[Bucket] buckets = vector[Bucket](2 * entries.size(), Bucket(0, 0))
    cdef size_t k
    for entry in entries:
        k = (entry.hash >> 8) % buckets.size()
        while buckets[k].record:
            k = (k + 1) % buckets.size()
        buckets[k] = entry
    for entry in buckets:
        put_number(out, entry.hash)
        put_number(out, entry.record)
    return 0


def string_table(Strings strings not None):
    cdef vector[vector[Bucket]] tables = vector[vector[Bucket]](TABLES)
    cdef string head = b"CQDB", table_places, body, records
    cdef uint32_t body_at = HEADER_SIZE + 8 * TABLES, hash
    cdef Py_ssize_t k
    for k in range(strings.count):
        hash = hash_of(strings.at(k))
        tables[hash % TABLES].push_back(Bucket(hash, body_at + body.size()))
        put_number(records, body_at + body.size())
        put_number(body, k)
        put_number(body, strings.at(k).size + 1)
        body.append(strings.at(k).data, <size_t>strings.at(k).size)
        body.push_back(0)
    for k in range(TABLES):
        put_number(table_places, body_at + body.size() if tables[k].size() else 0)
        put_number(table_places, 2 * tables[k].size())
        put_table(body, tables[k])
    records_at = body_at + body.size() if strings.count else 0
    for number in (body_at + body.size() + records.size(), 0, BYTE_ORDER_MARK, strings.count, records_at):
        put_number(head, number)
    return <bytes>(head + table_places + body + records)
