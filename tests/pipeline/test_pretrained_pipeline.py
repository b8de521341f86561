"""A pipeline that also learns from model-labelled CoNLL-U."""

import pytest

import fasttag
from tests.support.treebanks import toy_treebank

pytestmark = pytest.mark.filterwarnings("ignore:the treebank has no")


def sentence(*rows):
    lines = (f"{k}\t" + "\t".join([*row.split(), *"______"]) for k, row in enumerate(rows, 1))
    return "\n".join(lines) + "\n\n"


def test_it_learns_words_that_only_the_text_has(run, file):
    treebank = file(toy_treebank(without=["xpos", "feats"]), "toy.conllu")
    text = file(sentence("Ana Ana PROPN", "foi ir VERB", "ali ali ADV") * 20, "more.conllu")
    run("train", treebank, "--task", "pipeline", "--pretrain", text, "-o", "taught.ftag")
    wanted = [("Ana", "PROPN"), ("ir", "VERB"), ("ali", "ADV")]
    for pipeline in (fasttag.load("taught.ftag"), fasttag.Pipeline.train(treebank, pretrain=text)):
        assert [(x.lemma, x.tag) for x in pipeline("Ana foi ali")] == wanted
    assert [(x.lemma, x.tag) for x in fasttag.Pipeline.train(treebank)("Ana foi ali")] != wanted


def test_the_text_can_give_the_entities_and_features_that_the_treebank_lacks(file):
    treebank = file(toy_treebank(without=["NE", "feats"]), "toy.conllu")
    pipeline = fasttag.Pipeline.train(treebank, pretrain=file(toy_treebank(seed=1), "more.conllu"))
    document = pipeline("Ana olha os gatos.")
    assert [(x.text, x.type) for x in document.entities] == [("Ana", "PER")]
    assert document[3].feats == "Number=Plur"


def test_the_text_does_not_teach_the_tokenizer(file):
    text = file(sentence("Ana Ana PROPN", "gato. gato NOUN") * 500, "more.conllu")
    pipeline = fasttag.Pipeline.train(file(toy_treebank(), "toy.conllu"), pretrain=text)
    assert [x.text for x in pipeline("Ana olha o gato.")][-2:] == ["gato", "."]


def test_a_fault_in_the_text_names_its_line(file):
    text = file(sentence("Ana Ana PROPN") + "1\tfoi\n\n", "more.conllu")
    with pytest.raises(fasttag.FormatError, match=r"more\.conllu.*3"):
        fasttag.Pipeline.train(file(toy_treebank(), "toy.conllu"), pretrain=text)


@pytest.mark.parametrize("language", ["", "German language", 7])
def test_a_language_is_a_code(file, language):
    with pytest.raises(fasttag.FasttagError, match="language"):
        fasttag.Pipeline.train(file(toy_treebank(), "toy.conllu"), language=language)
