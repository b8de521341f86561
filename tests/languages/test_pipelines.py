"""The pipelines in the language packages."""

import re

import pytest

import fasttag
from fasttag.files.saved import file_of
from fasttag.languages.packages import PACKAGED
from scripts.corpora import ROOT
from scripts.languages import scores
from scripts.languages.descriptions import LANGUAGES
from tests.support.languages import SAMPLES
from tests.support.treebanks import toy_treebank


def test_fasttag_knows_of_each_package():
    assert {code: x.name for code, x in LANGUAGES.items()} == PACKAGED
    assert {path.parent.name for path in ROOT.glob("languages/*/pyproject.toml")} == set(PACKAGED)


@pytest.mark.parametrize("code", LANGUAGES)
def test_a_text(code):
    path, sample = scores.model_file(LANGUAGES[code]), SAMPLES[code]
    pipeline = fasttag.load(path)
    document = pipeline(sample.text)
    assert pipeline.language == code
    assert len(document.sentences) == 2
    assert [(x.text, x.type) for x in document.entities] == [
        (sample.person, "PER"),
        (sample.place, "LOC"),
    ]
    verbs = {"wohnen", "habiter", "vivir", "morar", "жить", "住む"}
    assert verbs & {x.lemma for x in document if x.tag == "VERB"}
    assert path.stat().st_size < 8_000_000


@pytest.mark.slow
@pytest.mark.parametrize("code", LANGUAGES)
def test_the_card_has_the_models_scores(corpora, code):
    language = LANGUAGES[code]
    path = scores.model_file(language)
    pipeline, card = fasttag.load(path), path.with_suffix(".md").read_text("utf-8")
    measured = scores.on_treebank(pipeline, language, "test")
    measured["Features"] = measured.get("UFeats")
    measured["Entities"] = scores.on_entities(pipeline, language, "test")
    stated = {name: float(x) / 100 for name, x in re.findall(r"\| (\w+) \| (\d+\.\d+) \|", card)}
    assert {"UPOS", "Lemmas", "Entities"} <= set(stated)
    assert stated == pytest.approx({name: measured[name] for name in stated}, abs=0.001)
    has_features = "feats" in pipeline.morphology.fills
    assert has_features == (stated.get("Features", 0) >= 0.88) == ("gives no morph" not in card)


def test_compressed_parts_are_whole_and_their_damage_is_noticed(file):
    pipeline = fasttag.Pipeline.train(file(toy_treebank(), "toy.conllu"))
    stored = file_of(pipeline)
    plain = stored.to_bytes()
    stored.compress_models()
    assert 2 * len(stored.to_bytes()) < len(plain)
    assert file_of(fasttag.load(file(stored.to_bytes()))).to_bytes() == plain
    whole = stored.arrays["tokenizer"]
    for damaged in (whole[:0], whole[:500], whole[::-1]):
        stored.arrays["tokenizer"] = damaged
        with pytest.raises(fasttag.ModelError):
            fasttag.load(file(stored.to_bytes()))
