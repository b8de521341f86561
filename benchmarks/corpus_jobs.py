"""Tagging a corpus of JSON Lines from file to file, beside spaCy's small model."""

import filecmp
import gzip
import json
import sys
from collections.abc import Iterator
from itertools import cycle
from pathlib import Path

from benchmarks.measure import FASTTAG, SLOW_RUNS, command, seconds_in, usages_of
from benchmarks.rows import Row, growth_row, ratio, spread
from scripts.corpora import corpus_file, spacy_model

PEERS = ["spacy"]
# Each job's options, the name of its output, and what spaCy is asked for.
JOBS = {
    "Tags and entities": ([], "out.jsonl", "all"),
    "Entities alone": (["--fields", "entities"], "out.jsonl", "entities"),
    "Tags and entities, to gzip": ([], "out.jsonl.gz", "all"),
}
_PARAGRAPHS_PER_RECORD = 5
_BESIDE_SPACY, _LARGE = 4, 300  # MB


def write_records(path: Path, megabytes: int) -> Path:
    """Of Wikipedia, which starts again when it runs out."""
    with gzip.open(corpus_file("en-text", "wikipedia-long"), "rt", encoding="utf-8") as text:
        paragraphs = cycle(filter(None, map(str.strip, text)))
        with path.open("wb") as file:
            while file.tell() < megabytes * 1_000_000:
                own = [next(paragraphs) for _ in range(_PARAGRAPHS_PER_RECORD)]
                record = {"id": file.tell(), "text": "\n\n".join(own)}
                file.write(f"{json.dumps(record, ensure_ascii=False)}\n".encode())
    return path


def _tag(source: Path, output: Path, threads: int, options: list[str]) -> list[object]:
    return [*FASTTAG, "tag", source, "-q", "-m", "en", "-o", output, f"-j{threads}", *options]


def _speed_row(what: str, megabytes: int, sides: list[list[object]], peer: str) -> Row:
    ours, theirs = map(seconds_in, usages_of(*sides, runs=SLOW_RUNS))
    speeds = [spread([megabytes / each for each in runs], "MB/s") for runs in (ours, theirs)]
    return Row(what, speeds[0], f"{peer} {speeds[1]}", ratio(theirs, ours))


def rows(folder: Path) -> Iterator[Row]:
    source = write_records(folder / "in.jsonl", _BESIDE_SPACY)
    spacy = [
        "env",
        "OMP_NUM_THREADS=1",
        sys.executable,
        "-m",
        "benchmarks.spacy_job",
        spacy_model(),
    ]
    for job, (options, name, wanted) in JOBS.items():
        sides = [_tag(source, folder / name, 1, options), [*spacy, source, folder / name, wanted]]
        yield _speed_row(f"{job}, {_BESIDE_SPACY} MB", _BESIDE_SPACY, sides, "spaCy")

    write_records(source, _LARGE)
    for job, (options, name, _) in JOBS.items():
        outputs = {threads: folder / str(threads) / name for threads in (2, 1)}
        for output in outputs.values():
            output.parent.mkdir(exist_ok=True)
        sides = [_tag(source, output, threads, options) for threads, output in outputs.items()]
        yield _speed_row(f"{job}, {_LARGE} MB on two threads", _LARGE, sides, "one thread")
        if not filecmp.cmp(*outputs.values(), shallow=False):
            raise SystemExit("two threads gave other output than one")

    output = folder / "out.jsonl.zst"
    small, large = (command(*_tag(write_records(source, x), output, 1, [])) for x in (100, 1000))
    what = "Peak memory for 1 GB, on one thread"
    yield growth_row(what, [large.megabytes], [small.megabytes], "100 MB:", "MB")
