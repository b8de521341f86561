"""Splits text into a treebank's words, so that the teacher sees what the pipeline will see."""

import warnings
from functools import cache

import fasttag
from scripts.corpora import WORK
from scripts.languages import treebanks
from scripts.languages.descriptions import Language
from scripts.languages.stages import kept

# Speech, verse and chat, whose sentences and tokens are not those of ordinary text.
NOT_AS_WRITTEN = {"UD_French-Rhapsodie", "UD_Russian-Poetry", "fau-klue/empirist-corpus"}


def as_written(language: Language) -> list[treebanks.Entry]:
    """The training sentences that show how text is written and split."""
    return [x for x in treebanks.entries(language, "train") if x.source not in NOT_AS_WRITTEN]


@cache
def first_pipeline(language: Language) -> fasttag.Pipeline:
    """It learns from the treebank alone."""

    def train() -> fasttag.Pipeline:
        treebank = treebanks.write(as_written(language), WORK / language.code / "first.conllu")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of the fields that it leaves empty
            return fasttag.Pipeline.train(treebank)

    return kept(language, "first", train)
