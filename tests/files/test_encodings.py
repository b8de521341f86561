import pytest

import fasttag
from fasttag import FormatError
from fasttag.corpus import io

SAMPLES = {
    "gb18030": "我们 明天 去 学校",
    "cp950": "我們 明天 去 學校",
    "euc_jp": "これ は 日本語 です",
    "cp932": "これ は 日本語 です",
    "cp1252": "¿ el niño está “aquí” ?",
}


def rows(words):
    return "".join(f"{word} X\n" for word in words.split())


@pytest.mark.parametrize("encoding", SAMPLES)
@pytest.mark.parametrize("ascii_lines", [0, 500])
def test_a_legacy_encoding_is_guessed_and_named(file, monkeypatch, encoding, ascii_lines):
    monkeypatch.setattr(io, "BLOCK_BYTES", 1001)
    path = file(("plain X\n\n" * ascii_lines + rows(SAMPLES[encoding])).encode(encoding))
    with pytest.warns(UserWarning, match=f"reading it as {encoding}"):
        assert fasttag.read(path).words()[-1] == SAMPLES[encoding].split()


@pytest.mark.parametrize(
    ("words", "encoding"),
    [("árvíztűrő tükörfúrógép", "iso-8859-2"), ("это русский текст", "cp1251")],
)
def test_if_unsure_it_asks_for_the_encoding(file, words, encoding):
    path = file(rows(words).encode(encoding))
    with pytest.raises(FormatError, match=r"corpus.txt:1: .*--encoding"):
        fasttag.read(path)
    assert fasttag.read(path, encoding=encoding).words() == [words.split()]
