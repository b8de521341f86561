"""Saves a tiny model of every kind, with its output, for tests/old_models.

Run it for each new kind of model or format version. It leaves what was saved before as it is.
"""

import json
import os
import tempfile
import warnings
from pathlib import Path
from typing import Any

import fasttag
from fasttag.files.model_file import FORMAT_VERSION
from scripts.corpora import ROOT
from tests.support.data import toy_corpus, write_toy_vectors
from tests.support.outputs import output_of
from tests.support.treebanks import toy_treebank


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


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    folder = ROOT / "tests" / "old_models" / f"version-{FORMAT_VERSION}"
    folder.mkdir(exist_ok=True)
    listing = folder / "expected.json"
    expected = json.loads(listing.read_text(encoding="utf-8")) if listing.exists() else {}
    with tempfile.TemporaryDirectory() as temporary:
        os.chdir(temporary)  # a model keeps the name of its vector file
        models = tiny_models(write_toy_vectors(Path("toy.vec")))
        os.chdir(ROOT)
    for name, model in models.items():
        if name not in expected:
            model.save(folder / f"{name}.ftag")
            expected[name] = output_of(model)
    lines = (f'"{name}": {json.dumps(x, ensure_ascii=False)}' for name, x in expected.items())
    listing.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")
