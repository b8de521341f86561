"""Raw text is the default, and a structure must prove itself."""

import gzip
import json
import re

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import fasttag
from fasttag import Corpus, FormatError
from fasttag.files.model_file import ModelFile
from fasttag.files.reading import Block
from fasttag.formats.base import Request
from fasttag.reading.detect import detect

RAW = [
    "Hello.",
    "The tank holds 40 litres (roughly).",
    "Prices rose again, it's said. [AP Photo]",
    "苹果每斤5元/斤，很便宜。",
    "会议定于2024/3/8举行，请准时。",
    "he/she",
    "我用 Python 写了 3 个 API，都在 GitHub 上。",
    "详见https://example.com/a/b，谢谢。",
    "Dear Ann,\n\nAll is well.\n\nBest wishes,\nSam Roe",
    "\tIt was late. We left.\n\tNobody saw us go.\n",
    "Q:\tWho's there?\nA:\tNobody, really.",
    "Slow rain falls\nOn grey stone\n\nNo bird calls\nI walk alone\n",
]
ALSO_RAW = [
    "and/or his/her",
    "AC/DC",
    "snake_case MAX_SIZE",
    "src/main/app\nsrc/test/app\ndocs/index",
    "Hello, world\nGoodbye, my dear old friend.",
    "Name:\tAnn\nCity:\tOslo",
    "1.\tWash the rice well.\n2.\tBring it to the boil.\n3.\tWait.",
    "1 cup flour\n2 large eggs\n3 ripe bananas",
    "(A) is wrong, and (B) is right.",
    "[1] See the notes.",
    '{"a": 1} is an object, in JSON.',
    "Yes.\nNo.\nMaybe.",
    "I love NY\nWe love LA",
    "你好,世界\n今天天气很好,我们去公园玩吧。",
    "床前明月光\n疑是地上霜\n\n举头望明月\n低头思故乡",
    "<p>\nA short paragraph, in HTML.\n</p>",
    "cats | dogs | birds",
    "Words, labels, and other things matter.\nThey do.",
    "5元/kg 3元/kg",
    "北京/上海 广州/深圳",
    "Thank you\nGood night\n\nSee you\nMiss you",
]
CHARACTERS = "我 O\n在 O\n北 B-LOC\n京 I-LOC\n。 O\n\n去 O\n北 B-LOC\n京 I-LOC\n\n" * 5


def guessed(text):
    data = text.removesuffix("\n").encode() + b"\n"
    return detect(Block(data, "<stdin>", 1), Request(labelled=False, columns=1))


@pytest.mark.parametrize("text", RAW)
def test_raw_text_needs_no_flag(run, text):
    out, notes = run("tag", stdin=text)
    assert out == run("tag", "--format", "text", stdin=text).out
    assert "<stdin>: reading it as raw text\n" in notes


@pytest.mark.parametrize("text", ALSO_RAW)
def test_a_likeness_proves_nothing(text):
    assert guessed(text) == "text"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("It is a well-known fact , is n't it ?", "tokens"),
        ("我们 去 北京", "tokens"),
        ("the dog runs\na cat sleeps", "tokens"),
        ("The\ndog\nruns\n.\n\nGo\n!", "conll"),
        ("The DT\ndog NN", "conll"),
        ("Oslo B-LOC", "conll"),
        ("我 r\n爱 v\n你 r", "conll"),
        ("New York\tB-LOC\nsleeps\tO", "conll"),
        ("1\tOslo\n2\tsleeps", "conll"),
        ("the/at dog/nn ./.", "slash"),
        ("我们/r 去/v", "slash"),
        ("Oslo_NNP sleeps_VBZ", "slash"),
        ("Oslo|NNP|B-LOC sleeps|VBZ|O", "slash"),
        ("(S (NNP Oslo) (VBZ sleeps))", "slash"),
        ("<s>\nOslo\nsleeps\n</s>", "conll"),
        ("Oslo,B-LOC\nsleeps,O", "csv"),
    ],
)
def test_a_structure_that_proves_itself_is_kept(text, expected):
    assert guessed(text) == expected


def test_the_note_names_the_columns(run, file):
    file("1\tOslo\tB-LOC\t-\n2\tsleeps\tO\t-\n")
    assert (
        "as conll, with words in column 1 and labels in column 2\n"
        in run("stats", "corpus.txt").notes
    )
    assert not run("stats", "corpus.txt", "-q").notes


