from itertools import product

from hypothesis import given
from hypothesis import strategies as st

from fasttag.files.byte_scans import count_lines, is_whole_utf8

EDGES = [0x0A, 0x7F, 0x80, 0x8F, 0x90, 0x9F, 0xA0, 0xBF, 0xC0, 0xC1, 0xC2, 0xDF, 0xE0, 0xE1]
EDGES += [0xED, 0xEF, 0xF0, 0xF1, 0xF4, 0xF5]


def decodes(data):
    return data.decode(errors="ignore").encode() == data


def test_utf8_is_judged_as_python_does_at_the_edge_of_every_range():
    for size in range(5):
        for data in map(bytes, product(EDGES, repeat=size)):
            assert is_whole_utf8(data) == decodes(data), data


@given(st.text(), st.binary(max_size=2), st.integers(0, 20), st.integers(0, 20))
def test_a_bad_byte_is_found_at_any_place(text, odd, before, after):
    data = text.encode() + b"a" * before + odd + b"b" * after
    assert is_whole_utf8(data) == decodes(data)


@given(st.binary(), st.integers(0, 1000))
def test_lines_are_counted(start, newlines):
    data = start + b"\n" * newlines
    assert count_lines(memoryview(data)) == data.count(b"\n")
