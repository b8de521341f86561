"""The bundled Chinese models."""

import json
import pickle
from functools import cache

import pytest

import fasttag
from fasttag import CRF, Corpus, Pipeline
from scripts.chinese import everyday, gold, scores
from scripts.chinese.readings import typed
from scripts.chinese.spelling import traditional

load = cache(fasttag.load)
TEXT = "后来李明加入华为技术有限公司。"
ENTITIES = [("PER", 2, 4, "李明"), ("ORG", 6, 14, "华为技术有限公司")]


def test_scores_of_the_open_pipeline(corpora):
    words = Corpus.from_sentences(x.words for x in gold.gsd_entities("test"))
    assert fasttag.evaluate(load("zh-open").tokenizer, words).f1 > 0.962
    assert scores.upos_f1(load("zh-open"), gold.gsd_upos("test")) > 0.897


@pytest.mark.parametrize("spell", [str, traditional])
def test_entity_scores(corpora, spell):
    test = scores.with_entities(gold.gsd_entities("test"))
    for pipeline in (Pipeline(entities=load("zh-ner")), load("zh"), load("zh-open")):
        assert scores.entity_f1(pipeline, test, spell) > 0.793


def test_everyday_text():
    assert len(everyday.wrongly_cut(load("zh-seg").cut)) < 15
    assert scores.entity_f1(load("zh"), everyday.entities()) > 0.925
    phrases = everyday.lines("phrases")
    found = load("zh-pinyin").convert_many(map(typed, phrases))
    assert len(set(found) & set(phrases)) > 0.82 * len(phrases)


@pytest.mark.slow
def test_pinyin_on_news(corpora):
    assert scores.pinyin_accuracy(load("zh-pinyin"), gold.daily("test")[:300]) > 0.915


def test_the_pinyin_model_is_a_distribution():
    model = load("zh-pinyin")._model
    for history in ([], ["我"], ["我", "想"], ["经济", "发展"]):
        ids = model.ids([history])[0].tolist()
        assert model.next_probabilities([1, *ids]).sum() == pytest.approx(1, abs=0.01)


@pytest.mark.parametrize("name", ["zh", "zh-open"])
def test_entities_have_the_probabilities_of_their_characters(name):
    by_character = load("zh-ner").entities(list(TEXT))
    document = load(name)(TEXT)
    assert [x[:4] for x in document.entities] == ENTITIES
    wanted = pytest.approx([x.probability for x in by_character])
    assert [x.probability for x in document.entities] == wanted
    assert pickle.loads(pickle.dumps(load(name)(TEXT))).entities == document.entities


def test_probabilities_are_an_option_that_is_saved():
    pipeline = Pipeline(entities=load("en-ner"))
    assert pipeline("We flew to Chicago.").entities[0].probability is None
    pipeline.probabilities = True
    (entity,) = pickle.loads(pickle.dumps(pipeline))("We flew to Chicago.").entities
    assert 0.5 < entity.probability <= 1


def test_entities_that_share_a_word_leave_the_first_its_probability():
    pipeline = fasttag.load("zh")
    text = "李明去了北京，王芳去了上海。"
    before = pipeline(text).entities
    pipeline.tokenizer.add_word("北京，王芳")
    kept = [before[0], before[1], before[3]]
    assert [x.probability for x in pipeline(text).entities] == [x.probability for x in kept]


@pytest.mark.slow
def test_the_commands(cli):
    row = json.loads(
        cli("tag", "-m", "zh-open", "--to", "jsonl", "--confidence", stdin=TEXT).stdout
    )
    assert [tuple(x.values())[:4] for x in row["entities"]] == ENTITIES
    assert all(0.5 < x["probability"] <= 1 for x in row["entities"])
    assert row["upos"][-1] == "PUNCT"
    assert cli("segment", "-m", "zh-open", stdin=TEXT).stdout.split() == row["tokens"]
    tagged = cli("tag", "-m", "zh-upos", stdin=TEXT).stdout.split()
    assert [x.split("/")[0] for x in tagged] == row["tokens"]
    for flags in ([], ["--beam", "3"]):
        doccano = json.loads(cli("tag", "-m", "zh", "--to", "doccano", *flags, stdin=TEXT).stdout)
        assert doccano["label"] == [[2, 4, "PER"], [6, 14, "ORG"]]
    spaced = "李明 去 了 北京 。\n"
    found = cli("tag", "-m", "zh", "--format", "tokens", "--to", "brackets", stdin=spaced).stdout
    assert found == "[PER 李明] 去 了 [LOC 北京] 。\n"


def test_the_entity_model_goes_on_learning():
    labels = ["B-PER", "I-PER", "O", "B-DRUG", "I-DRUG", "I-DRUG"]
    corpus = Corpus.from_sentences([list("李明吃布洛芬")] * 30, [labels] * 30)
    with pytest.warns(UserWarning, match="unlearn"):
        assert CRF().fit(corpus, start=load("zh-ner")).tag(list("李明吃布洛芬")) == labels
    assert fasttag.load("zh-ner").fit(corpus).tag(list("李明吃布洛芬")) == labels


def test_words_that_the_corpora_lack():
    assert {"外卖", "奶茶"} <= set(load("zh-seg").cut("外卖小哥把奶茶放在前台了"))
    assert load("zh-seg").cut("这个小程序支持扫码点餐")[-2:] == ["扫码", "点餐"]
    found = load("zh-pinyin").convert_many(["dian waimai", "wo xiang he naicha"])
    assert found == ["点外卖", "我想喝奶茶"]


def test_a_corpus_of_words_is_read_by_its_characters(cli, file):
    rows = "李明\tB-PER\n在\tO\n北京\tB-ORG\n大学\tI-ORG\n工作\tO\n\n"
    path = file(rows * 2, "words.tsv")
    assert fasttag.evaluate(load("zh-ner"), fasttag.read(path)).f1 == 1
    tagged = cli("tag", path, "-m", "zh-ner").stdout
    assert [line.split()[-1] for line in tagged.split("\n")[:5]] == rows.split()[1::2]
    first = cli("tag", path, "-m", "zh-ner", "--to", "conllu").stdout.split("\n")[0].split("\t")
    assert (first[4], first[9]) == ("_", "NER=B-PER")
