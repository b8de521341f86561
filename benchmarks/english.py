"""The bundled English models beside spaCy's small one."""

import gzip
import os
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import islice
from pathlib import Path

import spacy
from spacy.tokens import Doc

import fasttag
from benchmarks.measure import Row, limited, rate_row, score_row, time_row, timed
from benchmarks.tagging import Sentences, fresh_words, tag_many, whole_brown
from fasttag.loading import model_path
from scripts.corpora import CORPORA
from scripts.english import gold
from scripts.english.scores import scored_sets
from scripts.teaching.sentences import corpus_of

PAGE = "english.md"
PEERS = ["spacy"]
_TASK_NAMES = {"upos": "UPOS", "xpos": "XPOS", "ner": "Entities"}
_SPACY_TYPES = {"PERSON": "PER", "GPE": "LOC", "LOC": "LOC", "FAC": "LOC", "ORG": "ORG"}
_PARAGRAPHS = 10_000
_PEER_SHARE = 20  # spaCy is timed on this part of the text
_SPACY_MODEL = os.environ.get("FASTTAG_SPACY_MODEL", "en_core_web_sm")


def _spacy(*more_excluded: str) -> spacy.Language:
    return spacy.load(_SPACY_MODEL, exclude=["parser", "lemmatizer", *more_excluded])


def _spacy_documents(nlp: spacy.Language, sentences: Sentences) -> Iterable[Doc]:
    return nlp.pipe(Doc(nlp.vocab, words=words) for words in sentences)


def _spacy_entities(document: Doc) -> list[str]:
    labels = ["O"] * len(document)
    for span in document.ents:
        if kind := _SPACY_TYPES.get(span.label_):
            start = span.start + (span[0].lower_ == "the")
            end = span.end - (span[-1].lower_ in ("'s", "’s"))
            for k in range(start, end):
                labels[k] = f"{'I' if k > start else 'B'}-{kind}"
    return labels


def _by_spacy(nlp: spacy.Language, task: str, sentences: Sentences) -> Sentences:
    documents = _spacy_documents(nlp, sentences)
    if task == "ner":
        return list(map(_spacy_entities, documents))
    return [[x.pos_ if task == "upos" else x.tag_ for x in each] for each in documents]


def _by_fasttag(task: str, sentences: Sentences) -> Sentences:
    return fasttag.load(f"en-{task}").tag_many(sentences)


def _scores() -> Iterator[Row]:
    # Some of spaCy's rules for UPOS read the parse, so it keeps its parser for that score.
    whole = spacy.load(_SPACY_MODEL)
    quick = _spacy()
    for each in scored_sets("test"):
        peer = each.score(partial(_by_spacy, whole if each.task == "upos" else quick))
        what = f"{_TASK_NAMES[each.task]}, {each.name}"
        yield score_row(what, each.score(_by_fasttag), peer, "spaCy")


def _adapting() -> Row:
    sentences = gold.entities("sec-filings", "all")
    few, rest = (corpus_of(x, "ner") for x in (sentences[:200], sentences[200:]))
    adapted = fasttag.CRF().fit(few, start=fasttag.load("en-ner"))
    scores = (fasttag.evaluate(x, rest).f1 for x in (adapted, fasttag.CRF().fit(few)))
    return score_row("Entities in contracts, going on with 200 sentences", *scores, "those alone")


def _tagging() -> Row:
    words = fresh_words(whole_brown())
    ours = tag_many(model_path("en-upos"), words)[1]
    nlp, part = _spacy("ner"), words[::_PEER_SHARE]
    peer = limited(lambda: timed(lambda: _by_spacy(nlp, "upos", part), 3)[1])
    tokens = sum(map(len, words))
    peer *= tokens / sum(map(len, part))
    return rate_row("`en-upos`, `tag_many` on Brown's tokens", tokens, ours, peer, "spaCy")


def _raw_text() -> Row:
    with gzip.open(CORPORA / "en-text/wikipedia-long.txt.gz", "rt", encoding="utf-8") as file:
        texts = list(islice(filter(str.strip, file), _PARAGRAPHS))

    def run(english: fasttag.Pipeline) -> float:
        return timed(lambda: [x.entities for x in english.pipe(texts, threads=1)])[1]

    ours = min(run(fasttag.load("en")) for _ in range(3))
    nlp, part = _spacy(), texts[::_PEER_SHARE]
    peer = limited(lambda: timed(lambda: [x.ents for x in nlp.pipe(part)], 3)[1])
    characters = sum(map(len, texts))
    peer *= characters / sum(map(len, part))
    return rate_row("`en.pipe` with entities, characters", characters, ours, peer, "spaCy")


def _loading() -> Row:
    text = "Dr. Li flew to Chicago."
    ours = timed(lambda: fasttag.load("en")(text).entities, 3)[1]
    peer = timed(lambda: _spacy()(text).ents, 3)[1]
    return time_row("Loading `en` and tagging one sentence", ours, peer, "spaCy")


def rows(folder: Path) -> Iterator[Row]:
    yield from _scores()
    yield _adapting()
    yield _tagging()
    yield _raw_text()
    yield _loading()
