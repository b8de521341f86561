"""A whole pipeline from one treebank, compared with UDPipe 1."""

import gzip
import io
import time
import warnings
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path

from udtools import udeval
from ufal import udpipe

import fasttag
from benchmarks.measure import SLOW_RUNS, in_turns, limited
from benchmarks.rows import Row, rate_row, score_row, spread
from benchmarks.udpipe import trained
from fasttag.formats.base import Request
from fasttag.reading.treebanks import read_treebank
from fasttag.streaming.placeholders import with_placeholders
from fasttag.streaming.tagging import FileTagger
from scripts.corpora import corpus_file

PAGE = "docs/treebanks.md"
PEERS = ["ufal.udpipe", "udtools"]
_METRICS = ["Sentences", "Words", "UPOS", "UFeats", "Lemmas"]
_PEER = "UDPipe"


def _raw_text(treebank: str, parts: list[str]) -> str:
    """A space between sentences, and a blank line between paragraphs."""
    gold = read_treebank([corpus_file(treebank, part) for part in parts], Request())
    gold.space_after[gold.sentence_tokens[1:] - 1] = True
    return "\n\n".join(gold.paragraphs()) + "\n"


def _ours(pipeline: fasttag.Pipeline, path: Path, form: str) -> tuple[bytes, float]:
    tagger = FileTagger(model=pipeline, request=Request(format=form), to="conllu", threads=1)
    start = time.perf_counter()
    output = b"".join(tagger.output([path]))
    return output, time.perf_counter() - start


def _theirs(model_path: Path, path: Path, form: str) -> tuple[bytes, float]:
    model = udpipe.Model.load(str(model_path))
    reader = "tokenize" if form == "text" else form
    pipeline = udpipe.Pipeline(
        model, reader, udpipe.Pipeline.DEFAULT, udpipe.Pipeline.NONE, "conllu"
    )
    start = time.perf_counter()
    output = pipeline.process(path.read_text(encoding="utf-8")).encode()
    return output, time.perf_counter() - start


def _scores(gold: Path, output: bytes) -> dict[str, float]:
    texts = [gold.read_bytes(), *with_placeholders(iter([output]))]
    loaded = [udeval.load_conllu(io.StringIO(text.decode()), gold.name, {}) for text in texts]
    return {name: score.f1 for name, score in udeval.evaluate(*loaded).items()}


def _times(*runs: Callable[[], tuple[bytes, float]]) -> list[list[float]]:
    """Each time in a new process, with a newly loaded model."""
    return in_turns(*(lambda run=run: limited(run)[1] for run in runs), runs=SLOW_RUNS)


def _train(treebank: str, path: Path) -> float:
    warnings.simplefilter("ignore")
    start = time.process_time()
    fasttag.Pipeline.train(corpus_file(treebank, "train"), threads=1).save(path)
    return time.process_time() - start


def rows(folder: Path, treebank: str) -> Iterator[Row]:
    model, gold, raw = (folder / name for name in ("model.ftag", "gold.conllu", "raw.txt"))
    peer_model, peer_seconds = trained(treebank)
    (seconds,) = in_turns(lambda: limited(lambda: _train(treebank, model)), runs=SLOW_RUNS)
    gold.write_bytes(gzip.decompress(corpus_file(treebank, "test").read_bytes()))
    raw.write_text(_raw_text(treebank, ["test"]), encoding="utf-8")

    def both_scores(path: Path, form: str) -> list[dict[str, float]]:
        ours = limited(lambda: _ours(fasttag.load(model), path, form))
        theirs = limited(lambda: _theirs(peer_model, path, form))
        return [_scores(gold, output) for output, _ in (ours, theirs)]

    ours, theirs = both_scores(raw, "text")
    for name in _METRICS:
        yield score_row(f"{treebank}: {name} F1", ours[name], theirs[name], _PEER)
    ours, theirs = both_scores(gold, "conllu")
    yield score_row(f"{treebank}: lemmas, given the words", ours["Lemmas"], theirs["Lemmas"], _PEER)
    # UDPipe's time is from another run, so there is no ratio.
    yield Row(
        f"{treebank}: training", spread(seconds, "s"), f"{_PEER} {spread([peer_seconds], 's')}"
    )

    raw.write_text(_raw_text(treebank, ["dev", "test"]), encoding="utf-8")
    words = sum(fasttag.read(corpus_file(treebank, part)).token_count for part in ("dev", "test"))
    runs = {"raw text to CoNLL-U, words": lambda: _ours(fasttag.load(model), raw, "text")}
    if fasttag.load(model).entities:
        runs["the same without entities"] = lambda: _ours(
            replace(fasttag.load(model), entities=None), raw, "text"
        )
    *own_times, peer_time = _times(*runs.values(), lambda: _theirs(peer_model, raw, "text"))
    for what, own_time in zip(runs, own_times, strict=True):
        yield rate_row(f"{treebank}: {what}", words, own_time, peer_time, _PEER)
