import subprocess
import sys

import pytest

import fasttag
from fasttag.corpus.corpus import batch_of
from tests.support.needs import needs
from tests.support.treebanks import toy_treebank

needs("spacy")
TEXT = "Dr. Li  flew to Chicago.\n\nShe left."


@pytest.fixture(scope="module")
def spacy():
    import spacy

    return spacy


def with_component(spacy, model="en", language="en"):
    nlp = spacy.blank(language)
    nlp.add_pipe("fasttag", config={"model": str(model)})
    return nlp


def test_sets_what_the_pipeline_finds(spacy):
    nlp, expected = with_component(spacy), fasttag.load("en")(TEXT)
    for doc in [nlp(TEXT), list(nlp.pipe(["", "Go.", TEXT, " "]))[2]]:
        found = [(x.text, x.pos_, x.tag_) for x in doc if not x.is_space]
        assert found == [(x.text, x.tags["upos"], x.tags["xpos"]) for x in expected]
        assert [(x.label_, x.text) for x in doc.ents] == [
            (x.type, x.text) for x in expected.entities
        ]
        assert doc.ents


def test_en_full_sets_lemmas_chunks_and_eighteen_types(spacy):
    text = "The old mice fled. Ana Silva paid $5 on Monday."
    doc, expected = with_component(spacy, "en-full")(text), fasttag.load("en-full")(text)
    assert [x.lemma_ for x in doc] == expected.field("lemma")
    assert (doc[2].lemma_, str(doc[2].morph)) == ("mouse", "Number=Plur")
    assert [x.label_ for x in doc.ents] == ["PERSON", "MONEY", "DATE"]
    chunks = ["The old mice", "Ana Silva", "Monday"]
    assert [x.text for x in doc.noun_chunks] == [x.text for x in doc.spans["noun_chunks"]] == chunks
    assert [x.text for x in doc[5:8].noun_chunks] == ["Ana Silva"]


def test_english_lemmas_of_an_earlier_component_stay(spacy):
    nlp = with_component(spacy)
    ruler = nlp.add_pipe("attribute_ruler", first=True)
    ruler.add([[{"ORTH": "flew"}]], {"LEMMA": "FLY"})
    with_rule, without = nlp.pipe(["We flew.", "We left."])
    assert (with_rule[1].lemma_, without[1].lemma_) == ("FLY", "leave")


def test_a_treebank_pipeline_sets_lemmas_and_features(spacy, file):
    path = file(toy_treebank(), "toy.conllu")
    fasttag.Pipeline.train(path).save(model := path.with_suffix(".ftag"))
    token = with_component(spacy, model)("Ana ama os gatos.")[3]
    assert (token.pos_, token.lemma_, str(token.morph)) == ("NOUN", "gato", "Number=Plur")


def test_earlier_entities_stay(spacy):
    nlp = with_component(spacy)
    nlp.add_pipe("entity_ruler", first=True).add_patterns([{"label": "BAND", "pattern": "Chicago"}])
    assert [x.label_ for x in nlp(TEXT).ents] == ["PER", "BAND"]


def test_survives_to_disk_without_the_model_file(spacy, tmp_path):
    corpus = fasttag.Corpus.from_sentences([["cats", "run"]], [["NOUN|Number=Plur", "VERB|_"]])
    corpus = fasttag.Corpus(batch_of(corpus).with_labels(batch_of(corpus).gold(), "upos+feats"))
    fasttag.HMM().fit(corpus).save(model := tmp_path / "morph.ftag")
    with_component(spacy, model).to_disk(tmp_path / "saved")
    model.unlink()
    code = "import spacy, sys; x = spacy.load(sys.argv[1])('cats run')[0]; print(x.pos_, x.morph)"
    said = subprocess.check_output([sys.executable, "-c", code, tmp_path / "saved"], text=True)
    assert said == "NOUN Number=Plur\n"


def test_blocked_tokens_stay_blocked(spacy):
    nlp = with_component(spacy)
    doc = nlp.make_doc("Ana Silva flew to Chicago.")
    doc.set_ents([], blocked=[doc[1:2]], default="unmodified")
    doc = nlp(doc)
    assert [x.text for x in doc.ents] == ["Chicago"]
    assert (doc[1].ent_iob_, doc[1].ent_type_) == ("B", "")


def test_evaluate_gives_scores(spacy):
    nlp = with_component(spacy)
    gold = {
        "pos": ["PROPN", "VERB", "ADP", "NOUN"],
        "tags": ["NNP", "VBD", "IN", "NNP"],
        "lemmas": ["Ana", "fly", "to", "Chicago"],
        "entities": ["U-ORG", "O", "O", "U-LOC"],
    }
    scores = nlp.evaluate(
        [spacy.training.Example.from_dict(nlp.make_doc("Ana flew to Chicago"), gold)]
    )
    assert [scores[x] for x in ("pos_acc", "tag_acc", "lemma_acc", "ents_f")] == [0.75, 1, 1, 0.5]
    assert scores["ents_per_type"]["LOC"]["f"] == 1
