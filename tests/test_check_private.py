import pytest

from scripts.check_private import private_uses


@pytest.mark.parametrize(
    ("code", "count"),
    [
        ("corpus._batch", 1),
        ("corpus._batch = 1", 1),
        ("hasattr(corpus, '_batch')", 1),
        ("from fasttag.corpus._lists import gather", 1),
        ("from fasttag.corpus.corpus import _hidden", 1),
        ("import numpy._core", 1),
        ("from fasttag.text._tokenize import tokenize", 0),
        ("self._batch, row._replace(a=1), corpus.__len__()", 0),
        ("def _cut(): ...\nother._cut()", 0),
    ],
)
def test_what_counts_as_private(tmp_path, code, count):
    for package, text in {"corpus": "_batch = 1", "text": code}.items():
        (tmp_path / package).mkdir()
        (tmp_path / package / "module.py").write_text(text)
    assert len(private_uses(tmp_path)) == count


@pytest.mark.parametrize("suffix", ["pyx", "pxd", "pxi"])
@pytest.mark.parametrize(
    ("code", "lines"),
    [
        ("cimport cython\nfrom fasttag.corpus._given cimport Reader", [2]),
        ("from fasttag.corpus.native cimport (\n    Reader,\n)\ncdef int n = (<X>a)._batch", [4]),
        ('"""Not corpus._batch,\nin words."""\ncdef f(corpus):\n    return corpus._batch', [4]),
        ("from fasttag.text._scan cimport Scanner  # nor corpus._batch", []),
        ("cdef class A:\n    cdef int _size\ncdef f(A a):\n    return a._size", []),
    ],
)
def test_cython_is_read_too(tmp_path, suffix, code, lines):
    (tmp_path / "text").mkdir()
    (tmp_path / "text" / f"module.{suffix}").write_text(code)
    assert [int(use.split(":")[-2]) for use in private_uses(tmp_path)] == lines
