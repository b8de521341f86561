"""Labelled data as corpora really save it."""

import pytest

import fasttag
from fasttag import Corpus, FormatError
from fasttag.reading import file as corpus_file

WORDS = [["Oslo", "sleeps"], ["#", "Bo"]]
ENTITIES = [["B-LOC", "O"], ["O", "B-PER"]]
TAGS = [["NNP", "VBZ"], ["SYM", "NNP"]]
EMPTY = "\t_" * 7
LAYOUTS = {
    "universal ner": "# sent_id = 1\n1\tOslo\tB-LOC\t-\tann\n2\tsleeps\tO\t-\t-\n\n"
    "1\t#\tO\t-\t-\n2\tBo\tB-PER\t-\tann\n",
    "germeval": "#\tweb\t[2009]\n1\tOslo\tB-LOC\tO\n2\tsleeps\tO\tO\n\n"
    "#\tweb\t[2010]\n1\t#\tO\tO\n2\tBo\tB-PER\tB-LOC\n",
    "numbered from 0": "0 Oslo B-LOC\n1 sleeps O\n\n0 # O\n1 Bo B-PER\n",
    "numbered with a header": "id\tword\ttag\n1\tOslo\tB-LOC\n2\tsleeps\tO\n\n1\t#\tO\n2\tBo\tB-PER\n",
    "numbered csv": "1,Oslo,B-LOC\n2,sleeps,O\n\n1,#,O\n2,Bo,B-PER\n",
    "comments": "# id = 1\nOslo\tB-LOC\nsleeps\tO\n\n# id = 2\n#\tO\nBo\tB-PER\n",
    "plus": "# global.columns = FORM NER\nOslo\tB-LOC\nsleeps\t_\n\n#\tO\nBo\tB-PER\n",
    "labels first": "B-LOC\tOslo\nO\tsleeps\n\nO\t#\nB-PER\tBo\n",
    "bars": "Oslo|NNP|B-LOC sleeps|VBZ|O\n#|SYM|O Bo|NNP|B-PER\n",
    "lost tabs": "Oslo\tB-LOC\nsleeps\tO\n\n#    O\nBo   B-PER\n",
    "ctrl-z": "Oslo B-LOC\r\nsleeps O\r\n\r\n# O\r\nBo B-PER\r\n\x1a",
}
TAGGED = {
    "vertical": '<text id="a b">\n<s>\nOslo\tNNP\tOslo\n<g/>\nsleeps\tVBZ\tsleep\n</s>\n'
    '<s n="2">\n#\tSYM\t#\nBo\tNNP\tBo\n</s>\n</text>\n',
    "underscores": "Oslo_NNP sleeps_VBZ\n#_SYM Bo_NNP\n",
    "trees": "( (S (NP-SBJ (NNP Oslo))\n    (VP (VBZ sleeps) (NP (-NONE- *T*-1)))) )\n(NP (SYM #) (NNP Bo))\n",
    "plus": "# global.columns = ID FORM UPOS NER\n1\tOslo\tNNP\tB-LOC\n2\tsleeps\tVBZ\tO\n\n"
    "1\t#\tSYM\tO\n2\tBo\tNNP\tB-PER\n",
}
TREEBANK = (
    f"# sent_id = a\n1\tOslo\toslo\tX\tNNP\t_\t2\tnsubj\t_\tSpaceAfter=No|name=B-LOC\n2\tsleeps{EMPTY}\t_\n\n"
    f"# sent_id = b\n1-2\t#Bo{EMPTY}\t_\n1\t#{EMPTY}\t_\n2\tBo{EMPTY}\tname=B-PER\n\n"
)


@pytest.mark.parametrize(
    ("text", "labels"),
    [*((x, ENTITIES) for x in LAYOUTS.values()), *((x, TAGS) for x in TAGGED.values())],
    ids=[*LAYOUTS, *TAGGED],
)
def test_no_flag_is_needed(run, file, text, labels):
    if "\t" in text or text.startswith("0 "):
        assert fasttag.read(file(text, "a.tsv")).labels() == labels
    corpus = fasttag.read(path := file(text))
    assert (corpus.words(), corpus.labels()) == (WORDS, labels)
    run("convert", path, "-o", "out.jsonl")
    assert fasttag.read("out.jsonl").labels() == labels
    run("train", path, "-a", "hmm1", "-o", "m")
    assert "100.00" in run("eval", path, "-m", "m").out


@pytest.mark.parametrize("name", ["vertical", "trees"])
def test_block_borders_change_nothing(file, monkeypatch, name):
    monkeypatch.setattr(corpus_file, "BLOCK_BYTES", 300)
    assert fasttag.read(file(TAGGED[name] * 40)).labels() == TAGS * 40


@pytest.mark.parametrize(
    "text", [LAYOUTS["universal ner"], LAYOUTS["germeval"], TAGGED["vertical"]]
)
def test_tagging_keeps_every_line_and_can_be_scored(run, file, text):
    run("train", file(text), "-a", "hmm1", "-o", "m")
    out = run("tag", "corpus.txt", "-m", "m").out
    assert all(map(str.startswith, out.splitlines(), text.splitlines()))
    assert "100.00" in run("eval", "corpus.txt", file(out, "out")).out


def test_a_tsv_file_with_spaces_is_no_table_of_texts(file):
    text = "-DOCSTART- -X- O O\n\nit PRP B-NP O\nrains VBZ B-VP O\n"
    assert fasttag.read(file(text, "a.tsv")).words() == [["it", "rains"]]


