"""One short text a call, the whole process, and the seqeval drop-in, each compared with its peer."""

import gzip
import os
import re
import statistics
import subprocess
import sys
import time
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any

import pycrfsuite
import rjieba
from nltk.tag import DefaultTagger, UnigramTagger
from nltk.tag.brill import brill24
from nltk.tag.brill_trainer import BrillTaggerTrainer
from nltk.tag.tnt import TnT
from seqeval import metrics as peer_metrics
from seqeval.scheme import IOB2

import fasttag
from benchmarks import crfsuite
from benchmarks.measure import FASTTAG, Row, limited, ratio, time_row, timed
from benchmarks.tagging import as_pairs, read
from fasttag.compat import seqeval
from scripts.corpora import corpus_file

PEERS = ["rjieba", "jieba", "python-crfsuite", "nltk", "seqeval"]
_RUNS = 5
_LONGEST_SENTENCE = 15  # tokens


def _medians(*sides: Callable[[], float]) -> list[float]:
    turns = [[side() for side in sides] for _ in range(_RUNS)]
    return [statistics.median(times) for times in zip(*turns, strict=True)]


def _call_row(
    what: str,
    inputs: Sequence[Any],
    ours: Callable[[Any], Any],
    theirs: Callable[[Any], Any],
    peer: str,
) -> Row:
    """Each run is a new process, which has met none of the inputs but the first."""

    def run(call: Callable[[Any], Any]) -> float:
        call(inputs[0])
        start = time.perf_counter()
        for each in inputs[1:]:
            call(each)
        return 1e6 * (time.perf_counter() - start) / (len(inputs) - 1)

    own, other = _medians(lambda: limited(lambda: run(ours)), lambda: limited(lambda: run(theirs)))
    return Row(what, f"{own:.3g} µs", f"{peer} {other:.3g} µs", ratio(other / own))


def _tagger_rows(folder: Path) -> Iterator[Row]:
    train = read("ewt", "train", "upos")
    unseen = read("ewt", "test", "upos").words() + read("ewt", "dev", "upos").words()
    short = [list(x) for x in dict.fromkeys(map(tuple, unseen)) if len(x) <= _LONGEST_SENTENCE]
    pairs = as_pairs(train.words(), train.labels())

    crfsuite.train(train, folder / "peer", algorithm="ap")
    (peer := pycrfsuite.Tagger()).open(str(folder / "peer"))
    ours = fasttag.CRF().fit(train).tag
    yield _call_row(
        "CRF, `tag`", short, ours, lambda x: peer.tag(crfsuite.word_features(x)), crfsuite.NAME
    )
    (tnt := TnT()).train(pairs)
    yield _call_row(
        "Trigram HMM, `tag`", short, fasttag.HMM().fit(train).tag, tnt.tag, "NLTK's TnT"
    )
    commonest = Counter(tag for each in pairs for _, tag in each).most_common(1)[0][0]
    trainer = BrillTaggerTrainer(UnigramTagger(pairs, backoff=DefaultTagger(commonest)), brill24())
    brill = trainer.train(pairs, max_rules=200)
    yield _call_row(
        "Brill with 200 rules, `tag`",
        short,
        fasttag.Brill(max_rules=200).fit(train).tag,
        brill.tag,
        "NLTK",
    )


def _process_seconds(command: list[str], text: str, folder: Path) -> float:
    start = time.perf_counter()
    subprocess.run(command, input=text.encode(), capture_output=True, check=True, cwd=folder)
    return time.perf_counter() - start


def _process_rows(folder: Path) -> Iterator[Row]:
    peers = {"jieba -p": [sys.executable, "-m", "jieba", "-q", "-p"]}
    if earlier := os.environ.get("FASTTAG_EARLIER_PYTHON"):
        peers["release 1"] = [earlier, "-m", "fasttag", "tag"]
    for language, text in {
        "English": "Dr. Li flew to Chicago.\n",
        "Chinese": "我们明天去北京。\n",
    }.items():
        commands = [[*FASTTAG, "tag"], *peers.values()]
        own, *others = _medians(
            *(lambda x=x, text=text: _process_seconds(x, text, folder) for x in commands)
        )
        for peer, seconds in zip(peers, others, strict=True):
            yield time_row(
                f"`fasttag tag` on one {language} sentence, whole process", own, seconds, peer
            )


def _report_rows() -> Iterator[Row]:
    gold = fasttag.read(corpus_file("conll2002-es", "train"))
    labels = gold.labels(), fasttag.load("en-ner").tag_many(gold.words())
    for mode, options in {"default": {}, "strict": {"mode": "strict", "scheme": IOB2}}.items():

        def run(module: Any, options: dict[str, Any] = options) -> float:
            return timed(lambda: module.classification_report(*labels, zero_division=0, **options))[
                1
            ]

        seconds = _medians(lambda: run(seqeval), lambda: run(peer_metrics))
        yield time_row(f"`classification_report`, {mode} mode", *seconds, "seqeval")


def rows(folder: Path) -> Iterator[Row]:
    text = gzip.decompress(corpus_file("pku2005", "test.raw.txt").read_bytes()).decode()
    clauses = [x for x in dict.fromkeys(re.split("[，。；！？\r\n]", text)) if 9 <= len(x) <= 29]
    rjieba.cut("好")
    yield _call_row("`cut` on a clause", clauses, fasttag.load("zh-seg").cut, rjieba.cut, "rjieba")
    yield from _tagger_rows(folder)
    yield from _process_rows(folder)
    yield from _report_rows()
