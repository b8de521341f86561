"""Saves and pickles a tiny model of every kind, with its output, for tests/old_models.

Run it for each new kind of model or format version, and with a release's number for the pickles
of that release. It leaves what was saved before as it is.
"""

import json
import os
import pickle
import sys
import tempfile
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import fasttag
from fasttag.compat import nltk, sklearn
from fasttag.files.model_file import FORMAT_VERSION
from scripts.corpora import ROOT
from tests.support.data import toy_corpus, write_toy_vectors
from tests.support.outputs import TEXT, TREEBANK_TEXT, output_of
from tests.support.treebanks import toy_treebank

_UNTRAINED = (
    "Baseline Brill CRF CRFSegmenter DecisionTree HMM LanguageModel MEMM Neural WordGraphSegmenter"
)


def tiny_models(vectors: Path) -> dict[str, Any]:
    text, template = toy_corpus(30), "U%lower[0,0]\nU%tags[1,0]%suffix[0,0,1]\nB%shape[0,0]\nB"
    names = {"N": "B-THING", "A": "B-KIND"}
    spans = fasttag.Corpus.from_sentences(
        text.words(), [[names.get(x, "O") for x in row] for row in text.labels()]
    )
    recognizer = fasttag.Recognizer.from_rules(lists={"THING": ["old dog"]}, ready=["MONEY"])
    rules = fasttag.ConstraintRules.from_rules('"fish": select V if -1 only D\n', lexicon=text)
    hmm, words = (
        fasttag.HMM().fit(text),
        fasttag.Corpus.from_sentences([["我们", "去", "北京"], ["北", "去"]] * 3),
    )
    segmenter = fasttag.CRFSegmenter(variants={"們": "们"}).fit(words)
    segmenter.add_word("old dog", tag="N")
    given = fasttag.Corpus.from_features(
        [[[x] for x in row] for row in text.words()], text.labels()
    )
    parted = [[f"{x}|Late={t > 2}" for t, x in enumerate(row)] for row in text.labels()]
    composite = fasttag.Corpus.from_sentences(text.words(), parted)
    readings = {"我们": {"wo men": 1.0}, "去": {"qu": 1.0}, "北京": {"bei jing": 1.0}}
    Path("toy.conllu").write_text(toy_treebank(25), encoding="utf-8")
    learned = fasttag.Pipeline.train("toy.conllu")
    return {
        "treebank-pipeline": learned,
        "learned-tokenizer": learned.tokenizer,
        "morphology": learned.morphology,
        "field": learned.taggers["upos"],
        "crf": fasttag.CRF(template=template).fit(text),
        "crf-entities": fasttag.CRF(recognizer=recognizer).fit(spans).pruned(60),
        "crf-given": fasttag.CRF().fit(given),
        "crf-sparse": fasttag.CRF(template="U%lower[0,0]\nB", order=2).fit(composite),
        "crf-hidden": fasttag.CRF(hidden=8, vectors=vectors).fit(spans),
        "crf-clusters": fasttag.CRF(template="U%cluster[0,0,3]\nB", vectors=vectors).fit(text),
        "tree": fasttag.DecisionTree(min_gain=5).fit(text),
        "neural": fasttag.Neural(template="U%lower[0,0]\nB", hidden=6).fit(text),
        "hmm": hmm,
        "hmm1": fasttag.HMM(order=1, add_k=0.1).fit(text),
        "memm": fasttag.MEMM(template="U%x[0,0]\nU%t[-2]%t[-1]").fit(text),
        "baseline": fasttag.Baseline().fit(text),
        "brill": fasttag.Brill().fit(text),
        "recognizer": recognizer,
        "constraints": rules,
        "guided": rules.guide(hmm),
        "ngrams": fasttag.LanguageModel().fit(text),
        "pinyin": fasttag.Pinyin(fasttag.LanguageModel().fit(words), readings),
        "word-graph": fasttag.WordGraphSegmenter().fit(words),
        "crf-segmenter": segmenter,
        "tokenizer": fasttag.Tokenizer(line_breaks=True),
        "pipeline": fasttag.Pipeline(
            tokenizer=segmenter, taggers={"toy": hmm}, entities=recognizer
        ),
    }


def tiny_results(models: dict[str, Any]) -> dict[str, Any]:
    """What can be pickled but not saved: documents, corpora, wrappers and untrained models."""
    text = toy_corpus(3)
    features = [[[word] for word in row] for row in text.words()]
    english = "Ada flew to Oslo. She paid $5."
    with_probabilities = fasttag.Pipeline(entities=models["crf-entities"], probabilities=True)
    pipelines = {
        "segmented": (models["pipeline"], TEXT),
        "treebank": (models["treebank-pipeline"], TREEBANK_TEXT),
        "english": (fasttag.load("en"), english),
        "probabilities": (with_probabilities, "the old dog likes a green cat."),
        "plain": (fasttag.Pipeline(), english),
    }
    results: dict[str, Any] = {}
    for name, (pipeline, own_text) in pipelines.items():
        results[f"document-{name}"] = pipeline(own_text)
        results[f"document-{name}-piped"] = list(pipeline.pipe(["Before.", own_text, "After."]))[1]
    was_read = list(fasttag.load("en").pipe(["Before.", english]))[1]
    output_of(was_read)  # it now keeps its tokens and entities
    evaluation = fasttag.evaluate(models["crf"], text)
    results |= {
        "document-read": was_read,
        "tokens": was_read.tokens,
        "corpus": text,
        "corpus-given": fasttag.Corpus.from_features(features, text.labels()),
        "nltk": nltk.Tagger(models["hmm"]),
        "sklearn": sklearn.CRF(max_iterations=5).fit(features, text.labels()),
        "values": [
            fasttag.Beam(width=2),
            fasttag.Progress(1.0, 2, None, None),
            fasttag.detect_encoding(b"plain"),
            fasttag.ambiguity(text),
            fasttag.score_spans([["B-X"]], [["B-X"]]),
            fasttag.explain(models["baseline"], ["dog"]),
            fasttag.NoPathError(1),
            models["ngrams"].evaluate(text),
            evaluation,
            *was_read.entities,
        ],
    }
    for name in _UNTRAINED.split():
        results[f"untrained-{name}"] = getattr(fasttag, name)()
    return results


def keep(things: dict[str, Any], folder_name: str, write: Callable[[Any, Path], object]) -> None:
    """`write` takes a thing, and its path without a suffix."""
    folder = ROOT / "tests" / "old_models" / folder_name
    folder.mkdir(exist_ok=True)
    listing = folder / "expected.json"
    expected = json.loads(listing.read_text(encoding="utf-8")) if listing.exists() else {}
    for name, thing in things.items():
        if name not in expected:
            write(thing, folder / name)
            if name.startswith("untrained"):
                thing.fit(toy_corpus(30))
            expected[name] = output_of(thing)
    lines = (f'"{name}": {json.dumps(x, ensure_ascii=False)}' for name, x in expected.items())
    listing.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")


def write_model(model: Any, path: Path) -> None:
    model.save(path.with_suffix(".ftag"))


def write_pickle(thing: Any, path: Path) -> None:
    path.with_suffix(".pickle").write_bytes(pickle.dumps(thing))


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    with tempfile.TemporaryDirectory() as temporary:
        os.chdir(temporary)  # a model keeps the name of its vector file
        models = tiny_models(write_toy_vectors(Path("toy.vec")))
        keep(models, f"version-{FORMAT_VERSION}", write_model)
        for release in sys.argv[1:]:
            keep(models | tiny_results(models), f"pickles-{release}", write_pickle)
        os.chdir(ROOT)
