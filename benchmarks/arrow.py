"""An Arrow column compared with the same sentences in lists."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

import pyarrow as pa

import fasttag
from benchmarks.measure import times_of
from benchmarks.rows import Row, rate_row
from benchmarks.tagging import fresh_words, whole_brown
from fasttag.compat import arrow

PEERS = ["pyarrow"]
PAGE = "docs/ecosystem.md"


def rows(folder: Path) -> Iterator[Row]:
    brown, tagger = whole_brown(), fasttag.load("en-upos")
    column = pa.array(words := fresh_words(brown.words()))
    ours = partial(arrow.tag, tagger, column, threads=1)
    from_lists = partial(tagger.tag_many, words, threads=1)
    if ours().to_pylist() != from_lists():
        raise SystemExit("the column got other labels than the lists")
    what = "`en-upos` on Brown's tokens, one thread"
    yield rate_row(what, brown.token_count, *times_of(ours, from_lists), "`tag_many`")
