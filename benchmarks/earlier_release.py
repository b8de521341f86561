"""python -m benchmarks.earlier_release PYTHON [JOB...]: compares with the fasttag that PYTHON imports.

Every run is a new process. The two sides take turns, and each gets the median of its runs.
"""

import statistics
import subprocess
import sys
import tempfile

from scripts.corpora import corpus_file

_RUNS = 5
_PRELUDE = f"""
import time, fasttag
from fasttag import *
ewt, brown, daily, entities = {[str(corpus_file(x, "train")) for x in ("ewt", "brown", "pd98", "uner-ewt")]}
rules = Recognizer.from_rules(lists={{"PER": ["John Smith"], "LOC": ["New York"]}}, ready=["DATE"])
"""
_WORDS, _TAG = "words = read(brown).words()", "model.tag_many(words, threads=1)"
_LINES = "lines = list(map(''.join, read(daily).words()))"
_SENTENCES = "texts = list(map(' '.join, read(brown).words())); model = load('en')"
_PARAGRAPHS = f"{_SENTENCES}; texts = [' '.join(texts[k : k + 8]) for k in range(0, len(texts), 8)]"
_WEB_TEXT = r"""
import gzip, re
parts = gzip.open(ewt, 'rt', encoding='utf-8').read().split('# newpar')
texts = [' '.join(re.findall('# text = (.*)', part)) for part in parts]
model = load('en')
"""
_ENTITIES = "for x in model.pipe(texts, threads=1): x.entities"
# What to prepare, and what to time.
JOBS = {
    "tag_many, en-upos": (f"{_WORDS}; model = load('en-upos')", _TAG),
    "tag_many, hidden 64 against en-upos": (
        f"{_WORDS}; model = load('hidden' if hasattr(CRF, 'hidden') else 'en-upos')",
        _TAG,
    ),
    "tag_many, the earlier en-upos on both sides": (f"{_WORDS}; model = load('earlier')", _TAG),
    "tag_many, en-upos, two threads": (
        f"{_WORDS}; model = load('en-upos')",
        "model.tag_many(words, threads=2)",
    ),
    "tag, a sentence a call": (f"{_WORDS}; model = load('en-upos')", "list(map(model.tag, words))"),
    "tag_many, HMM": (f"{_WORDS}; model = HMM().fit(read(ewt))", _TAG),
    "tag_many, Brill": (f"{_WORDS}; model = Brill(max_rules=200).fit(read(ewt))", _TAG),
    "tag_many, recognizer": (f"{_WORDS}; model = rules", _TAG),
    "entities_many, en-ner": (
        f"{_WORDS}; model = load('en-ner')",
        "model.entities_many(words, threads=1)",
    ),
    "pipe, en": (_SENTENCES, "for x in model.pipe(texts, threads=1): pass"),
    "pipe, en, entities": (_SENTENCES, _ENTITIES),
    "pipe, en, entities of paragraphs": (_PARAGRAPHS, _ENTITIES),
    "pipe, en, entities of EWT's paragraphs": (_WEB_TEXT, _ENTITIES),
    "pipe, en, tokens": (_SENTENCES, "for x in model.pipe(texts, threads=1): x.tokens"),
    "en(text).entities, EWT's test sentences": (
        f"import gzip, re; model = load('en'); model('A first call.').entities\n"
        f"texts = re.findall('# text = (.*)', gzip.open({str(corpus_file('ewt', 'test'))!r}, 'rt').read())",
        "for text in texts: model(text).entities",
    ),
    "load en and tag a sentence": ("", "load('en')('Dr. Li flew to Chicago.').entities"),
    "cut_many, zh-seg": (f"{_LINES}; model = load('zh-seg')", "model.cut_many(lines, threads=1)"),
    "read and train a CRF": ("", "CRF().fit(read(ewt), threads=1)"),
    "read and train an entity CRF": ("", "CRF(epochs=10).fit(read(entities), threads=1)"),
    "read and train an HMM": ("", "HMM().fit(read(brown))"),
}


def seconds(python: str, setup: str, work: str, folder: str) -> float:
    code = f"{_PRELUDE}{setup}\nstart = time.perf_counter()\n{work}\nprint(time.perf_counter() - start)"
    return float(subprocess.check_output([python, "-c", code], cwd=folder))


if __name__ == "__main__":
    # A new folder keeps the other Python from importing this checkout.
    with tempfile.TemporaryDirectory() as empty:
        seconds(sys.executable, "", "CRF(hidden=64).fit(read(ewt)).save('hidden')", empty)
        seconds(sys.argv[1], "", "load('en-upos').save('earlier')", empty)
        for name in sys.argv[2:] or JOBS:
            job = JOBS[name]
            sides = sys.executable, sys.argv[1]
            turns = [[seconds(python, *job, empty) for python in sides] for _ in range(_RUNS)]
            ours, theirs = map(statistics.median, zip(*turns, strict=True))
            print(f"{name}: {ours:.3f} s against {theirs:.3f} s, {theirs / ours:.2f}×", flush=True)
