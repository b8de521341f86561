import pytest

import fasttag
from fasttag import FormatError
from fasttag.reading import file as corpus_file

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
    monkeypatch.setattr(corpus_file, "BLOCK_BYTES", 1001)
    monkeypatch.setattr(corpus_file.limits, "DOCUMENT_BYTES", 0)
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


OTHER_SCRIPTS = {
    "cp1251": "вчера мы долго шли по лесу и говорили о том что будет после школы "
    "когда все разъедутся по разным городам "
    "никто не знал ответа но каждому хотелось верить что дружба останется такой же как была в эти годы",
    "cp949": "어제 우리는 숲을 오래 걸으면서 학교를 마친 다음에 무엇을 할지 이야기했다 아무도 답을 알지 못했지만 "
    "모두가 우정이 지금처럼 남아 있기를 바라고 있었다 그리고 우리는 집으로 돌아가서 저녁을 먹었다",
}


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("encoding", OTHER_SCRIPTS)
def test_other_scripts_are_not_taken_for_chinese(file, encoding):
    words = OTHER_SCRIPTS[encoding]
    assert fasttag.read(file(rows(words).encode(encoding))).words() == [words.split()]
