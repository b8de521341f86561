"""en-ner18, the noun chunks and the document stage, compared with spaCy's models."""

import gzip
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import islice
from pathlib import Path

import numpy as np
import spacy
from spacy.tokens import Doc

import fasttag
from benchmarks.corpus_jobs import write_records
from benchmarks.english import by_spacy
from benchmarks.measure import FASTTAG, fresh_times_of, seconds_in, usages_of
from benchmarks.rows import Row, percent, rate_row, score_row, time_row
from fasttag.corpus import batch_of
from fasttag.files.saved import model_of
from fasttag.pipeline.annotations import ENTITIES
from fasttag.pipeline.arguments import frozen
from fasttag.teaching.sentences import corpus_of
from fasttag.teaching.students import score
from scripts.corpora import WORK, corpus_file, spacy_model
from scripts.english import gold, pool
from scripts.english.noun_phrases import TASK, noun_phrases
from scripts.english.scores import scored_sets, three_types_by
from scripts.english.spacy_teachers import SpacyTeacher

PAGE = "docs/english.md"
PEERS = ["spacy"]
_SENTENCES_PER_DOCUMENT = 100
_LITBANK_DEV_SENTENCES = 4000
_BULK_PARAGRAPHS = 30_000
_MEGABYTES = 30


def _agreement() -> Iterator[Row]:
    text = pool.held_out("test")
    truth, small, large = (
        SpacyTeacher(size, WORK / f"held-out-{size}", is_exact=True).label(text)
        for size in ("trf", "sm", "lg")
    )
    ours = score(model_of(fasttag.load("en-ner18")).tagged(text.batch).gold(), truth)
    peers = (
        f"small {percent(score(small.gold(), truth))}; large {percent(score(large.gold(), truth))}"
    )
    yield Row("Eighteen types: agreement with spaCy's transformer", percent(ours), f"spaCy {peers}")


def _three_types() -> Iterator[Row]:
    ours, nlp = three_types_by(fasttag.load("en-ner18")), spacy.load(spacy_model(), enable=["ner"])
    for each in scored_sets("test"):
        if each.task == "ner" and each.name in ("EWT", "EWT in title case", "politics (CrossNER)"):
            scores = each.score(ours), each.score(partial(by_spacy, nlp))
            yield score_row(f"Three of them, {each.name}", *scores, "spaCy small")


def _noun_chunks() -> Row:
    truth, nlp = corpus_of(noun_phrases("ewt", "test"), TASK), spacy.load(spacy_model())
    labels = []
    for document in nlp.pipe(Doc(nlp.vocab, words=words) for words in truth.words()):
        labels.append(["O"] * len(document))
        for chunk in document.noun_chunks:
            labels[-1][chunk.start : chunk.end] = ["B-NP"] + ["I-NP"] * (len(chunk) - 1)
    theirs = fasttag.score_spans(truth.labels(), labels).f1
    ours = fasttag.evaluate(fasttag.load("en-chunks"), truth).f1
    return score_row("Noun chunks, EWT", ours, theirs, "spaCy small")


def _documents() -> Iterator[Row]:
    english = fasttag.load("en")
    for name, sentences in {
        "LitBank": gold.entities("litbank", "all")[_LITBANK_DEV_SENTENCES:],
        "Re-DocRED": gold.entities("redocred", "test"),
    }.items():
        truth = batch_of(corpus_of(sentences, "ner"))
        documents = np.arange(len(truth), dtype=np.int32) // _SENTENCES_PER_DOCUMENT
        words = replace(truth, documents=documents, labels=None)
        pipelines = (frozen(replace(english, whole_documents=x)) for x in (True, False))
        scores = (score(x.annotate_tokens(words)[ENTITIES].labels, truth) for x in pipelines)
        yield score_row(f"Entities of `en` in whole documents, {name}", *scores, "in sentences")


def _document_speed(folder: Path) -> Row:
    source, commands = write_records(folder / "in.jsonl", _MEGABYTES), []
    for is_on in (True, False):
        replace(fasttag.load("en"), whole_documents=is_on).save(model := folder / f"{is_on}.ftag")
        commands.append([*FASTTAG, "tag", source, "-q", "-m", model, "--fields", "entities", "-j1"])
    times = map(seconds_in, usages_of(*commands))
    return time_row(f"Their time for {_MEGABYTES} MB of JSON Lines", *times, "in sentences")


def _speed() -> Row:
    with gzip.open(corpus_file("en-text", "wikipedia-long"), "rt", encoding="utf-8") as file:
        texts = list(islice(filter(str.strip, file), _BULK_PARAGRAPHS))
    batch = pool.of_paragraphs(texts).batch
    sentences = batch.word_lists()

    def tagging(name: str) -> Callable[[], object]:
        return partial(fasttag.load(name).tag_many, sentences, threads=1)

    times = fresh_times_of(partial(tagging, "en-ner18"), partial(tagging, "en-ner"))
    return rate_row("`en-ner18` on lists, tokens", batch.token_count, *times, "`en-ner`")


def rows(folder: Path) -> Iterator[Row]:
    yield _speed()  # first, since it forks
    yield from _agreement()
    yield from _three_types()
    yield _noun_chunks()
    yield from _documents()
    yield _document_speed(folder)
