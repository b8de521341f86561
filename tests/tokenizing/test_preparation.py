"""Invisible characters, apostrophes and layout, for every splitter."""

import json
import re
from itertools import pairwise

import pytest
import regex
from hypothesis import given, settings
from hypothesis import strategies as st

import fasttag

INVISIBLES = "\u200b\u200e\u200f\u202a\u202b\u202c\u2060\u2066\u2069\ufeff\u00ad"
PIECES = [
    *[
        "Ana",
        "gato",
        "well",
        "known",
        "inter",
        "national",
        "don",
        "t",
        "s",
        "I",
        "12",
        "2021-03-09",
        "北京",
        "大学",
        "😀",
        "é",
    ],
    *[
        ".",
        ",",
        "!",
        "。",
        "，",
        "(",
        ")",
        "《",
        "》",
        '"',
        "«",
        "»",
        ":",
        "-",
        ">",
        "`",
        "´",
        "ʼ",
        "’",
        "&#39;",
        "&",
    ],
    *[" ", " ", " ", "\n", "\r\n", "\n\n", "-\n", "\n> ", "\n>> ", "\nAna: ", "\t", "\u200d"],
    *INVISIBLES[:2],
    "\u00ad",
    "代表们在会议中心参加了讨论，随后\n",
]
TEXTS = st.lists(st.sampled_from(PIECES), max_size=25).map("".join)
# White space and format characters, the marks of a quotation, and a hyphen at a line's end.
LAYOUT = regex.compile(r"[\s\p{Cf}]|(?m:(?<=^[>\s\p{Cf}]*))>|-(?=[\s\p{Cf}]*[\r\n])")


def solid(text):
    return regex.sub(r"[\s\p{Cf}>-]", "", text)


def sentences(document):
    return [document.text[tokens[0].start : tokens[-1].end] for tokens in document.sentences]


def analysis(document):
    tokens = [[(x.tags, x.lemma) for x in tokens] for tokens in document.sentences]
    return tokens, [x.type for x in document.entities]


@settings(max_examples=400)
@given(TEXTS)
def test_offsets_point_into_the_text_and_only_layout_lies_between_tokens(pipeline, text):
    document = pipeline(text)
    places = [(x.start, x.end) for x in document]
    for token in document:
        assert 0 <= token.start < token.end <= len(text)
        assert regex.sub(r"[\s\p{Cf}]", "", token.text)
        if places.count((token.start, token.end)) == 1:
            assert solid(text[token.start : token.end]) == solid(token.text)
    layout = {found.start() for found in LAYOUT.finditer(text)}
    for (_, end), (start, _) in pairwise([(0, 0), *dict.fromkeys(places), (len(text), 0)]):
        assert end <= start
        assert layout.issuperset(range(end, start))
    assert all(text[x.start : x.end] == x.text for x in document.entities)


@pytest.mark.filterwarnings("ignore:.*does not look like")
@settings(max_examples=60)
@given(st.lists(TEXTS, max_size=6))
def test_one_text_gets_the_answers_of_many(pipeline, texts):
    for text, document in zip(texts, pipeline.pipe(texts), strict=True):
        alone = pipeline(text)
        assert (alone.sentences, alone.entities) == (document.sentences, document.entities)


@pytest.mark.parametrize("invisible", INVISIBLES)
def test_invisible_characters_change_nothing(pipeline, invisible):
    marked = "|Ana leva o| bur|ro |Ber|lin|. 李|明|去了 |上海|。|"
    document, clean = pipeline(marked.replace("|", invisible)), pipeline(marked.replace("|", ""))
    assert analysis(document) == analysis(clean)
    assert [x.text.replace(invisible, "") for x in document] == [x.text for x in clean]
    assert all(x.text == x.text.strip(invisible) for x in [*document, *document.entities])
    assert f"Ber{invisible}lin" in [x.text for x in document]


def test_a_zero_width_space_can_separate_words(english):
    assert english("We live\u200bin\u200bthe\u200bcity").field("tokens")[1:] == [
        *["live", "in", "the", "city"]
    ]


@pytest.mark.parametrize("word", ["می\u200cخواهم", "👩\u200d🔬", "क्\u200dष"])
def test_joiners_that_spell_a_word_stay(english, word):
    assert [(x.text, x.lemma) for x in english(f"see {word} now")][1] == (word, word)


@pytest.mark.parametrize("mark", ["’", "´", "`", "ʼ", "‘", "＇", "\x92", "&#39;", "&apos;"])
def test_stand_ins_for_the_apostrophe(english, mark):
    text = "I don't know if Peter's car is O'Neill's, but she's taken it."
    document, clean = english(text.replace("'", mark)), english(text)
    assert [x.text.replace(mark, "'") for x in document] == [x.text for x in clean]
    assert analysis(document) == analysis(clean)


@pytest.mark.parametrize("mark", ["’", "´", "ʼ"])
def test_a_treebank_reads_them_too(file, mark):
    rows = [
        "1\tL'\tle\tDET\tD\tDefinite=Def\t_\t_\t_\tSpaceAfter=No",
        "2\teau\teau\tNOUN\tN\t_\t_\t_\t_\t_",
        "3\tcoule\tcouler\tVERB\tV\t_\t_\t_\t_\tSpaceAfter=No",
        "4\t.\t.\tPUNCT\tP\t_\t_\t_\t_\t_",
    ]
    french = fasttag.Pipeline.train(file(("\n".join(rows) + "\n\n") * 30, "fr.conllu"))
    article = french(f"L{mark}eau coule.")[0]
    assert (article.text, article.lemma) == (f"L{mark}", "le")


