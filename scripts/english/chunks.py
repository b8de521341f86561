"""en-chunks, which finds base noun phrases."""

import random
from pathlib import Path

import fasttag
from fasttag.teaching.sentences import corpus_of
from scripts.english import copies, vectors
from scripts.english.noun_phrases import TASK, noun_phrases
from scripts.finishing import finished

_FEATURES, _VECTORS = 15_000, 25_000


def build(path: Path) -> str:
    sentences = noun_phrases("ewt", "train") + noun_phrases("gum-open", "train")
    corpus = corpus_of(list(copies.with_copies(sentences, random.Random(0))), TASK)
    tagger = fasttag.CRF(hidden=64, vectors=vectors.ranked_file()).fit(corpus)
    finished(tagger, _FEATURES, _VECTORS, sentences).save(path)
    scores = {
        part: fasttag.evaluate(fasttag.load(path), corpus_of(noun_phrases("ewt", part), TASK)).f1
        for part in ("dev", "test")
    }
    return ", ".join(f"EWT {part} {score:.2%}" for part, score in scores.items())
