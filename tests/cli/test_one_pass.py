"""Asking for a beam, probabilities or runners-up does not change the labels."""

import pytest

import fasttag

FLAGS = [["--beam", "100"], ["--confidence"], ["--nbest", "1"], ["--nbest", "1", "--confidence"]]


def tags_of(output):
    return [token.split("/")[1] for token in output.split("\t")[-1].split()]


@pytest.fixture(scope="module")
def with_user_words(tmp_path_factory):
    pipeline, path = fasttag.load("zh"), tmp_path_factory.mktemp("models") / "zh.ftag"
    pipeline.tokenizer.add_word("學習漢語", tag="mine")
    pipeline.save(path)
    return path


@pytest.mark.parametrize("flags", [[], *FLAGS], ids=" ".join)
@pytest.mark.slow
def test_traditional_characters_and_user_words_keep_their_tags(cli, with_user_words, flags):
    for text in ("我們學習漢語。", "我們 學習 漢語 。"):
        assert tags_of(cli("tag", "-m", "zh", *flags, stdin=text).stdout) == ["r", "v", "nz", "w"]
    assert tags_of(cli("tag", "-m", with_user_words, *flags, stdin="我們學習漢語。").stdout) == [
        "r",
        "mine",
        "w",
    ]


def test_runners_up_differ_elsewhere_than_at_a_user_word(cli, with_user_words):
    done = cli("tag", "-m", with_user_words, "--nbest", "5", "--confidence", stdin="我們學習漢語。")
    lines = done.stdout.splitlines()
    assert len({tuple(tags_of(line)) for line in lines}) == 5
    assert all("學習漢語/mine/1.0000" in line for line in lines)