def test_backticks_around_code_are_no_apostrophes(english):
    assert english("two `list`s").field("tokens")[:4] == ["two", "`", "list", "`"]


@pytest.mark.parametrize("marks", ["> ", ">", ">> ", "> > ", "  > "])
@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
def test_quoted_mail_is_read_as_the_plain_text(pipeline, marks, line_end):
    lines = [
        "We spoke with the people at Deutsche",
        "Bank about the loan, and then Maria",
        "Lopez flew on to New York.",
        "",
        "It rained.",
    ]
    quoted = pipeline(line_end.join(marks + line for line in lines))
    plain = pipeline("\n".join(lines))
    assert analysis(quoted) == analysis(plain)
    assert quoted.field("tokens") == plain.field("tokens")


def test_an_entity_goes_on_across_a_quoted_line(english):
    text = "> We asked the bank about the loan, and then Maria\n> Lopez flew home."
    assert [(x.type, x.text) for x in english(text).entities] == [("PER", "Maria\n> Lopez")]


@pytest.mark.parametrize("text", ["> 5 mm is too much", ">= 3", "if a\nis > b"])
def test_a_greater_than_sign_stays(english, text):
    assert "".join(english(text).field("tokens")) == "".join(text.split())


@pytest.mark.parametrize(
    "speakers",
    [
        ["Maria Lopez:", "Priya Nair:", "Tom:"],
        ["[09:15] maria:", "[09:16] priya:", "[09:17] tom:"],
        ["<maria>", "<priya>", "<tom>"],
        ["SPEAKER 1 (0:15):", "SPEAKER 2 (0:20):", "SPEAKER 1 (0:31):"],
        ["1/2/24, 9:15 PM - Maria:", "1/2/24, 9:16 PM - Priya:", "1/2/24, 9:16 PM - Tom:"],
    ],
)
def test_a_turn_starts_a_sentence(pipeline, speakers):
    said = "so that would be some time after we have closed the deal with Siemens"
    turns = [f"{speaker} {said}" for speaker in speakers]
    document = pipeline("\n".join(turns))
    starts = {tokens[0].start for tokens in document.sentences}
    assert starts >= {document.text.index(turn) for turn in turns}
    assert not any("\n" in x.text for x in document.entities)


def test_a_wrapped_line_may_start_with_a_word_and_a_colon(english):
    text = "After a long and careful search, the committee has one clear\nanswer: nobody was there."
    assert sentences(english(text)) == [text]


@pytest.mark.parametrize(
    ("broken", "words"),
    [
        ("inter-\nnational", "international"),
        ("inter-\r\n   national", "international"),
        ("inter\u00ad\nnational", "international"),
        ("Wood-\nward", "Woodward"),
        ("well-\nknown", "well-known"),
        ("Franco-\nGerman", "Franco-German"),
        ("pre-\nand post-war", "pre- and post-war"),
        ("1914-\n1918", "1914-1918"),
    ],
)
def test_a_hyphen_at_the_end_of_a_line(english, broken, words):
    frame = "The students were told a great deal about the {} years."
    document, clean = english(frame.format(broken)), english(frame.format(words))
    assert document.field("tokens") == clean.field("tokens")
    assert analysis(document) == analysis(clean)


def test_every_splitter_joins_a_hyphenated_word(pipeline):
    token = pipeline("Ana leva o bur-\nro")[-1]
    assert (token.text, token.start, token.end) == ("burro", 11, 18)


def test_a_chinese_name_does_not_join_english_lines(english):
    text = "They read aloud from the poems of 李白\nwho lived long before their own time."
    assert english(text).field("tokens")[7:9] == ["李白", "who"]


CHINESE = (
    "昨天下午，来自各地的代表在会议中心参加了讨论，随后中国科学院的专家介绍了最新的研究成果，"
    "代表们还前往郊区参观了国家重点实验室。"
)


@pytest.mark.parametrize("width", range(12, 40))
def test_wrapped_chinese_is_read_as_one_line(chinese, width):
    document = chinese("\n".join(re.findall(f".{{1,{width}}}", CHINESE)))
    assert document.field("tokens") == chinese(CHINESE).field("tokens")
    assert analysis(document) == analysis(chinese(CHINESE))


def test_chinese_headings_and_lists_are_not_joined(chinese):
    lines = [
        "会议通知",
        "请各位代表明天上午九点到会议中心报到。",
        "北京大学",
        "清华大学",
        "复旦大学",
    ]
    assert sentences(chinese("\n".join(lines))) == lines


def test_segment_stays_a_line_in_and_a_line_out(run):
    lines = re.findall(".{1,20}", CHINESE)
    out = run("segment", "-q", stdin="\n".join(lines).encode()).out
    assert out.replace(" ", "").splitlines() == lines


def test_line_breaks_joins_no_lines(run):
    out = run("tag", "-m", "en", "--line-breaks", "--to", "tokens", stdin=b"An inter-\nview.").out
    assert len(out.splitlines()) == 2


def test_files_keep_the_offsets_and_conllu_keeps_its_text_in_step(run, file):
    path = file("> We met Maria Lo-\n> pez in \u200bOslo, and she didn´t stay.\n")
    record = json.loads(run("tag", "-m", "en", "--to", "jsonl", path).out)
    assert [record["text"][slice(*x)] for x in record["offsets"][3:6]] == [
        "Lo-\n> pez",
        "in",
        "Oslo",
    ]
    conllu = run("tag", "-m", "en", "--to", "conllu", path).out
    assert "# text = We met Maria Lopez in Oslo, and she didn´t stay.\n" in conllu
