"""Every tool's tagger on one task, EWT's UPOS, each with its usual set-up."""

import json
import shutil
import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from benchmarks import udpipe
from benchmarks.measure import RUNS, SLOW_RUNS, Usage, command, in_turns
from benchmarks.rows import USUAL_HEADINGS, Headings, Row, percent, rate, rate_row, ratio, spread
from benchmarks.systems import SYSTEMS
from benchmarks.tagging import Sentences, read, whole_brown
from scripts.english.scores import scored_sets

PEERS = ["python-crfsuite", "ufal.udpipe", "spacy", "nltk", "rustling"]
_PAIRS = [
    ("fasttag CRF", "python-crfsuite"),
    ("fasttag hidden layer", "python-crfsuite"),
    ("fasttag CRF", "NLTK perceptron"),
    ("fasttag CRF", "Rustling"),
    ("fasttag baseline", "NLTK unigram"),
    ("fasttag en-upos", "spaCy small"),
    ("fasttag en-upos", "UDPipe 1"),
]
_ON_LONG_TEXT = ["fasttag CRF", "fasttag hidden layer", "python-crfsuite"]
_LONGEST_SENTENCE = 15  # tokens


@dataclass
class Runner:
    folder: Path

    def run(self, name: str, job: str) -> tuple[Any, Usage]:
        """What the job printed, and what its process used."""
        program = [sys.executable, "-m", "benchmarks.systems", name, job]
        output = self.folder / "output"
        usage = command(*program, self.folder / name, self.folder / "input", output=output)
        return json.loads(output.read_text().splitlines()[-1]), usage

    def in_turns(
        self, names: Sequence[str], job: str, given: object, runs: int
    ) -> dict[str, list[Any]]:
        (self.folder / "input").write_text(json.dumps(given))
        sides = (partial(self.run, name, job) for name in names)
        return dict(zip(names, in_turns(*sides, runs=runs), strict=True))

    def seconds(
        self, names: Sequence[str], job: str, given: object, runs: int
    ) -> dict[str, list[float]]:
        results = self.in_turns(names, job, given, runs)
        return {name: [seconds for seconds, _ in each] for name, each in results.items()}

    def labels(self, name: str, _task: str, sentences: Sentences) -> Sentences:
        return self.in_turns([name], "labels", sentences, 1)[name][0][0]


def _long_text_rows(runner: Runner) -> Iterator[Sequence[str]]:
    brown = whole_brown()
    times = runner.seconds(_ON_LONG_TEXT, "bulk", brown.words(), SLOW_RUNS)
    yield USUAL_HEADINGS
    *ours, peer = _ON_LONG_TEXT
    for name in ours:
        what = f"{name}, tokens of the whole Brown corpus"
        yield rate_row(what, brown.token_count, times[name], times[peer], peer)


def rows(folder: Path) -> Iterator[Row | Sequence[str]]:
    runner, names = Runner(folder), list(SYSTEMS)
    shutil.copy(udpipe.trained("ewt")[0], folder / "UDPipe 1")
    train, text = read("ewt", "train", "upos"), read("brown", "test")
    trainable = [name for name in names if SYSTEMS[name].train]
    training = runner.seconds(trainable, "train", [train.words(), train.labels()], SLOW_RUNS)
    sets = [x for x in scored_sets("test") if x.task == "upos" and "lower case" not in x.name]
    scores = {name: [x.score(partial(runner.labels, name)) for x in sets] for name in names}
    yield Headings(["Tagger", *(f"Accuracy, {x.name}" for x in sets), "Training"])
    for name in names:
        yield [
            name,
            *map(percent, scores[name]),
            spread(training[name], "s") if name in training else "",
        ]

    bulk_runs = runner.in_turns(names, "bulk", text.words(), SLOW_RUNS)
    bulk = {name: [seconds for seconds, _ in runs] for name, runs in bulk_runs.items()}
    short = [x for x in dict.fromkeys(map(tuple, text.words())) if len(x) <= _LONGEST_SENTENCE]
    calls = runner.seconds(names, "calls", short, SLOW_RUNS)
    starts = runner.in_turns(names, "start", [], RUNS)
    yield Headings(["Tagger", "Tokens", "One call", "Start-up", "Peak memory"])
    for name in names:
        yield [
            name,
            rate(text.token_count, bulk[name]),
            spread([1e6 * seconds / len(short) for seconds in calls[name]], "µs"),
            spread([usage.seconds for _, usage in starts[name]], "s"),
            spread([usage.megabytes for _, usage in bulk_runs[name]], "MB"),
        ]

    yield Headings(["How many times as fast", "Training", "Tagging", "One call"])
    for ours, peer in _PAIRS:
        trained = ratio(training[peer], training[ours]) if ours in training else ""
        yield [
            f"{ours} against {peer}",
            trained,
            ratio(bulk[peer], bulk[ours]),
            ratio(calls[peer], calls[ours]),
        ]
    yield from _long_text_rows(runner)
