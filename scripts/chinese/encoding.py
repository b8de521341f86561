"""Builds zh-encoding, the character model that tells GB 18030 from Big5."""

from dataclasses import replace
from pathlib import Path

import fasttag
from fasttag.files.saved import model_of, with_model
from scripts.chinese import gold
from scripts.chinese.spelling import traditional


def build(path: Path) -> str:
    simple = gold.daily("train").words()
    both = [*map("".join, simple), *("".join(map(traditional, words)) for words in simple)]
    model = fasttag.LanguageModel(order=2, unit="characters", min_count=20).fit(both)
    ngrams = model_of(model)
    with_model(model, replace(ngrams, tables=ngrams.tables.rounded())).save(path)
    return "scored by the suite `language`"
