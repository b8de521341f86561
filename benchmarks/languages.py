"""The language packages, and the German one compared with spaCy's small model."""

import gzip
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import islice
from pathlib import Path

import spacy
from udtools import udeval

import fasttag
from benchmarks.measure import SLOW_RUNS, fresh_times_of, unpacked
from benchmarks.rows import USUAL_HEADINGS, Headings, Row, percent, rate, rate_row, score_row
from fasttag.formats.base import Request
from fasttag.reading.treebanks import read_treebank
from scripts.corpora import CORPORA, spacy_model
from scripts.languages import scores
from scripts.languages.descriptions import LANGUAGES, Language

PAGE = "docs/languages.md"
PEERS = ["spacy", "udtools"]
_GERMAN = LANGUAGES["de"]
_PARAGRAPHS = 4000
Work = Callable[[], object]


def _paragraphs(language: Language) -> list[str]:
    with gzip.open(CORPORA / "text" / f"{language.code}.txt.gz", "rt", encoding="utf-8") as file:
        return list(islice(filter(str.strip, file), _PARAGRAPHS))


def _spacy(**options: list[str]) -> spacy.Language:
    return spacy.load(spacy_model(family="de_core_news"), **options)


def _own_work(language: Language, texts: list[str]) -> Work:
    pipeline = fasttag.load(scores.model_file(language))
    fields = ["upos", *pipeline.morphology.fills, "entities"]
    return lambda: [x.entities for x in pipeline.pipe(texts, fields=fields, threads=1)]


def _spacy_work(texts: list[str]) -> Work:
    nlp = _spacy(exclude=["parser"])
    return lambda: [x.ents for x in nlp.pipe(texts)]


def _speed_beside_spacy() -> Row:
    texts = _paragraphs(_GERMAN)
    sides = partial(_own_work, _GERMAN, texts), partial(_spacy_work, texts)
    times = fresh_times_of(*sides, runs=SLOW_RUNS)
    what = "German, raw text to all fields, characters"
    return rate_row(what, sum(map(len, texts)), *times, "spaCy")


def _speed(language: Language) -> str:
    texts = _paragraphs(language)
    (times,) = fresh_times_of(partial(_own_work, language, texts))
    return rate(sum(map(len, texts)), times)


def _spacy_on_treebank(nlp: spacy.Language, folder: Path) -> dict[str, float]:
    gold, found = unpacked(_GERMAN.treebank, "test", folder), folder / "spacy.conllu"
    with open(found, "w", encoding="utf-8") as file:
        for document in nlp.pipe(read_treebank(gold, Request()).paragraphs()):
            for sentence in document.sents:
                for k, x in enumerate((x for x in sentence if not x.is_space), 1):
                    # Its lemma of a punctuation mark is "--", where the treebank has the mark.
                    lemma = x.text if x.lemma_ == "--" else x.lemma_
                    tree = "0\troot" if k == 1 else "1\tdep"
                    print(k, x.text, lemma, x.pos_, "_", "_", tree, "_", "_", sep="\t", file=file)
                print(file=file)
    files = (udeval.load_conllu_file(str(path)) for path in (gold, found))
    return {name: score.f1 for name, score in udeval.evaluate(*files).items()}


def _scores_beside_spacy(folder: Path) -> Iterator[Row]:
    pipeline, nlp = fasttag.load(scores.model_file(_GERMAN)), _spacy()
    ours, theirs = scores.on_treebank(pipeline, _GERMAN, "test"), _spacy_on_treebank(nlp, folder)
    for metric in ("Sentences", "Words", "UPOS", "Lemmas"):
        yield score_row(f"German, {metric} F1", ours[metric], theirs[metric], "spaCy")
    truth = scores.entity_texts(_GERMAN, "test")
    spans = (
        [(x.start_char, x.end_char, x.label_) for x in document.ents if x.label_ != "MISC"]
        for document in nlp.pipe(x.text for x in truth)
    )
    own = scores.on_entities(pipeline, _GERMAN, "test")
    yield score_row("German, entity F1", own, scores.span_f1(truth, spans), "spaCy")


def rows(folder: Path) -> Iterator[Sequence[str]]:
    # Timed first, since a forked run would pay for collecting what the scoring leaves in memory.
    beside_spacy = _speed_beside_spacy()
    speeds = list(map(_speed, LANGUAGES.values()))
    yield Headings(["Pipeline", "UPOS", "Lemmas", "Entities", "Size", "Characters"])
    for language, speed in zip(LANGUAGES.values(), speeds, strict=True):
        path = scores.model_file(language)
        pipeline = fasttag.load(path)
        own = scores.on_treebank(pipeline, language, "test")
        figures = own["UPOS"], own["Lemmas"], scores.on_entities(pipeline, language, "test")
        size = f"{path.stat().st_size / 1e6:.1f} MB"
        yield [f"`{language.code}`", *map(percent, figures), size, speed]
    yield USUAL_HEADINGS
    yield from _scores_beside_spacy(folder)
    yield beside_spacy
