"""Arrow columns in, and Arrow columns out. A pandas or Polars series is such a column.

A column holds raw texts, or lists of tokens. A null row gives a null row.
`model` is a model, a path or a bundled name.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from fasttag.corpus.arrow import (
    as_chunks,
    corpus_of,
    holds_texts,
    lists_of,
    missing,
    pa,
    slices,
    texts_of,
)
from fasttag.corpus.corpus import Corpus, concatenate
from fasttag.errors import FasttagError
from fasttag.helpers.threads import ordered_map, thread_count
from fasttag.loading import as_model, as_pipeline, as_tagger
from fasttag.taggers.base import BATCH_TOKENS
from fasttag.text import Pipeline
from fasttag.text.table import table_of

__all__ = ["annotate", "corpus", "cut", "tag"]

_BATCH_BYTES = 1 << 19
_TOKENS_PER_PART = 1 << 22


def _mapped(work: Callable[[Any, int], Any], column: Any, threads: int | None) -> list[Any]:
    jobs = slices(column, _BATCH_BYTES if holds_texts(column.type) else BATCH_TOKENS)
    return list(ordered_map(lambda job: work(*job), jobs, thread_count(threads)))


def tag(model: Any, column: Any, *, threads: int | None = None) -> Any:
    """A list of labels for each row. Those of a raw text belong to the tokens that `cut` gives."""
    column, tagger = as_chunks(column), as_tagger(model := as_model(model))
    if holds_texts(column.type):
        pipeline = as_pipeline(model)
        first = dict(list(pipeline.taggers.items())[:1])
        pipeline = replace(pipeline, taggers=first, entities=None) if first else pipeline
        return annotate(pipeline, column, threads=threads).columns[-1]

    def work(array: Any, before: int) -> Any:
        tagged = tagger._tagged(tagger._inputs(corpus_of(array, before)))
        return lists_of(tagged._gold(), tagged._offsets, missing(array))

    return pa.chunked_array(_mapped(work, column, threads))


def cut(model: Any, column: Any, *, threads: int | None = None) -> Any:
    """A list of tokens for each raw text."""
    bare = Pipeline(tokenizer=as_pipeline(as_model(model)).tokenizer)
    return annotate(bare, column, threads=threads)["tokens"]


def annotate(model: Any, column: Any, *, threads: int | None = None) -> Any:
    """A table of lists for raw texts: tokens, starts, ends, each tagger's labels, and entities."""
    column, pipeline = as_chunks(column), as_pipeline(as_model(model))
    if not holds_texts(column.type):
        raise TypeError("the column holds lists, but must hold raw texts")

    def work(array: Any, before: int) -> Any:
        return table_of(pipeline._annotate(texts_of(array)), missing(array))

    return pa.concat_tables(_mapped(work, column, threads))


def corpus(tokens: Any, labels: Any = None) -> Corpus:
    """For `fit` or `evaluate`, from columns of lists of strings."""
    read = []
    for column in map(as_chunks, [tokens] if labels is None else [tokens, labels]):
        if holds_texts(column.type):
            raise FasttagError("the column holds strings, but must hold a list for each sentence")
        read.append(concatenate([corpus_of(*job) for job in slices(column, _TOKENS_PER_PART)]))
    return read[0] if labels is None else read[0]._labelled_by(read[1])
