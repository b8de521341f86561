"""An Arrow column beside the same sentences in lists."""

from collections.abc import Iterator
from pathlib import Path

import pyarrow as pa

import fasttag
from benchmarks.measure import Row, rate_row, timed
from benchmarks.tagging import fresh_words, whole_brown
from fasttag.compat import arrow

PEERS = ["pyarrow"]
PAGE = "ecosystem.md"


def rows(folder: Path) -> Iterator[Row]:
    brown, tagger = whole_brown(), fasttag.load("en-upos")
    column = pa.array(words := fresh_words(brown))
    labels, seconds = timed(lambda: arrow.tag(tagger, column, threads=1), 7)
    expected, from_lists = timed(lambda: tagger.tag_many(words, threads=1), 7)
    if labels.to_pylist() != expected:
        raise SystemExit("the column got other labels than the lists")
    what = "`en-upos` on Brown's tokens, one thread"
    yield rate_row(what, brown.token_count, seconds, from_lists, "`tag_many`")
