"""Scores a language's pipeline, its teacher and the plain CRF."""

from collections.abc import Iterable
from pathlib import Path

import fasttag
from fasttag.evaluation.treebank import evaluate_pipeline
from fasttag.formats.base import Request
from fasttag.reading.treebanks import read_treebank
from fasttag.teaching.sentences import corpus_of
from scripts.corpora import ROOT, corpus_file
from scripts.languages import entities
from scripts.languages.descriptions import Language
from scripts.languages.entities import LabelledText, Span

# It is for research use, so no model learns from it.
SPANISH_ENTITIES = "conll2002-es"


def model_file(language: Language) -> Path:
    return ROOT / "languages" / language.code / f"fasttag_{language.code}" / f"{language.code}.ftag"


def on_treebank(pipeline: fasttag.Pipeline, language: Language, part: str) -> dict[str, float]:
    """F1 from raw text."""
    gold = read_treebank(corpus_file(language.treebank, part), Request())
    return {name: x.f1 for name, x in evaluate_pipeline(pipeline, gold, None).items()}


def entity_corpus(language: Language) -> str:
    return f"entities/{language.entities}" if language.entities else SPANISH_ENTITIES


def entity_texts(language: Language, part: str) -> list[LabelledText]:
    return entities.texts(language, entity_corpus(language), part)


def span_f1(truth: list[LabelledText], found: Iterable[Iterable[Span]]) -> float:
    right = total = 0
    for labelled, spans in zip(truth, map(set, found), strict=True):
        right += len(spans.intersection(labelled.spans))
        total += len(spans) + len(labelled.spans)
    return 2 * right / total


def on_entities(pipeline: fasttag.Pipeline, language: Language, part: str) -> float:
    """F1 from raw text."""
    truth = entity_texts(language, part)
    documents = pipeline.pipe([x.text for x in truth], fields=["entities"])
    return span_f1(truth, ([(x.start, x.end, x.type) for x in y.entities] for y in documents))


def of_plain_crf(language: Language, part: str) -> float:
    """It learns from the entity corpus alone, and is given that corpus's tokens, if it has any."""
    name = entity_corpus(language)
    has_tokens = ".jsonl" not in corpus_file(name, part).suffixes
    train, test = (
        entities.as_given(name, x) if has_tokens else entities.in_words(language, x)
        for x in ("train", part)
    )
    tagger = fasttag.CRF().fit(corpus_of(train, "ner"))
    return fasttag.evaluate(tagger, corpus_of(test, "ner")).f1
