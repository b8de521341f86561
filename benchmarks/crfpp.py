"""crf-learn and crf-test beside the real CRF++."""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from seqeval.metrics import f1_score

import fasttag
from benchmarks.measure import FASTTAG, Row, command, rate_row, ratio, score_row, time_row, unpacked
from benchmarks.tagging import read
from scripts.corpora import CORPORA

PEERS = ["crfpy"]
PEER = "CRF++"
LEARN, TEST = (Path(sys.executable).with_name(name) for name in ("crf_learn", "crf_test"))


def _chunk_f1(model: Path) -> float:
    test = read("conll2000", "test")
    return f1_score(test.labels(), fasttag.load(model).tag_many(test))


def _million_tokens(path: Path) -> int:
    brown, chunked = read("brown", "train") + read("brown", "test"), read("conll2000", "train", "1")
    fasttag.write(fasttag.HMM().fit(chunked).tag_corpus(brown), path, format="conll")
    return brown.token_count


def _testing(folder: Path) -> Iterator[Row]:
    text, model, outputs = folder / "text", folder / "theirs", [folder / "a", folder / "b"]
    tokens, programs = _million_tokens(text), [[*FASTTAG, "crf-test", "-j1"], [TEST]]
    times = [
        command(*x, "-m", model, text, output=out, repeat=3)[0]
        for x, out in zip(programs, outputs, strict=True)
    ]
    yield rate_row("`crf-test` on CRF++'s model, tokens", tokens, *times, PEER)
    ours, theirs = (out.read_text().split("\n") for out in outputs)
    yield Row(
        "Labels that differ",
        f"{sum(a != b for a, b in zip(ours, theirs, strict=True))} of {tokens:,}",
    )
    for program, out in zip(programs, outputs, strict=True):
        command(*program, "-v2", "-m", model, unpacked("conll2000", "test", folder), output=out)
    found, expected = (
        np.array(re.findall(r"\d\.\d{6}\s", out.read_text()), float) for out in outputs
    )
    yield Row("Largest difference in a probability, test set", f"{abs(found - expected).max():.6f}")


def rows(folder: Path) -> Iterator[Row]:
    files = [CORPORA / "conll2000" / "template", train := unpacked("conll2000", "train", folder)]
    logs = [folder / "our log", folder / "their log"]
    learn = [*FASTTAG, "crf-learn", "-c1", *files, folder / "ours"]
    two_threads, _ = command(*learn, "-p2", repeat=2)
    seconds, memory = command(*learn, "-p1", output=logs[0], repeat=2)
    peer_seconds, peer_memory = command(
        LEARN, "-c1", "-p1", *files, folder / "theirs", output=logs[1]
    )
    for title, pattern in {"Weights": r"features: +(\d+)", "Objective": r"obj=(\d+\.\d)"}.items():
        ours, theirs = (re.findall(pattern, log.read_text())[-1] for log in logs)
        yield Row(title, ours, f"{PEER} {theirs}")
    peer_f1 = _chunk_f1(folder / "theirs")
    yield score_row("Chunk F1", _chunk_f1(folder / "ours"), peer_f1, PEER)
    iterations = [log.read_text().count("iter=") for log in logs]
    yield time_row("`crf-learn`, in all", seconds, peer_seconds, PEER)
    yield time_row("An iteration", seconds / iterations[0], peer_seconds / iterations[1], PEER)
    yield Row(
        "Peak memory",
        f"{memory:.0f} MB",
        f"{PEER} {peer_memory:.0f} MB",
        ratio(memory / peer_memory),
    )
    yield time_row("On two threads", two_threads, seconds, "one thread")
    default, _ = command(
        *FASTTAG, "train", train, "--template", "chunk", "-qj1", "-o", folder / "default", repeat=2
    )
    yield score_row("`train --template chunk`, F1", _chunk_f1(folder / "default"), peer_f1, PEER)
    yield time_row("Its training", default, peer_seconds, PEER)
    yield from _testing(folder)
