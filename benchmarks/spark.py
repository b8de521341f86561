"""Spark with two executors, compared with one process."""

from collections.abc import Iterator
from pathlib import Path
from statistics import median
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

import fasttag
from benchmarks.measure import FASTTAG, SLOW_RUNS, command, timed, times_of
from benchmarks.rows import Row, time_row
from benchmarks.tagging import read, write_shuffled
from fasttag.compat import spark
from tests.support.cluster import local_cluster

PEERS = ["pyspark"]
PAGE = "docs/spark.md"
ALONE = "one process"


def _same(ours: object, alone: object) -> str:
    return "the same" if ours == alone else "different"


def _tagging(session: Any, folder: Path) -> Iterator[Row]:
    write_shuffled(text := folder / "text", 200_000_000)
    table, source = pa.table({"text": text.read_text().splitlines()}), folder / "text.parquet"
    pq.write_table(table, source, row_group_size=50_000)
    tagged = spark.tag("en-upos", session.read.parquet(str(source)), "text").select("tags")
    seconds, alone = times_of(
        lambda: tagged.write.parquet(str(folder / "spark"), mode="overwrite"),
        lambda: command(
            *FASTTAG, "tag", source, "-m", "en-upos", "-qj2", "-o", folder / "1.parquet"
        ),
        runs=SLOW_RUNS,
    )
    size = text.stat().st_size
    yield time_row(f"Tagging {size / 1e6:.0f} MB", seconds, alone, "`fasttag tag -j2`")
    parts = [pq.read_table(part) for part in sorted((folder / "spark").glob("*.parquet"))]
    ours, expected = pa.concat_tables(parts)[0], pq.read_table(folder / "1.parquet").columns[-1]
    yield Row("Its labels", _same(ours.cast(expected.type), expected))
    yield Row(
        "A terabyte at that rate", f"{2 * median(seconds) * 1e12 / size / 3600:.0f} core-hours"
    )


def _training(session: Any) -> Iterator[Row]:
    ewt = read("ewt", "train")
    train = fasttag.Corpus.from_sentences(ewt.words(), ewt.labels())
    sentences = session.sparkContext.parallelize(zip(train.words(), train.labels(), strict=True), 2)
    frame = sentences.toDF("tokens array<string>, tags array<string>").cache()
    models = spark.fit(fasttag.HMM(), frame, "tokens", "tags"), fasttag.HMM().fit(train)
    yield Row("An HMM's counts", _same(*(model._to_file().to_bytes() for model in models)))
    ours, alone = [], []
    first, second = (fasttag.CRF(trainer="lbfgs", l2=3, tolerance=1e-6) for _ in range(2))
    _, seconds = timed(lambda: spark.fit(first, frame, "tokens", "tags", progress=ours.append))
    _, in_one = timed(lambda: second.fit(train, progress=alone.append, threads=2))
    yield time_row(f"A CRF, {len(ours)} iterations, one run each", [seconds], [in_one], ALONE)
    yield Row("Its objective", f"{ours[-1].loss:,.2f}", f"{ALONE} {alone[-1].loss:,.2f}")


def rows(folder: Path) -> Iterator[Row]:
    with local_cluster(folder / "work") as session:
        yield from _tagging(session, folder)
        yield from _training(session)
