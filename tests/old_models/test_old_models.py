"""A model that any release saved opens, whole, in every later one."""

import importlib
import json
import pickle
import pkgutil
import random
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import fasttag
from fasttag.files import saved
from fasttag.files.model_file import FORMAT_VERSION
from tests.support.data import toy_corpus
from tests.support.outputs import output_of

HERE = Path(__file__).parent
MODELS = sorted(HERE.glob("*/*.ftag"))
PICKLES = sorted(HERE.glob("*/*.pickle"))


def expected_of(path):
    expected = json.loads(path.with_name("expected.json").read_text(encoding="utf-8"))
    return pytest.approx(expected[path.stem], abs=1e-3)


@pytest.mark.parametrize("path", MODELS, ids=lambda x: f"{x.parent.name}/{x.stem}")
def test_it_loads_and_says_the_same(path):
    assert output_of(fasttag.load(path)) == expected_of(path)


@pytest.mark.filterwarnings("ignore:the text is too small")
@pytest.mark.parametrize("path", PICKLES, ids=lambda x: f"{x.parent.name}/{x.stem}")
def test_it_unpickles_and_says_the_same(path):
    old = pickle.loads(path.read_bytes())
    for thing in (pickle.loads(pickle.dumps(old)), old):
        if path.stem.startswith("untrained"):
            thing.fit(toy_corpus(30))
        assert output_of(thing) == expected_of(path)


def test_every_kind_is_kept_in_the_current_version():
    paths = (HERE / f"version-{FORMAT_VERSION}").glob("*.ftag")
    for module in pkgutil.walk_packages(fasttag.__path__, "fasttag."):
        if module.name.split(".")[1] in (
            "lm",
            "morphology",
            "pipeline",
            "segmenting",
            "taggers",
            "tokenizing",
        ):
            importlib.import_module(module.name)
    assert {fasttag.load(path).info()["kind"] for path in paths} == set(saved.KINDS)


@pytest.mark.slow
def test_a_new_process_finds_the_class_of_every_kind():
    code = "import sys, fasttag.files.saved as x; x.from_bytes(open(sys.argv[1], 'rb').read())"
    kinds = {fasttag.load(path).info()["kind"]: path for path in MODELS}
    with ThreadPoolExecutor(2) as pool:
        runs = pool.map(
            lambda path: subprocess.call([sys.executable, "-c", code, path]), kinds.values()
        )
    assert set(runs) == {0}


@pytest.mark.parametrize("path", MODELS, ids=lambda x: f"{x.parent.name}/{x.stem}")
def test_every_cut_and_flip_is_an_error(path, file):
    data, rng = path.read_bytes(), random.Random(0)
    for at in (rng.randrange(len(data)) for _ in range(1000)):
        flipped = data[:at] + bytes([data[at] ^ rng.randrange(1, 256)]) + data[at + 1 :]
        for damaged in (data[:at], flipped):
            with pytest.raises(fasttag.ModelError):
                fasttag.load(file(damaged, "damaged.ftag"))
