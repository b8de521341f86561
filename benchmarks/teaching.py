"""Users' own types: through a teacher, and from a bundled model."""

import gzip
import warnings
from collections.abc import Iterator
from itertools import takewhile
from pathlib import Path

import numpy as np

import fasttag
from benchmarks.rows import Row, score_row
from fasttag.corpus import batch_of
from fasttag.formats.base import Request
from fasttag.teaching.job import TeachJob
from fasttag.teaching.outcome import Outcome
from fasttag.teaching.sentences import corpus_of
from scripts.corpora import CORPORA, ROOT, corpus_file
from scripts.english import gold

PAGE = "docs/teaching.md"
PEERS = ["torch", "transformers", "onnxruntime"]
_FOLDER = ROOT / "build" / "teaching"  # a second run takes the teachers' answers from here
_FEW = 300
_TEACHER, _WORDS = "dslim/bert-base-NER", 1_000_000
_OLD_TYPES = {"PER", "LOC", "ORG"}
Sentences = list[list[str]]


def _read(name: str, part: str) -> fasttag.Corpus:
    """Without further columns."""
    folder = name if name == "conll2002-es" else f"own-types/{name}"
    batch = batch_of(fasttag.read(corpus_file(folder, part)))
    return fasttag.Corpus.from_sentences(batch.word_lists(), batch.label_lists())


def _few_and_rest(name: str) -> tuple[fasttag.Corpus, Sentences]:
    corpus = _read(name, "train")
    words, labels = corpus.words(), corpus.labels()
    chosen = np.unique(np.arange(_FEW) * len(words) // _FEW).tolist()
    few = fasttag.Corpus.from_sentences([words[k] for k in chosen], [labels[k] for k in chosen])
    return few, [words[k] for k in np.delete(np.arange(len(words)), chosen)]


def _f1(tagger: fasttag.CRF, test: fasttag.Corpus) -> float:
    """Only the types that the test set has count."""
    types = {label[2:] for labels in test.labels() for label in labels}
    found = [[x if x[2:] in types else "O" for x in y] for y in tagger.tag_many(test.words())]
    return fasttag.score_spans(test.labels(), found).f1


def _taught(texts: object, test: fasttag.Corpus, **given: object) -> Outcome:
    """The test set is given only so that the teacher is scored."""
    usual = dict.fromkeys(["teacher", "labels", "encoder", "minutes", "tokens", "threads"])
    job = TeachJob(dev=batch_of(test), request=Request(), html=False, say=print, **usual | given)
    return job.run(texts, _FOLDER)


def _speed_row(what: str, outcome: Outcome) -> Row:
    teacher, student = outcome.speeds
    cells = (
        f"{student / 1e6:.1f} M/s",
        f"its teacher {teacher:,.0f}/s",
        f"{student / teacher:,.0f}×",
    )
    return Row(f"{what}, tokens", *cells)


def _from_labels(name: str) -> Iterator[Row]:
    (few, rest), test = _few_and_rest(name), _read(name, "test")
    outcome = _taught(rest, test, labels=batch_of(few))
    own = _f1(outcome.tagger, test)
    theirs = fasttag.score_spans(test.labels(), outcome.dev_by_teacher.label_lists()).f1
    yield score_row(f"`--labels`, {name}", own, theirs, "its teacher")
    yield score_row("The same", own, _f1(fasttag.CRF().fit(few), test), "plain training")
    yield _speed_row("Its speed", outcome)


def wikipedia(words: int) -> list[str]:
    with gzip.open(CORPORA / "en-text/wikipedia-short.txt.gz", "rt", encoding="utf-8") as file:
        paragraphs = list(filter(None, map(str.strip, file)))
    totals = np.cumsum([len(paragraph.split()) for paragraph in paragraphs])
    return [x for x, _ in takewhile(lambda x: x[1] <= words, zip(paragraphs, totals, strict=True))]


def politics() -> fasttag.Corpus:
    """Its test set, with three types."""
    sentences = gold.entities("crossner", "politics")[-len(_read("crossner-politics", "test")) :]
    return corpus_of(sentences, "ner")


def _from_model() -> Iterator[Row]:
    test = politics()
    outcome = _taught(wikipedia(_WORDS), test, teacher=_TEACHER)
    labels = outcome.dev_by_teacher.label_lists()
    found = [[x if x[2:] in _OLD_TYPES else "O" for x in each] for each in labels]
    theirs = fasttag.score_spans(test.labels(), found).f1
    what = f"`--teacher {_TEACHER}`, crossner-politics"
    yield score_row(what, _f1(outcome.tagger, test), theirs, "its teacher")
    yield _speed_row("Its speed", outcome)


def _from_function() -> Iterator[Row]:
    train, test = _read("ncbi-disease", "train"), _read("ncbi-disease", "test")
    entities = {}
    for words, labels in zip(train.words(), train.labels(), strict=True):
        firsts = [k for k, label in enumerate(labels) if label[0] == "B"]
        ends = [next(k for k in range(x + 1, 999) if [*labels, "O"][k][0] != "I") for x in firsts]
        names = (" ".join(words[first:end]) for first, end in zip(firsts, ends, strict=True))
        entities[" ".join(words)] = [{"type": "Disease", "text": name} for name in names]
    student = fasttag.teach(train, teacher=lambda texts: map(entities.get, texts), quiet=True)
    plain = _f1(fasttag.CRF().fit(train), test)
    yield score_row("A function, ncbi-disease", _f1(student, test), plain, "training on the file")


def _from_bundled_model() -> Iterator[Row]:
    english = fasttag.load("en-ner")
    for name in ("ncbi-disease", "crossner-politics", "snips-restaurant"):
        few, test = _few_and_rest(name)[0], _read(name, "test")
        scores = (_f1(fasttag.CRF().fit(few, start=start), test) for start in (english, None))
        yield score_row(f"`--start en-ner`, {name}", *scores, "a new model")
    few, test = _few_and_rest("ncbi-disease")[0], _read("ncbi-disease", "test")
    both = fasttag.CRF().fit(few, start=english, add_types=True)
    new = _f1(fasttag.CRF().fit(few), test)
    yield score_row("`--add-types`, ncbi-disease", _f1(both, test), new, "a new model")
    web = fasttag.read(corpus_file("uner-ewt", "test"))
    yield score_row("Its old types, uner-ewt", _f1(both, web), _f1(english, web), "`en-ner`")


def rows(folder: Path) -> Iterator[Row]:
    warnings.simplefilter("ignore")
    for name in ("ncbi-disease", "conll2002-es"):
        yield from _from_labels(name)
    yield from _from_model()
    yield from _from_function()
    yield from _from_bundled_model()
