"""The ends of sentences, and what stays one token, for every splitter."""

import sys

import pytest
import regex

import fasttag
from fasttag.tokenizing.native import ends_sentence


def check(pipeline, case):
    """A bar stands between sentences."""
    text = case.replace("|", "")
    for document in [pipeline(text), *pipeline.pipe([text])]:
        found = [text[tokens[0].start : tokens[-1].end] for tokens in document.sentences]
        assert found == [part.strip() for part in case.split("|")]


def test_the_stops_are_those_of_unicode():
    everything = "".join(map(chr, range(sys.maxunicode + 1)))
    assigned = regex.findall(r"\P{Cn}", everything)
    assert list(filter(ends_sentence, assigned)) == regex.findall(r"\p{STerm}", everything)


@pytest.mark.parametrize("stop", "۔።।։؟။‼")
def test_every_script_has_its_stop(pipeline, stop):
    check(pipeline, f"Ana leva o gato{stop} |Rui olha o barco{stop}")


@pytest.mark.parametrize("pair", ["()", "[]", "《》", "“”", "«»", "「」"])
def test_no_border_inside_paired_marks(pipeline, pair):
    check(pipeline, f"Ana leva o livro {pair[0]}Olha! Rui pinta{pair[1]}, o gato ama o barco.")


def test_no_border_before_a_closing_mark(pipeline):
    document = pipeline("« Ana leva o gato. » Rui olha o barco.")
    assert all(tokens[0].text != "»" for tokens in document.sentences)


@pytest.mark.parametrize(
    "case",
    [
        "The court cited Roe v. Wade again.",
        "She joined Warner Bros. Pictures in May.",
        "They called Det. Ames at once.",
        "He left Yahoo! Inc. last year.",
        "He left (for good. |It rained.\n\n|We stayed) at home.",
        'She said, "Go home." |He went.',
    ],
)
def test_english(english, case):
    check(english, case)


def test_a_mark_that_stays_open_for_long_holds_nothing_together(english):
    assert len(english("We left (" + "It rained all day long. " * 20 + "Sad :)").sentences) == 21


@pytest.mark.parametrize(
    "case",
    [
        "我昨天读了《加油！小镇青年》，非常感动。",
        "本文提出了一种新方法．|实验表明该方法有效．",
        "他说：“走吧！”|我们就走了。",
        "约翰．史密斯来了。|圆周率约为3．14。",
    ],
)
def test_chinese(chinese, case):
    check(chinese, case)


@pytest.mark.parametrize("name", ["zh-seg", "zh-open"])
@pytest.mark.parametrize(
    "whole", ["2021-03-09", "2021/3/9", "09:30", "23：59：01", "010-62751234", "+86-138-0013-8000"]
)
def test_chinese_dates_times_and_telephone_numbers_stay_whole(name, whole):
    model = fasttag.load(name)
    segmenter = getattr(model, "tokenizer", model)
    text = f"请记下{whole}这个数字。"
    assert whole in segmenter.cut(text)
    assert segmenter.cut_many([text]) == [segmenter.cut(text)]


def test_a_range_has_no_negative_number(chinese):
    assert not any(
        x.text.startswith("-") and x.text != "-" for x in chinese("需要3-5天，约20-30元。")
    )


@pytest.mark.parametrize("name", ["zh", "zh-open"])
def test_a_chinese_name_leaves_the_next_function_word(name):
    chinese = fasttag.load(name)
    text = "这件事连赵强都不知道。"
    for document in [chinese(text), *chinese.pipe([text])]:
        assert [x.text for x in document.entities] == ["赵强"]
        assert 0 < document.entities[0].probability <= 1
    assert "成都" in [x.text for x in chinese("他去了成都。").entities]
