"""python -m benchmarks.systems NAME JOB MODEL INPUT: one run of one tagger, in a process of its own.

Each system imports its library only when it is used, so start-up time and memory are its own.
"""

import json
import os
import pickle
import sys
import time
from collections import Counter
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from benchmarks.alone import hide_optional_libraries, spacy_alone
from scripts.corpora import spacy_model

Sentences = list[list[str]]


class Opened(NamedTuple):
    tag: Callable[[list[str]], list[str]]
    tag_many: Callable[[Sentences], Sentences]


class System(NamedTuple):
    open: Callable[[Path], Opened]
    train: Callable[[Sentences, Sentences, Path], None] | None = None  # None: it comes trained
    open_for_scores: Callable[[Path], Opened] | None = None  # if a slower set-up scores higher


def _one_by_one(tag: Callable[[list[str]], list[str]]) -> Opened:
    return Opened(tag, lambda sentences: list(map(tag, sentences)))


def _train_fasttag(
    kind: str, words: Sentences, labels: Sentences, model: Path, **options: Any
) -> None:
    import fasttag

    corpus = fasttag.Corpus.from_sentences(words, labels)
    getattr(fasttag, kind)(**options).fit(corpus, threads=1).save(model)


def _open_fasttag(model: Path | str) -> Opened:
    import fasttag

    tagger = fasttag.load(model)
    return Opened(tagger.tag, partial(tagger.tag_many, threads=1))


def _train_crfsuite(words: Sentences, labels: Sentences, model: Path) -> None:
    from benchmarks import crfsuite

    crfsuite.train(words, labels, model)


def _open_crfsuite(model: Path) -> Opened:
    from benchmarks import crfsuite

    return _one_by_one(crfsuite.opened(model))


def _train_nltk(kind: str, words: Sentences, labels: Sentences, model: Path) -> None:
    import nltk

    pairs = [list(zip(*each, strict=True)) for each in zip(words, labels, strict=True)]
    if kind == "perceptron":
        tagger = nltk.PerceptronTagger(load=False)
        tagger.train(pairs)
    else:
        ((commonest, _),) = Counter(label for each in labels for label in each).most_common(1)
        tagger = nltk.UnigramTagger(pairs, backoff=nltk.DefaultTagger(commonest))
    model.write_bytes(pickle.dumps(tagger))


def _open_nltk(model: Path) -> Opened:
    hide_optional_libraries()
    tagger = pickle.loads(model.read_bytes())
    return _one_by_one(lambda words: [label for _, label in tagger.tag(words)])


def _train_rustling(words: Sentences, labels: Sentences, model: Path) -> None:
    from rustling.perceptron_pos_tagger import AveragedPerceptron

    tagger = AveragedPerceptron(random_seed=0)
    tagger.fit(words, labels)
    tagger.save(str(model))


def _open_rustling(model: Path) -> Opened:
    from rustling.perceptron_pos_tagger import AveragedPerceptron

    tagger = AveragedPerceptron()
    tagger.load(str(model))
    return Opened(lambda words: tagger.predict([words])[0], tagger.predict)


def _open_udpipe(model: Path) -> Opened:
    from ufal import udpipe

    tagger = udpipe.Model.load(str(model))

    def tag(words: list[str]) -> list[str]:
        sentence = udpipe.Sentence()
        for word in words:
            sentence.addWord(word)
        tagger.tag(sentence, udpipe.Model.DEFAULT)
        return [word.upostag for word in sentence.words[1:]]

    return _one_by_one(tag)


def _open_spacy(_: Path, exclude: tuple[str, ...] = ("parser", "lemmatizer", "ner")) -> Opened:
    spacy = spacy_alone()
    from spacy.tokens import Doc

    nlp = spacy.load(spacy_model(), exclude=exclude)

    def tag_many(sentences: Sentences) -> Sentences:
        documents = nlp.pipe(Doc(nlp.vocab, words=words) for words in sentences)
        return [[token.pos_ for token in document] for document in documents]

    return Opened(lambda words: [x.pos_ for x in nlp(Doc(nlp.vocab, words=words))], tag_many)


SYSTEMS = {
    "fasttag en-upos": System(lambda _: _open_fasttag("en-upos")),
    "fasttag CRF": System(_open_fasttag, partial(_train_fasttag, "CRF")),
    "fasttag hidden layer": System(_open_fasttag, partial(_train_fasttag, "CRF", hidden=64)),
    "fasttag HMM": System(_open_fasttag, partial(_train_fasttag, "HMM")),
    "fasttag baseline": System(_open_fasttag, partial(_train_fasttag, "Baseline")),
    "python-crfsuite": System(_open_crfsuite, _train_crfsuite),
    "UDPipe 1": System(_open_udpipe),
    # Some of spaCy's rules for UPOS read the parse.
    "spaCy small": System(_open_spacy, open_for_scores=partial(_open_spacy, exclude=("ner",))),
    "NLTK perceptron": System(_open_nltk, partial(_train_nltk, "perceptron")),
    "NLTK unigram": System(_open_nltk, partial(_train_nltk, "unigram")),
    "Rustling": System(_open_rustling, _train_rustling),
}


def _seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def _result(system: System, job: str, model: Path, given: Any) -> object:
    if job == "train":
        assert system.train
        system.train([["a", "b"]] * 2, [["A", "B"]] * 2, model)  # imports the library
        return _seconds(partial(system.train, *given, model))
    if job == "labels":
        return (system.open_for_scores or system.open)(model).tag_many(given)
    tagger = system.open(model)
    tagger.tag(["Hello", "."])
    if job == "calls":
        return _seconds(lambda: list(map(tagger.tag, given)))
    return _seconds(partial(tagger.tag_many, given)) if job == "bulk" else None


if __name__ == "__main__":
    for variable in ("RAYON_NUM_THREADS", "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"):
        os.environ[variable] = "1"
    name, job, model, path = sys.argv[1:]
    given = json.loads(Path(path).read_bytes())
    print(json.dumps(_result(SYSTEMS[name], job, Path(model), given)))
