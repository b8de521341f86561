"""The bundled English models compared with spaCy's small one."""

import gzip
import re
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import islice
from pathlib import Path

import spacy
from spacy.tokens import Doc

import fasttag
from benchmarks.measure import SLOW_RUNS, fresh_times_of
from benchmarks.rows import Row, rate_row, score_row, time_row
from benchmarks.tagging import Sentences
from fasttag.corpus import batch_of
from fasttag.teaching.sentences import corpus_of
from scripts.corpora import CORPORA, corpus_file, spacy_model
from scripts.english import gold
from scripts.english.conventions import in_three_types
from scripts.english.scores import scored_sets

PAGE = "docs/english.md"
PEERS = ["spacy"]
_TASK_NAMES = {"upos": "UPOS", "xpos": "XPOS", "ner": "Entities"}
_PARAGRAPHS = 1000


def _spacy() -> spacy.Language:
    return spacy.load(spacy_model(), exclude=["parser", "lemmatizer"])


def _spacy_documents(nlp: spacy.Language, sentences: Sentences) -> Iterable[Doc]:
    return nlp.pipe(Doc(nlp.vocab, words=words) for words in sentences)


def by_spacy(nlp: spacy.Language, task: str, sentences: Sentences) -> Sentences:
    documents = _spacy_documents(nlp, sentences)
    if task != "ner":
        return [[x.pos_ if task == "upos" else x.tag_ for x in each] for each in documents]
    labels = [[f"{x.ent_iob_}-{x.ent_type_}".rstrip("-") for x in each] for each in documents]
    return in_three_types(batch_of(fasttag.Corpus.from_sentences(sentences, labels))).label_lists()


def _by_fasttag(task: str, sentences: Sentences) -> Sentences:
    return fasttag.load(f"en-{task}").tag_many(sentences)


def _scores() -> Iterator[Row]:
    # Some of spaCy's rules for UPOS read the parse, so it keeps its parser for that score.
    whole = spacy.load(spacy_model())
    quick = _spacy()
    for each in scored_sets("test"):
        if each.task == "upos" and "lower case" not in each.name:
            continue  # the overview has these
        peer = each.score(partial(by_spacy, whole if each.task == "upos" else quick))
        what = f"{_TASK_NAMES[each.task]}, {each.name}"
        yield score_row(what, each.score(_by_fasttag), peer, "spaCy")


def _adapting() -> Row:
    sentences = gold.entities("sec-filings", "all")
    few, rest = (corpus_of(x, "ner") for x in (sentences[:200], sentences[200:]))
    adapted = fasttag.CRF().fit(few, start=fasttag.load("en-ner"))
    scores = (fasttag.evaluate(x, rest).f1 for x in (adapted, fasttag.CRF().fit(few)))
    return score_row("Entities in contracts, adapted with 200 sentences", *scores, "those alone")


def _raw_text() -> Row:
    with gzip.open(CORPORA / "en-text/wikipedia-long.txt.gz", "rt", encoding="utf-8") as file:
        texts = list(islice(filter(str.strip, file), _PARAGRAPHS))

    def ours() -> Callable[[], object]:
        english = fasttag.load("en")
        return lambda: [x.entities for x in english.pipe(texts, threads=1)]

    def theirs() -> Callable[[], object]:
        nlp = _spacy()
        return lambda: [x.ents for x in nlp.pipe(texts)]

    times = fresh_times_of(ours, theirs, runs=SLOW_RUNS)
    return rate_row(
        "Tags and entities from raw text, characters", sum(map(len, texts)), *times, "spaCy"
    )


def _one_call() -> Row:
    file = gzip.decompress(corpus_file("ewt", "test").read_bytes()).decode()
    first, *texts = dict.fromkeys(re.findall("(?m)^# text = (.*)", file))

    def calls(call: Callable[[str], object]) -> Callable[[], object]:
        call(first)
        return lambda: list(map(call, texts))

    def ours() -> Callable[[], object]:
        english = fasttag.load("en")
        return calls(lambda text: ((document := english(text)).tokens, document.entities))

    times = fresh_times_of(ours, lambda: calls(_spacy()), runs=SLOW_RUNS)
    each = ([1e6 * seconds / len(texts) for seconds in side] for side in times)
    return time_row("The same for one sentence of EWT a call", *each, "spaCy", "µs")


def rows(folder: Path) -> Iterator[Row]:
    # Timed first, since a forked run would pay for collecting what the scoring leaves in memory.
    timed = [_raw_text(), _one_call()]
    yield from _scores()
    yield _adapting()
    yield from timed
