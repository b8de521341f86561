"""A DataFrame as an RDD of corpora, and sums over such an RDD."""

from __future__ import annotations

import pickle
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import chain
from typing import Any, NamedTuple, TypeVar

import numpy as np

from fasttag.compat.spark.columns import column_type
from fasttag.corpus import Column, Vocabulary
from fasttag.corpus.arrow import from_lists, holds_texts, pa, texts_of
from fasttag.corpus.batch import Batch, concatenate
from fasttag.corpus.spans import are_span_labels, complete_labels, iob1_lead, scheme_of
from fasttag.errors import FasttagError
from fasttag.helpers import limits
from fasttag.helpers.extras import optional
from fasttag.lm.text import units_of
from fasttag.taggers.crf.problem import labels_in
from fasttag.taggers.training import check_label_count

Part = TypeVar("Part")
_TOKENS_PER_PART = 1 << 21
_MERGED_AT_ONCE = 16


@contextmanager
def kept(rdd: Any) -> Iterator[Any]:
    rdd.persist(optional("pyspark", "Spark").StorageLevel.MEMORY_AND_DISK)
    try:
        yield rdd
    finally:
        rdd.unpersist()


def corpora_of(frame: Any, columns: list[str]) -> Any:
    """`columns` are the tokens and perhaps the labels. Strings are spaced words."""
    spaced = [holds_texts(column_type(frame, name)) for name in columns]

    def batch_in(rows: Any) -> Batch:
        read = []
        for array, is_spaced in zip(rows.columns, spaced, strict=True):
            if is_spaced:
                words, offsets = units_of(texts_of(array), "words")
            read.append(Batch((words,), offsets) if is_spaced else from_lists(array))
        return (read[0].labelled_by(read[1]) if read[1:] else read[0]).without_empty_sentences()

    def pack(batches: Iterator[Any]) -> Iterator[Any]:
        pending: list[Batch] = []
        for rows in chain(batches, [None]):
            pending += [] if rows is None else [batch_in(rows).check_lengths()]
            tokens = sum(each.token_count for each in pending)
            if tokens and (rows is None or tokens >= _TOKENS_PER_PART):
                yield pa.record_batch({"part": [pickle.dumps(concatenate(pending))]})
                pending = []

    packed = frame.select([frame[f"`{name}`"] for name in columns]).mapInArrow(pack, "part binary")
    return packed.rdd.map(lambda row: pickle.loads(row.part))


def merged(rdd: Any, merge: Callable[[list[Part]], Part]) -> Part:
    """As a tree, in the order of the data, so that a task that is run again changes no bit."""

    def own(number: int, parts: Iterator[Part]) -> Iterator[tuple[int, Part]]:
        if found := list(parts):
            yield number, merge(found) if found[1:] else found[0]

    def in_order(numbered: Any) -> Part:
        return merge([part for _, part in sorted(numbered, key=lambda pair: pair[0])])

    count, rdd = rdd.getNumPartitions(), rdd.mapPartitionsWithIndex(own)
    while count > _MERGED_AT_ONCE:
        count = -(-count // _MERGED_AT_ONCE)
        rdd = rdd.groupBy(lambda pair: pair[0] // _MERGED_AT_ONCE, count).mapValues(in_order)
    if not (last := rdd.collect()):
        raise FasttagError("no training tokens")
    return in_order(last)


class Survey(NamedTuple):
    """What all parts must agree on before they count."""

    labels: Vocabulary
    scheme: str | None
    sentences: int
    tokens: int
    starts: list[list[int]]  # for each partition's parts, the tokens before them

    @classmethod
    def of(cls, corpora: Any) -> Survey:
        def facts(batch: Batch) -> tuple[list[str], int, int, int]:
            names = list((gold := batch.gold()).vocabulary)
            lead = iob1_lead(gold, batch.offsets) if are_span_labels(names) else 0
            return names[: limits.LABELS + 1], lead, len(batch), batch.token_count

        partitions = corpora.map(facts).glom().collect()
        if not any(partitions):
            raise FasttagError("no training tokens")
        named, leads, sentences, tokens = zip(*chain(*partitions), strict=True)
        names = set().union(*named)
        check_label_count(len(names))
        scheme = scheme_of(Column(np.zeros(0, np.int32), Vocabulary(names)))
        scheme = "IOB1" if scheme == "BIO" and sum(leads) > 0 else scheme
        before = iter(np.cumsum([0, *tokens]).tolist())
        labels = Vocabulary(sorted(complete_labels(names, scheme) if scheme else names))
        starts = [[next(before) for _ in parts] for parts in partitions]
        return cls(labels, scheme, sum(sentences), sum(tokens), starts)

    def labelled(self, batch: Batch) -> Batch:
        """With the labels numbered as in all parts."""
        return labels_in(batch, self.labels, self.scheme)

    def placed(self, number: int, corpora: Iterator[Batch]) -> Iterator[tuple[Batch, int]]:
        """A partition's labelled parts, each with the tokens before it."""
        return zip(map(self.labelled, corpora), self.starts[number], strict=True)