def test_two_plausible_readings_are_refused():
    with pytest.raises(FormatError, match="--format slash or --format text"):
        guessed("The/DT dog/NN ran/VBD to/TO the/DT park/NN and/CC then/RB sat/VBD down, at last.")


@settings(max_examples=60)
@given(st.text(st.sampled_from("ab Z/_|,.;\t\n1[]()#'\"北京。") | st.characters(categories="LNPS")))
def test_raw_text_loses_no_character(run, toy_model, text):
    assume(guessed(f"-{text}") in ("text", "tokens"))
    out = run("tag", "-m", toy_model, "--to", "jsonl", stdin=f"-{text}").out
    tokens = [token for line in out.split("\n")[:-1] for token in json.loads(line)["tokens"]]
    assert "".join(tokens) == "".join(f"-{text}".split())


def test_real_sentences_are_raw_text(corpora):
    treebank = gzip.decompress((corpora / "ewt/dev.conllu.gz").read_bytes()).decode()
    assert {guessed(x) for x in re.findall("# text = (.*)", treebank)} <= {"text", "tokens"}
    with gzip.open(corpora / "zh-text/wikipedia.txt.gz", "rt", encoding="utf-8") as lines:
        assert guessed("".join(next(lines) for _ in range(5))) == "text"


def test_tokenised_text_keeps_its_tokens_and_gets_offsets(run):
    record = json.loads(run("tag", "--to", "jsonl", stdin="A well-known fact . So .").out)
    assert record["tokens"] == ["A", "well-known", "fact", ".", "So", "."]
    assert record["offsets"][1] == [2, 12]


@pytest.mark.parametrize(
    ("text", "language"),
    [
        ("Die Katze sitzt auf der Matte.", "English"),
        ("Кошка сидит на ковре.", "English"),
        ("猫が畳の上に座っています。", "English"),
        ("The cat sat on the mat with Priya Raman.", None),
        ("猫坐在 GitHub 的垫子上。", None),
    ],
)
def test_another_language_gets_a_warning(run, text, language):
    warned = re.search(r"does not look like (\w+).*fasttag train", run("tag", stdin=text).notes)
    assert (warned and warned[1]) == language


def test_a_model_of_characters_gets_characters(run, file, tmp_path):
    run("train", file(CHARACTERS), "-o", "m")
    assert fasttag.load("m").info()["unit"] == "character"
    older = ModelFile.from_bytes((tmp_path / "m").read_bytes())
    del older.header["unit"]
    file(older.to_bytes(), "older")
    for model, text in [("m", "我在北京。"), ("older", "我在北京。"), ("m", "我 在 北京 。")]:
        assert run("tag", "-m", model, stdin=text).out == "我/O 在/O 北/B-LOC 京/I-LOC 。/O\n"
    assert fasttag.Pipeline(entities=fasttag.load("m"))("去北京").entities[0].text == "北京"


def test_a_model_of_characters_can_follow_one_of_words(file):
    entities = fasttag.CRF().fit(fasttag.read(file(CHARACTERS)))
    taggers = {"pos": fasttag.load("zh-pos")}
    pipeline = fasttag.Pipeline(
        tokenizer=fasttag.load("zh-seg"), taggers=taggers, entities=entities
    )
    document = pipeline("我在北京。去北京")
    assert [(x.text, x.tag) for x in document][2] == ("北京", "ns")
    assert [(x.start, x.end) for x in document.entities] == [(2, 4), (6, 8)]
    assert not pipeline("").entities


def test_latin_words_stay_whole_if_they_were_so_in_training():
    tagger = fasttag.HMM().fit(Corpus.from_sentences([["我", "用", "Linux"]], [["r", "v", "n"]]))
    document = fasttag.Pipeline(taggers={"pos": tagger})("我用Python3写")
    assert [token.text for token in document] == ["我", "用", "Python3", "写"]


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("学校", "gbk"),
        ("学校\n学校\n学校", "gbk"),
        ("谢谢", "gbk"),
        ("café", "utf-8"),
        ("мир", "utf-8"),
        ("αβγ", "utf-8"),
        ("é", "utf-8"),
    ],
)
def test_gbk_that_is_also_utf8(run, text, encoding):
    assert run("segment", stdin=text.encode(encoding)).out.replace(" ", "") == f"{text}\n"
