"""Arrow columns in, and Arrow columns out. A pandas or Polars series is such a column.

A column holds raw texts, or lists of tokens. A null row gives a null row.
`model` is a model, a path or a bundled name.
"""

import sys
from collections.abc import Callable, Iterable
from typing import Any

from fasttag.corpus import Column, Corpus
from fasttag.corpus.arrow import (
    as_chunks,
    as_labels,
    from_lists,
    holds_texts,
    lists_of,
    missing,
    pa,
    slices,
    texts_of,
    token_spans,
)
from fasttag.corpus.batch import concatenate
from fasttag.errors import FasttagError
from fasttag.files.saved import model_of
from fasttag.helpers import ordered_map, thread_count
from fasttag.loading import as_model, as_pipeline, as_tagger
from fasttag.pipeline import Pipeline
from fasttag.pipeline.arguments import frozen
from fasttag.pipeline.model import PipelineModel
from fasttag.pipeline.writers.arrow import decoded, table_of_texts, table_of_values
from fasttag.pipeline.writers.values import Units, values_of
from fasttag.taggers.model import BATCH_TOKENS

__all__ = ["annotate", "corpus", "cut", "tag"]

_BATCH_BYTES = 1 << 19
_TOKENS_PER_PART = 1 << 22


def _mapped(
    work: Callable[[Any, int], Any], column: Any, size: int, threads: int | None
) -> list[Any]:
    return list(ordered_map(lambda job: work(*job), slices(column, size), thread_count(threads)))


def tag(model: Any, column: Any, *, threads: int | None = None) -> Any:
    """Label each row of a column.

    Args:
        model: A model, its path, or the name of a bundled one.
        column: Raw texts or lists of tokens, from Arrow, pandas or Polars.
        threads: How many threads to use. Default: one for each core.

    Returns:
        An Arrow column with a list of labels for each row. Those of a raw text belong to the tokens
        that `cut` gives. A null row gives a null row.

    Raises:
        TypeError: If the column holds neither texts nor lists of tokens.

    Example:
        >>> import pyarrow as pa
        >>> from fasttag.compat import arrow
        >>> arrow.tag("en-upos", pa.array(["She sings.", None])).to_pylist()
        [['PRON', 'VERB', 'PUNCT'], None]
    """
    column, model = as_chunks(column), as_model(model)
    if holds_texts(column.type) or isinstance(model, Pipeline):
        pipeline = frozen(as_pipeline(model))
        pipeline = pipeline.asked_for([pipeline.main_layer])
    else:
        pipeline = PipelineModel.for_tokens(model_of(as_tagger(model)))
    if holds_texts(column.type):
        return _annotate(pipeline, column, threads).columns[-1]
    path, names = pipeline.block_tagging, pipeline.main.schema.labels

    def work(array: Any, before: int) -> Any:
        tokens = token_spans(array, before) if path else None
        if path and tokens and (ids := path.label_spans(*tokens)) is not None:
            return lists_of(Column(ids, names), tokens.offsets, missing(array))
        annotations = pipeline.annotate_tokens(from_lists(array, before))
        labels = annotations[pipeline.main_layer].labels
        return lists_of(labels, annotations.batch.offsets, missing(array))

    size = sys.maxsize if pipeline.reads_documents else BATCH_TOKENS
    return pa.chunked_array(_mapped(work, column, size, threads))


def cut(model: Any, column: Any, *, threads: int | None = None) -> Any:
    """Cut each text of a column into tokens.

    Args:
        model: A model, its path, or the name of a bundled one.
        column: Raw texts, from Arrow, pandas or Polars.
        threads: How many threads to use. Default: one for each core.

    Returns:
        An Arrow column with a list of tokens for each text.

    Raises:
        TypeError: If the column does not hold texts.

    Example:
        >>> import pyarrow as pa
        >>> from fasttag.compat import arrow
        >>> arrow.cut("en", pa.array(["She sings."])).to_pylist()
        [['She', 'sings', '.']]
    """
    bare = frozen(as_pipeline(as_model(model))).asked_for([])
    return _annotate(bare, as_chunks(column), threads)["tokens"]


def annotate(
    model: Any, column: Any, *, fields: Iterable[str] | None = None, threads: int | None = None
) -> Any:
    """Run a whole pipeline on each text of a column.

    Args:
        model: A model, its path, or the name of a bundled one.
        column: Raw texts, from Arrow, pandas or Polars.
        fields: The columns that are wanted, as for `fasttag.tag_files`. Only the models that those
            need are run.
        threads: How many threads to use. Default: one for each core.

    Returns:
        An Arrow table of lists: the tokens, their starts and ends, each tagger's labels, and the
        entities and other spans in BIO. With `fields` it has just those, and spans are structs.

    Raises:
        FasttagError: If the model lacks a field. The message lists those that it has.
        TypeError: If the column does not hold texts.

    Example:
        >>> import pyarrow as pa
        >>> from fasttag.compat import arrow
        >>> arrow.annotate("en", pa.array(["She sings."])).column_names
        ['tokens', 'starts', 'ends', 'upos', 'xpos', 'entities']
    """
    return _annotate(
        frozen(as_pipeline(as_model(model))).with_fields(fields), as_chunks(column), threads
    )


def _annotate(pipeline: PipelineModel, column: Any, threads: int | None) -> Any:
    if not holds_texts(column.type):
        raise TypeError("the column holds lists, but must hold raw texts")

    def work(array: Any, before: int) -> Any:
        annotations = pipeline.annotate(texts_of(array))
        if not pipeline.fields:
            return decoded(table_of_texts(annotations, nulls=missing(array)))
        units = Units.texts(annotations)
        values = {layer.name: values_of(annotations, layer, units) for layer in pipeline.fields}
        return decoded(table_of_values(values, missing(array)))

    return pa.concat_tables(_mapped(work, column, _BATCH_BYTES, threads))


def corpus(tokens: Any, labels: Any = None) -> Corpus:
    """Make a corpus from columns, for `fit` or `evaluate`.

    Args:
        tokens: A column with a list of strings for each sentence.
        labels: A column with a list of strings or integers for each sentence.

    Returns:
        The corpus.

    Raises:
        FasttagError: If a sentence and its labels differ in length.

    Example:
        >>> import pyarrow as pa
        >>> from fasttag.compat import arrow
        >>> arrow.corpus(pa.array([["She", "sings"]]), pa.array([["PRON", "VERB"]])).labels()
        [['PRON', 'VERB']]
    """
    read = []
    for column in [as_chunks(tokens)] if labels is None else [as_chunks(tokens), as_labels(labels)]:
        if holds_texts(column.type):
            raise FasttagError("the column holds strings, but must hold a list for each sentence")
        read.append(concatenate([from_lists(*job) for job in slices(column, _TOKENS_PER_PART)]))
    return Corpus(read[0] if labels is None else read[0].labelled_by(read[1]))
