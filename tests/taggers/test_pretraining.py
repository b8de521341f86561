import pickle

import pytest

import fasttag
from fasttag import CRF, Corpus, FasttagError
from fasttag.taggers.crf import pretraining
from tests.support.data import toy_corpus, toy_sentences

WORDS, LABELS = toy_sentences(50, seed=1)
GOLD = Corpus.from_sentences([["the", "dog", "sees", "."]], [["D", "N", "V", "P"]])
both_kinds = pytest.mark.parametrize("hidden", [None, 16])


@both_kinds
def test_it_teaches_words_and_labels_that_the_gold_corpus_lacks(hidden):
    model = CRF(hidden=hidden).fit(GOLD, pretrain=toy_corpus(500))
    assert model.tag_many(WORDS) == LABELS
    assert model.info()["training"]["pretraining_tokens"] == toy_corpus(500).token_count


@both_kinds
def test_the_gold_labels_have_the_last_word(hidden):
    words, labels = toy_sentences(500)
    wrong = [
        ["A" if word == "cat" else x for word, x in zip(*pair, strict=True)]
        for pair in zip(words, labels, strict=True)
    ]
    model = CRF(hidden=hidden).fit(toy_corpus(), pretrain=Corpus.from_sentences(words, wrong))
    assert model.tag_many(WORDS) == LABELS


def test_files_corpora_and_streams_give_the_same_model(tmp_path):
    path = tmp_path / "more.conll"
    fasttag.write(toy_corpus(300), path)
    sources = [path, str(path), [path], fasttag.read(path), fasttag.read_batches(path)]
    assert len({pickle.dumps(CRF().fit(GOLD, pretrain=source)) for source in sources}) == 1


def test_the_labels_are_read_from_where_the_gold_ones_stood(file):
    path = file("1\tgo\t_\tVERB\tVB\t_\t0\troot\t_\t_\n\n", "both.conllu")
    assert CRF().fit(fasttag.read(path, label="xpos"), pretrain=path).labels == ["VB"]


@both_kinds
def test_spans_take_the_gold_scheme(hidden):
    gold = Corpus.from_sentences([["in", "Oslo"]], [["O", "B-LOC"]])
    more = Corpus.from_sentences(
        [["Ann", "Lee", "in", "Oslo"]] * 300, [["B-PER", "E-PER", "O", "S-LOC"]] * 300
    )
    model = CRF(hidden=hidden).fit(gold, pretrain=more)
    assert model.tag(["Ann", "Lee", "in", "Oslo"]) == ["B-PER", "I-PER", "O", "B-LOC"]


def test_the_features_do_not_grow_with_the_text(monkeypatch):
    monkeypatch.setattr(pretraining, "_SAMPLE_TOKENS", 1000)
    monkeypatch.setattr(pretraining, "_TOKENS_PER_PIECE", 100)

    def features(count):
        text = Corpus.from_sentences([[f"w{k}"] * 2 for k in range(count)], [["N", "N"]] * count)
        return CRF(hidden=4, template="U%x[0,0]\n").fit(GOLD, pretrain=text).info()["features"]

    assert features(500) == features(5000) > 500


def test_unsuitable_text_is_refused(file):
    pairs = Corpus.from_sentences([[("a", "b")]], [["N"]])
    spans = Corpus.from_sentences([["a"]], [["B-X"]])
    for options, gold, text, message in [
        ({}, GOLD, [], "has no tokens"),
        ({}, GOLD, Corpus.from_sentences([["a"]]), "needs one label"),
        ({}, GOLD, Corpus.from_sentences([["a"]], [[None]]), "needs one label"),
        ({}, GOLD, Corpus.from_sentences([["a"]], [["NOUN"]]), "labels such as 'NOUN'"),
        ({}, GOLD, [["a"]], "holds a list, but must hold paths or corpora"),
        ({}, GOLD, file("a N\nb N\n\nc\nd N\n", "bad.conll"), "bad.conll:4"),
        ({}, spans, GOLD, "mark spans"),
        ({"template": "U%x[0,1]\n"}, pairs, GOLD, "reads 2 columns"),
        ({"trainer": "lbfgs"}, GOLD, GOLD, "needs the trainer adagrad"),
        ({"order": 2}, GOLD, GOLD, "cannot take pretraining"),
    ]:
        with pytest.raises(FasttagError, match=message):
            CRF(**options).fit(gold, pretrain=text)


@pytest.mark.parametrize("hidden", [None, 8])
def test_span_labels_stay_as_they_are(hidden):
    corpus = Corpus.from_sentences([["Ada", "King", "left"]] * 5, [["B-PER", "I-PER", "O"]] * 5)
    model = CRF(hidden=hidden).fit(corpus, pretrain=corpus)
    assert model.labels == ["B-PER", "I-PER", "O"]
    assert model.info()["scheme"] == "BIO"
    assert [x.text for x in model.entities(["Ada", "King", "left"])] == ["Ada King"]
