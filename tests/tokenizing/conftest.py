import warnings
from functools import cache

import pytest

import fasttag
from tests.support.treebanks import toy_treebank


@pytest.fixture(scope="session")
def splitting(tmp_path_factory):
    """Gives a pipeline for each kind of splitter: english, learned or chinese."""

    @cache
    def make(kind):
        if kind != "learned":
            return fasttag.load({"english": "en", "chinese": "zh-open"}[kind])
        path = tmp_path_factory.mktemp("learned") / "toy.conllu"
        path.write_text(toy_treebank(200), encoding="utf-8")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return fasttag.Pipeline.train(path)

    return make


@pytest.fixture(params=["english", "learned", "chinese"])
def pipeline(request, splitting):
    return splitting(request.param)


@pytest.fixture
def english(splitting):
    return splitting("english")


@pytest.fixture
def chinese(splitting):
    return splitting("chinese")
