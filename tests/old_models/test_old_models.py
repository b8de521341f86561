"""A model that any release saved opens, whole, in every later one."""

import json
from pathlib import Path

import pytest

import fasttag
from fasttag.files import saved
from fasttag.files.model_file import FORMAT_VERSION
from tests.support.outputs import output_of

HERE = Path(__file__).parent


@pytest.mark.parametrize(
    "path", sorted(HERE.glob("*/*.ftag")), ids=lambda x: f"{x.parent.name}/{x.stem}"
)
def test_it_loads_and_says_the_same(path):
    expected = json.loads(path.with_name("expected.json").read_text(encoding="utf-8"))[path.stem]
    assert output_of(fasttag.load(path)) == pytest.approx(expected, abs=1e-3)


def test_every_kind_is_kept_in_the_current_version():
    paths = (HERE / f"version-{FORMAT_VERSION}").glob("*.ftag")
    assert {fasttag.load(path).info()["kind"] for path in paths} == set(saved._KINDS)