def test_the_label_and_the_words_can_be_named(run, file):
    assert fasttag.read(file(TAGGED["plus"]), label="NER").labels() == ENTITIES
    assert fasttag.read(file(TREEBANK), label="name").labels() == ENTITIES
    assert fasttag.read(file(LAYOUTS["bars"]), label=1).labels() == TAGS
    assert (
        run("convert", file("B-LOC\tOslo\nO\tsleeps\n"), "--words", 1, "--to", "slash").out
        == "Oslo/B-LOC sleeps/O\n"
    )
    with pytest.raises(FormatError, match=r"no label column 'nme'.*keys SpaceAfter, name"):
        fasttag.read(file(TREEBANK), label="nme")


def test_tabs_may_turn_into_spaces_late_but_a_lost_label_is_no_such_thing(file):
    start = "New York\tB-LOC\nsleeps\tO\n\n" * 5000
    assert fasttag.read(file(start + "Bo  B-PER\n")).labels()[-1] == ["B-PER"]
    with pytest.raises(FormatError, match=r"corpus.txt:15001: found 1 column"):
        fasttag.read(file(start + "New York\n"))
    with pytest.raises(FormatError, match=r"corpus.txt:15001: found 1 column"):
        fasttag.read(file(start + "#tbt\n"))


def test_a_line_with_an_invalid_byte_can_be_skipped(file):
    path = file("é\tX\nü\tX\n".encode() + b"b\xff\tY\nc\tX\n")
    with pytest.warns(UserWarning, match=r"skipped 1 bad line.*corpus.txt:3"):
        assert fasttag.read(path, skip_bad=True).words() == [["é", "ü", "c"]]


@pytest.mark.parametrize("tree", ["(S (NN a) (NN b)", "(S (NN a) (NN b)))", "(S (NN a) (NN b c))"])
def test_a_broken_tree_is_named(file, tree):
    with pytest.raises(FormatError, match=r"corpus.txt:2"):
        fasttag.read(file(f"(S (NN a) (NN b))\n{tree}\n"))


@pytest.mark.parametrize("kind", [fasttag.CRF, fasttag.HMM, fasttag.Baseline])
def test_the_letter_may_come_last(kind):
    words, labels = [["New", "York", "sleeps", "Bo"]] * 5, [["LOC-B", "LOC-I", "O", "PER-B"]] * 5
    tagger = kind().fit(corpus := Corpus.from_sentences(words, labels))
    assert tagger.tag(words[0]) == labels[0]
    assert [(x.type, x.text) for x in tagger.entities(words[0])] == [
        ("LOC", "New York"),
        ("PER", "Bo"),
    ]
    assert fasttag.evaluate(tagger, corpus, strict=True).f1 == 1


def test_a_named_scheme_puts_the_letter_first(run, file):
    path = file("New LOC-B\nYork LOC-I\nsleeps O\n")
    assert run("convert", path, "--scheme", "BIO").out == "New B-LOC\nYork I-LOC\nsleeps O\n\n"
    assert fasttag.score_spans([["LOC-B", "LOC-I", "O"]], [["B-LOC", "I-LOC", "O"]]).f1 == 1


def test_a_mistyped_label_is_named(file):
    with pytest.warns(UserWarning, match=r"corpus.txt:5: '0' is no span label"):
        fasttag.read(file("Oslo B-LOC\nsleeps O\n\nBo B-PER\nruns 0\n"))


def test_entities_go_in_misc_and_all_else_stays(run, file):
    out = run("tag", file(TREEBANK), "-m", "en-ner").out
    assert "\tNNP\t_\t2\tnsubj\t_\tSpaceAfter=No|name=B-LOC|NER=B-" in out
    assert run("tag", file(out, "again"), "-m", "en-ner").out == out
    assert "100.00" in run("eval", "again", "-m", "en-ner").out
    assert (
        "\tNER=B-LOC\n" in run("tag", "-m", "en-ner", "--to", "conllu", stdin="We left Oslo .").out
    )


def test_a_model_fills_the_key_that_it_learned_from(run, file):
    run("train", file(TREEBANK), "--label", "name", "-a", "hmm1", "-o", "m")
    bare = TREEBANK.replace("|name=B-LOC", "").replace("name=B-PER", "_")
    assert run("tag", file(bare), "-m", "m").out == TREEBANK


def test_confidence_is_written_once(run, file):
    once = run("tag", file(TREEBANK), "--confidence").out
    assert once.count("Confidence=") == 4
    assert run("tag", file(once), "--confidence").out == once


def test_each_ranked_sentence_is_whole(run, file):
    best = run("tag", file(TREEBANK)).out.split("\n\n")
    ranked = run("tag", "corpus.txt", "--nbest", 2).out.split("\n\n")
    assert [x.split("\n", 2)[2] for x in ranked[:4:2]] == best[:2]
    assert ranked[1].startswith("# rank = 2\n")
    assert "\toslo\t" in ranked[1]


def test_sentences_from_raw_text_are_numbered_across_files(run, file):
    out = run("tag", file("Ann left. Bo came."), "corpus.txt", "--to", "conllu").out
    assert [x for x in out.splitlines() if "sent_id" in x] == [
        f"# sent_id = {k}" for k in (1, 2, 3, 4)
    ]
