import warnings
from functools import cache

import pytest

import fasttag
from fasttag import Corpus, Pipeline, Recognizer
from tests.support.treebanks import toy_treebank


@pytest.fixture(scope="session")
def dates():
    return Recognizer.from_rules(lists={"ORG": ["Oslo Airport"]}, ready=["DATE", "MONEY"])


@pytest.fixture(scope="session")
def chunker():
    """It knows none of the test's words, so it can only go by their Penn tags."""
    rows = [
        ("DT NN VBZ DT JJ NN .", "B-NP I-NP B-VP B-NP I-NP I-NP O"),
        ("PRP VBD .", "B-NP B-VP O"),
    ]
    tokens = [[("x", tag) for tag in tags.split()] for tags, _ in rows]
    corpus = Corpus.from_sentences(tokens * 9, [chunks.split() for _, chunks in rows] * 9)
    return fasttag.CRF(template="U:%x[0,1]\nB").fit(corpus)


@pytest.fixture(scope="session")
def pipelines(tmp_path_factory, dates, chunker):
    """Gives a pipeline by its name, and the file that holds it."""
    folder, load = tmp_path_factory.mktemp("pipelines"), cache(fasttag.load)

    def treebank():
        (folder / "toy.conllu").write_text(toy_treebank(60), encoding="utf-8")
        return Pipeline.train(folder / "toy.conllu")

    def with_dictionary():
        segmenter = fasttag.load("zh-seg")
        segmenter.add_word("Wi-Fi 6", tag="nz")
        return Pipeline(
            tokenizer=segmenter, taggers={"pos": load("zh-pos")}, entities={"nz": "TECH"}
        )

    makers = {
        "en": lambda: load("en"),
        "en-full": lambda: load("en-full"),
        "zh-open": lambda: load("zh-open"),
        "treebank": treebank,
        "dictionary": with_dictionary,
        "combined": lambda: Pipeline(
            taggers={"xpos": load("en-xpos")},
            entities=[dates, load("en-ner")],
            spans={"chunks": chunker},
            probabilities=True,
        ),
        "clashing": lambda: Pipeline(
            taggers={"upos": load("en-upos"), "tags": load("en-xpos"), "tokens": load("en-xpos")},
            entities=load("en-ner"),
        ),
    }

    @cache
    def make(name):
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            makers[name]().save(folder / f"{name}.ftag")
        return fasttag.load(folder / f"{name}.ftag"), folder / f"{name}.ftag"

    return make
