"""One short text a call, the whole process, and the seqeval drop-in, each compared with its peer."""

import gzip
import pickle
import re
import sys
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import rjieba
from nltk.tag.tnt import TnT
from seqeval import metrics as peer_metrics
from seqeval.scheme import IOB2

import fasttag
from benchmarks import crfsuite
from benchmarks.brill import nltk_brill
from benchmarks.measure import FASTTAG, fresh_times_of, seconds_in, times_of, usages_of
from benchmarks.rows import Row, time_row
from benchmarks.tagging import Sentences, as_pairs, read, whole_brown
from fasttag.compat import seqeval
from scripts.corpora import corpus_file

PEERS = ["rjieba", "jieba", "python-crfsuite", "nltk", "seqeval"]
_LONGEST_SENTENCE = 15  # tokens
_PROCESS_RUNS = 15
Call = Callable[[Any], Any]


def _call_row(what: str, inputs: Sequence[Any], ours: Call, theirs: Call, peer: str) -> Row:
    """Each run is a new process, which has met none of the inputs but the first."""

    def prepare(call: Call) -> Callable[[], None]:
        first, *others = pickle.loads(pickle.dumps(inputs))
        call(first)

        def work() -> None:
            for each in others:
                call(each)

        return work

    times = fresh_times_of(partial(prepare, ours), partial(prepare, theirs))
    each_call = ([1e6 * seconds / (len(inputs) - 1) for seconds in side] for side in times)
    return time_row(f"{what}, {len(inputs):,} calls", *each_call, peer, "µs")


def _short(sentences: Sentences) -> Sentences:
    return [list(x) for x in dict.fromkeys(map(tuple, sentences)) if len(x) <= _LONGEST_SENTENCE]


def _tagger_rows(folder: Path) -> Iterator[Row]:
    train = read("ewt", "train", "upos")
    words, labels = train.words(), train.labels()
    short = _short((read("ewt", "test", "upos") + read("ewt", "dev", "upos")).words())

    crfsuite.train(words, labels, folder / "peer", algorithm="ap")
    both = fasttag.CRF().fit(train).tag, crfsuite.opened(folder / "peer")
    yield _call_row("CRF on EWT", short, *both, crfsuite.NAME)
    yield _call_row("CRF on Brown", _short(whole_brown().words()), *both, crfsuite.NAME)
    tnt = TnT()
    tnt.train(as_pairs(words, labels))
    yield _call_row("Trigram HMM on EWT", short, fasttag.HMM().fit(train).tag, tnt.tag, "TnT")
    both = fasttag.Brill(max_rules=200).fit(train).tag, nltk_brill(words, labels, 200).tag
    yield _call_row("Brill with 200 rules on EWT", short, *both, "NLTK")


def _process_rows(folder: Path) -> Iterator[Row]:
    path = folder / "sentence.txt"
    peer = [sys.executable, "-m", "jieba", "-q", path, "-p"]
    for language, text in {
        "English": "Dr. Li flew to Chicago.",
        "Chinese": "我们明天去北京。",
    }.items():
        path.write_text(text + "\n", encoding="utf-8")
        usages = usages_of([*FASTTAG, "tag", "-q", path], peer, runs=_PROCESS_RUNS)
        what = f"`fasttag tag` on one {language} sentence, whole process"
        yield time_row(what, *map(seconds_in, usages), "`jieba -p`")


def _report_rows() -> Iterator[Row]:
    gold = fasttag.read(corpus_file("conll2002-es", "train"))
    labels = gold.labels(), fasttag.load("en-ner").tag_many(gold.words())
    for mode, options in {"default": {}, "strict": {"mode": "strict", "scheme": IOB2}}.items():
        reports = (
            partial(module.classification_report, *labels, zero_division=0, **options)
            for module in (seqeval, peer_metrics)
        )
        yield time_row(f"`classification_report`, {mode} mode", *times_of(*reports), "seqeval")


def rows(folder: Path) -> Iterator[Row]:
    text = gzip.decompress(corpus_file("pku2005", "test.raw.txt").read_bytes()).decode()
    clauses = [x for x in dict.fromkeys(re.split("[，。；！？\r\n]", text)) if 9 <= len(x) <= 29]
    yield _call_row("`cut` on a clause", clauses, fasttag.load("zh-seg").cut, rjieba.cut, "rjieba")
    yield from _tagger_rows(folder)
    yield from _process_rows(folder)
    yield from _report_rows()
