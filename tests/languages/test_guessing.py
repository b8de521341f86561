import unicodedata

import pytest

from fasttag.languages.guessing import languages_of
from tests.support.languages import ENGLISH, SAMPLES, WITHOUT_PACKAGES


@pytest.mark.parametrize("spell", [str, str.lower, lambda x: unicodedata.normalize("NFD", x)])
def test_each_language_is_recognised(spell):
    texts = [*(x.text for x in SAMPLES.values()), ENGLISH, "画家已经在北京住了两年。"]
    assert languages_of(list(map(spell, texts))) == [*SAMPLES, "en", "zh"]


def test_other_languages_are_not_taken_for_those():
    assert languages_of(list(WITHOUT_PACKAGES.values())) == [None] * len(WITHOUT_PACKAGES)


@pytest.mark.parametrize(
    "text",
    ["", "12 34", "Los Angeles", "We met Ludwig von Mises in La Paz.", "See example.de/der/und"],
)
def test_in_doubt_it_is_english(text):
    assert languages_of([text]) == ["en"]
