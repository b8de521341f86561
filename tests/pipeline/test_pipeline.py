import json
import pickle
from functools import cache

import conllu
import pytest
import regex
from hypothesis import given, settings
from hypothesis import strategies as st

import fasttag
from fasttag import Pipeline, Recognizer, Tokenizer

load = cache(fasttag.load)
AWKWARD = [
    *"aB1 .,'’-@:/\n\r\t\xa0\u3000\0北。",
    "\u0301",
    "\u200d",
    "👩",
    "🏽",
    "🇯",
    "n't",
    "http://",
    "www.",
    "\ud800",
    "각",
    "क्",
]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Dr. Li paid $3.50 on Jan. 5.", "Dr. Li paid $ 3.50 on Jan. 5 ."),
        (
            "I don’t know, and they\ncannot say. It's 5pm!",
            "I do n’t know , and they can not say .|It 's 5 pm !",
        ),
        ('"Why?" she asked. "Go." He went', '" Why ? " she asked .|" Go . "|He went'),
        (
            "A title\n\nSee (http://a.org/x?y=1), or e-mail jo.b@c.com... :)",
            "A title|See ( http://a.org/x?y=1 ) , or e-mail jo.b@c.com ... :)",
        ),
        (
            "A well-known U.S. firm has 1,200 staff, etc. The rest left",
            "A well - known U.S. firm has 1,200 staff , etc.|The rest left",
        ),
        ("¿Dónde está? L'été à Köln, z.B. heute.", "¿ Dónde está ?|L' été à Köln , z.B. heute ."),
    ],
)
def test_tokens_and_sentences(text, expected):
    assert (
        "|".join(" ".join(token.text for token in each) for each in Pipeline()(text).sentences)
        == expected
    )


def test_line_breaks_can_end_sentences():
    assert len(Pipeline(tokenizer=Tokenizer(line_breaks=True))("one\ntwo").sentences) == 2


@pytest.mark.parametrize("name", ["en", "zh"])
@settings(max_examples=400)
@given(st.lists(st.text() | st.lists(st.sampled_from(AWKWARD)).map("".join), max_size=3))
def test_no_character_is_lost_changed_or_repeated(name, texts):
    """In text without layout, which tests/tokenizing covers."""
    texts = [regex.sub(r"\p{Cf}|[>\n-\r\x1c-\x1e\x85\u2028]", " ", text) for text in texts]
    documents = list(load(name).pipe(texts))
    assert [document.text for document in documents] == texts
    for text, document in zip(texts, documents, strict=True):
        end = 0
        for token in document:
            assert end <= token.start < token.end
            assert (text[token.start : token.end], text[end : token.start].strip()) == (
                token.text,
                "",
            )
            end = token.end
        assert not text[end:].strip()
        assert [token for sentence in document.sentences for token in sentence] == document.tokens
        assert [token.text for token in document] == load(name).tokenizer.cut(text)


@pytest.mark.parametrize("name", ["en", "zh"])
@given(st.lists(st.sampled_from([x for x in AWKWARD if not x.isspace()])).map("".join))
def test_no_grapheme_is_cut(name, text):
    # A joiner that joins nothing counts as white space.
    borders = {match.end() for match in regex.finditer(r"\X", text)}
    joiners = {match.start() for match in regex.finditer("\u200d", text)}
    assert {token.end for token in load(name)(text)} <= borders | joiners


def test_the_ready_pipelines():
    english, chinese = load("en")("Dr. Li flew to Chicago."), load("zh")("江泽民在北京会见了客人。")
    assert english[2] == ("flew", 7, 11, {"upos": "VERB", "xpos": "VBD"})
    assert english.entities[-1][:4] == ("LOC", 15, 22, "Chicago")
    assert [x[:4] for x in chinese.entities] == [("PER", 0, 3, "江泽民"), ("LOC", 4, 6, "北京")]
    assert [x.tag for x in load("zh")("我們學習")] == [x.tag for x in load("zh")("我们学习")]


def test_a_pipeline_of_ones_own(toy_model):
    segmenter, rules = fasttag.load("zh-seg"), Recognizer.from_rules(lists={"PET": ["old dog"]})
    segmenter.add_word("the", tag="mine")
    pipeline = Pipeline(
        tokenizer=segmenter, taggers={"toy": fasttag.load(toy_model)}, entities=rules
    )
    document = pickle.loads(pickle.dumps(pipeline))("the old dog")
    assert ([x.tag for x in document], document.entities[0].text) == (["mine", "A", "N"], "old dog")


def test_the_command_chooses_by_script_and_says_so(cli):
    english, chinese = (
        cli("tag", stdin=x) for x in ("Dr. Li flew to Chicago.\n", "我们在图书馆学习。\n")
    )
    assert english.stdout == "Dr./PROPN Li/PROPN flew/VERB to/ADP Chicago/PROPN ./PUNCT\n"
    assert chinese.stdout == "我们/r 在/p 图书馆/n 学习/v 。/w\n"
    assert ("English" in english.stderr, "Chinese" in chinese.stderr) == (True, True)


def test_output_formats(cli):
    text = "We flew to\nChicago.  Don't go!\n"
    first, second = conllu.parse(cli("tag", "--to", "conllu", "--confidence", stdin=text).stdout)
    assert (first.metadata["text"], second[1]["form"], first[1]["xpos"]) == (
        "We flew to Chicago.",
        "n't",
        "VBD",
    )
    assert list(first[3]["misc"]) == ["SpaceAfter", "NER", "Confidence"]
    rows = list(map(json.loads, cli("tag", "--to", "jsonl", stdin=text).stdout.splitlines()))
    assert all(
        [text[x["start"] + a : x["start"] + b] for a, b in x["offsets"]] == x["tokens"]
        for x in rows
    )
    assert rows[0]["entities"] == [{"type": "LOC", "start": 11, "end": 18, "text": "Chicago"}]
    assert cli("tag", "-m", "en-ner", "--to", "brackets", stdin=text).stdout.startswith(
        "We flew to [LOC Chicago] .\n"
    )
