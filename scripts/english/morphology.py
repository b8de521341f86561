"""The lemmas and features of `en`, which follow from its words and its two kinds of tag."""

from dataclasses import replace
from pathlib import Path

import fasttag
from fasttag.evaluation.treebank import evaluate_pipeline
from fasttag.formats.base import Request
from fasttag.morphology.analysis import Morphology
from fasttag.morphology.recipes import DETAILS
from fasttag.morphology.training import train_analyser
from fasttag.ranking.backoff import Levels
from fasttag.reading.treebanks import read_treebank
from scripts.corpora import corpus_file

# Fewer levels than a treebank usually gets keep the file small. The last ones serve where the two
# taggers disagree.
_FEATURES = DETAILS._replace(
    levels=Levels(
        words=["lower upos xpos"],
        endings=["suffix2 upos xpos", "upos xpos", "upos"],
        max_labels=6,
        min_ratio=0.02,
        fewest_words=3,
    ),
    weights_a_token=1,
)
_LEMMAS = Levels(
    words=["word upos xpos", "lower upos"],
    endings=[
        *(f"case suffix{size} upos xpos" for size in (5, 4, 3, 2, 1)),
        "case upos xpos",
        "case upos",
    ],
    min_ratio=0.002,
    fewest_words=3,
)


def build(path: Path, part: str = "test") -> str:
    files = [corpus_file(name, "train") for name in ("ewt", "gum-open")]
    treebank = read_treebank(files, Request())
    analyser = train_analyser(treebank, lambda _: None, ["upos", "xpos"], _FEATURES, _LEMMAS)
    Morphology.of(analyser).save(path)
    english = replace(fasttag.load("en"), morphology=fasttag.load(path))
    scores = evaluate_pipeline(english, read_treebank(corpus_file("ewt", part), Request()), None)
    return ", ".join(f"{name} {scores[name].given_words:.2%}" for name in ("Lemmas", "UFeats"))
