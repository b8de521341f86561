import gzip

import pytest

import fasttag
from fasttag.evaluation.treebank import evaluate_pipeline
from fasttag.formats.base import Request
from fasttag.reading.treebanks import read_treebank
from scripts.corpora import corpus_file
from tests.support.treebanks import check_against_the_scorer, validator_errors


@pytest.mark.parametrize(
    ("name", "floors"),
    [
        (
            "hu-szeged",
            {"Sentences": 0.97, "Words": 0.995, "UPOS": 0.94, "UFeats": 0.91, "Lemmas": 0.93},
        ),
        (
            "pt-bosque",
            {"Sentences": 0.88, "Words": 0.997, "UPOS": 0.96, "UFeats": 0.94, "Lemmas": 0.975},
        ),
    ],
)
@pytest.mark.slow
def test_real_treebanks(corpora, run, file, name, floors):
    run("train", corpus_file(name, "train"), "--task", "pipeline", "-o", "real.ftag")
    path = corpus_file(name, "dev")
    own, found = check_against_the_scorer(
        run, "real.ftag", path, gzip.decompress(path.read_bytes()).decode(), file
    )
    assert [metric for metric, floor in floors.items() if own[metric]["f1"] < floor] == []
    sample = "\n\n".join(found.split("\n\n")[:200]) + "\n\n"
    assert validator_errors(file(sample, "found.conllu")) == ""


def test_english_lemmas_and_features_on_ewt(corpora):
    gold = read_treebank(corpus_file("ewt", "dev"), Request())
    scores = evaluate_pipeline(fasttag.load("en"), gold, None)
    assert scores["Lemmas"].given_words > 0.974
    assert scores["UFeats"].given_words > 0.955
    assert scores["Sentences"].f1 > 0.875
