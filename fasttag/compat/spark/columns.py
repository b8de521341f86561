"""Adds columns to a DataFrame, an Arrow batch at a time. The model is broadcast."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import Any

from fasttag.compat import arrow
from fasttag.corpus.arrow import pa
from fasttag.errors import FasttagError
from fasttag.helpers.extras import optional
from fasttag.loading import as_model
from fasttag.pipeline.model import field_names

Work = Callable[[Any, Any], Any]


def column_type(frame: Any, column: str) -> Any:
    """As Arrow's type."""
    if column not in frame.columns:
        raise FasttagError(
            f"the DataFrame has no column {column!r}, only {', '.join(frame.columns)}"
        )
    kinds = {"string": pa.string(), "array<string>": pa.list_(pa.string())}
    if (found := frame.schema[column].dataType.simpleString()) not in kinds:
        raise FasttagError(
            f"the column {column!r} holds {found}, but must hold {' or '.join(kinds)}"
        )
    return kinds[found]


def _extended(frame: Any, column: str, model: Any, work: Work) -> Any:
    """`work` makes a table from the model and an array."""
    types = optional("pyspark.sql.types", "Spark")
    # A run on no rows finds the new columns, and raises here what each task would raise.
    model = as_model(model)
    added = work(model, pa.array([], column_type(frame, column))).schema
    for name in set(added.names) & set(frame.columns):
        raise FasttagError(f"the DataFrame already has a column {name!r}")
    fields = optional("pyspark.sql.pandas.types", "Spark").from_arrow_schema(added).fields
    shared = frame.sparkSession.sparkContext.broadcast(model)

    def extend(batches: Iterator[Any]) -> Iterator[Any]:
        for batch in batches:
            columns = [x.combine_chunks() for x in work(shared.value, batch[column]).columns]
            yield pa.record_batch([*batch.columns, *columns], [*batch.schema.names, *added.names])

    return frame.mapInArrow(extend, types.StructType([*frame.schema.fields, *fields]))


def tag(model: Any, frame: Any, column: str, *, output: str = "tags") -> Any:
    """Label a column of a Spark DataFrame.

    Args:
        model: A model, its path, or the name of a bundled one.
        frame: The DataFrame.
        column: The name of a column of raw texts or of lists of tokens.
        output: The name of the new column.

    Returns:
        The DataFrame, with a list of labels in each row.

    Example:
        >>> from pyspark.sql import SparkSession
        >>> from fasttag.compat import spark
        >>> frame = SparkSession.builder.getOrCreate().createDataFrame([["She sings"]], ["text"])
        >>> spark.tag("en-upos", frame, "text").first().tags
        ['PRON', 'VERB']
    """
    return _extended(
        frame, column, model, lambda m, x: pa.table({output: arrow.tag(m, x, threads=1)})
    )


def cut(model: Any, frame: Any, column: str, *, output: str = "tokens") -> Any:
    """Cut a column of a Spark DataFrame into tokens.

    Args:
        model: A model, its path, or the name of a bundled one.
        frame: The DataFrame.
        column: The name of a column of raw texts.
        output: The name of the new column.

    Returns:
        The DataFrame, with a list of tokens in each row.

    Example:
        >>> from pyspark.sql import SparkSession
        >>> from fasttag.compat import spark
        >>> frame = SparkSession.builder.getOrCreate().createDataFrame([["She sings"]], ["text"])
        >>> spark.cut("en-upos", frame, "text").first().tokens
        ['She', 'sings']
    """
    return _extended(
        frame, column, model, lambda m, x: pa.table({output: arrow.cut(m, x, threads=1)})
    )


def annotate(model: Any, frame: Any, column: str, *, fields: Iterable[str] | None = None) -> Any:
    """Run a whole pipeline on a column of a Spark DataFrame.

    Args:
        model: A model, its path, or the name of a bundled one.
        frame: The DataFrame.
        column: The name of a column of raw texts.
        fields: The columns that are wanted, as for `fasttag.compat.arrow.annotate`.

    Returns:
        The DataFrame, with the columns of `fasttag.compat.arrow.annotate`.

    Example:
        >>> from pyspark.sql import SparkSession
        >>> from fasttag.compat import spark
        >>> frame = SparkSession.builder.getOrCreate().createDataFrame([["She sings"]], ["text"])
        >>> spark.annotate("en-upos", frame, "text").first().starts
        [0, 4]
    """
    names = None if fields is None else field_names(fields)
    return _extended(frame, column, model, partial(arrow.annotate, fields=names, threads=1))
