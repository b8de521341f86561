"""Builds zh-encoding, the character model that tells GB 18030 from Big5."""

from dataclasses import replace
from pathlib import Path

import fasttag
from fasttag.files.saved import model_of, with_model
from fasttag.teaching.sentences import up_to
from scripts.chinese import text
from scripts.chinese.spelling import traditional

_CHARACTERS = {"wikipedia": 1_500_000, "commonvoice": 400_000}


def build(path: Path) -> str:
    simple = []
    for name, characters in _CHARACTERS.items():
        simple += map("".join, up_to(characters, map(list, text.sentences(name))))
    both = [*simple, *map(traditional, simple)]
    model = fasttag.LanguageModel(order=2, unit="characters", min_count=20).fit(both)
    ngrams = model_of(model)
    with_model(model, replace(ngrams, tables=ngrams.tables.rounded())).save(path)
    return "scored by the suite `language`"
