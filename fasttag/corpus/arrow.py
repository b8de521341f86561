"""Between Arrow's arrays and columns of ids, with no Python object for any token.

Numbers cross as buffers. `pa.array` and `to_numpy` would import pandas, which takes half a second.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from fasttag.corpus.batch import Batch
from fasttag.errors import FasttagError
from fasttag.helpers import Array, Ids, Mask, Offsets, offsets_of, runs
from fasttag.helpers.extras import optional
from fasttag.strings.codes import as_valid_utf8
from fasttag.strings.column import Column
from fasttag.strings.native import Strings, Vocabulary

pa = optional("pyarrow", "Arrow or Parquet")
_BYTES_PER_RUN = 1 << 26


def as_chunks(column: Any) -> Any:
    """A chunked array, also from a pandas or Polars series, or a list."""
    if isinstance(column, str | bytes):
        raise TypeError("found one str, but expected a column")
    if isinstance(column, pa.Array):
        column = pa.chunked_array([column])
    elif hasattr(column, "__arrow_c_stream__"):
        column = column if isinstance(column, pa.ChunkedArray) else pa.chunked_array(column)
    else:
        column = pa.chunked_array([pa.array(column, from_pandas=True)])
    if pa.types.is_run_end_encoded(column.type):
        column = optional("pyarrow.compute", "Arrow").run_end_decode(column)
    # pandas gives a column with no values at all the type of NaN.
    if pa.types.is_floating(column.type) and column.is_null(nan_is_null=True).to_numpy().all():
        return pa.chunked_array([pa.nulls(len(column))])
    return column


def as_labels(column: Any) -> Any:
    """Like `as_chunks`. Lists of integers, such as the classes of a data set, become their digits."""
    column = as_chunks(column)
    is_list = not pa.types.is_dictionary(column.type) and hasattr(column.type, "value_type")
    if is_list and pa.types.is_integer(column.type.value_type):
        return column.cast(pa.large_list(pa.large_string()))
    return column


def is_string(kind: Any) -> bool:
    is_encoded = pa.types.is_dictionary(kind) or pa.types.is_run_end_encoded(kind)
    kind = kind.value_type if is_encoded else kind
    return kind in (pa.string(), pa.large_string(), pa.string_view(), pa.null())


def holds_texts(kind: Any) -> bool:
    """True for strings, and False for lists of them."""
    if not is_string(kind) and not is_string(getattr(kind, "value_type", pa.int8())):
        raise TypeError(f"the column holds {kind}, but must hold strings or lists of strings")
    return is_string(kind)


def _strings(array: Any) -> Any:
    if pa.types.is_run_end_encoded(array.type):
        array = optional("pyarrow.compute", "Arrow").run_end_decode(array)
    if pa.types.is_dictionary(array.type):
        return _strings(array.dictionary).take(array.indices)
    return array.cast(pa.large_string())


def _lengths(array: Any) -> Array:
    compute = optional("pyarrow.compute", "Arrow")
    is_text = holds_texts(array.type)
    found = compute.binary_length(_strings(array)) if is_text else compute.list_value_length(array)
    if not len(found):
        return np.zeros(0, np.int64)
    found = found.cast(pa.int64())
    lengths = np.frombuffer(found.buffers()[1], np.int64, len(found), 8 * found.offset)
    return lengths * ~missing(found)


def slices(column: Any, size: int) -> Iterator[tuple[Any, int]]:
    """Arrays of about `size` tokens or bytes, each with the number of rows before it."""
    lengths = np.concatenate([np.zeros(0, np.int64), *map(_lengths, column.chunks)])
    offsets = offsets_of(lengths + 1)
    for first, last in runs(offsets, size):
        part = column.slice(first, last - first)
        yield part.chunk(0) if part.num_chunks == 1 else part.combine_chunks(), first


def texts_of(array: Any) -> Strings:
    """A missing text is empty."""
    texts = _strings(array)
    if not len(texts):
        return Strings()
    texts = texts.fill_null("") if texts.null_count else texts
    _, ends, data = texts.buffers()
    offsets = np.frombuffer(ends, np.int64, len(texts) + 1, 8 * texts.offset)
    return Strings.from_arrays(np.frombuffer(data or b"", np.uint8), offsets)


class TokenSpans(NamedTuple):
    """Token t is text[spans[t, 0]:spans[t, 1]]."""

    text: Any  # Arrow's own buffer
    spans: Ids
    offsets: Offsets


def _tokens(array: Any, rows_before: int) -> tuple[Any, Offsets, Offsets]:
    """The bytes of all tokens, the tokens' borders in them, and the sentences' offsets."""
    offsets = offsets_of(_lengths(array))
    words = _strings(array.flatten())
    if words.null_count:
        token = int(missing(words).argmax())
        row = int(np.searchsorted(offsets, token, "right")) - 1
        raise FasttagError(f"row {rows_before + row + 1}, token {token - offsets[row] + 1} is null")
    if not len(words):
        return b"", np.zeros(1, np.int64), offsets
    _, ends, data = words.buffers()
    return data or b"", np.frombuffer(ends, np.int64, len(words) + 1, 8 * words.offset), offsets


def _spans_between(borders: Offsets) -> Ids:
    relative = (borders - borders[0]).astype(np.int32)
    return np.lib.stride_tricks.as_strided(relative, (len(relative) - 1, 2), relative.strides * 2)


def token_spans(array: Any, rows_before: int) -> TokenSpans | None:
    """Of lists of strings, without copying them. None if they are too long for 32-bit spans."""
    data, borders, offsets = _tokens(array, rows_before)
    if borders[-1] - borders[0] > _BYTES_PER_RUN:
        return None
    text = np.frombuffer(data, np.uint8)[borders[0] : borders[-1]]
    return TokenSpans(text, _spans_between(borders), offsets)


def from_lists(array: Any, rows_before: int = 0) -> Batch:
    """From lists of strings. A missing list is an empty sentence."""
    data, borders, offsets = _tokens(array, rows_before)
    vocabulary = Vocabulary()
    ids = np.empty(len(borders) - 1, np.int32)
    for first, last in runs(borders, _BYTES_PER_RUN):
        text = bytes(memoryview(data)[borders[first] : borders[last]])
        ids[first:last] = vocabulary.add_spans(text, _spans_between(borders[first : last + 1]))
    return Batch((Column(ids, vocabulary),), offsets)


def missing(array: Any) -> Mask:
    if not len(array):
        return np.zeros(0, bool)
    flags = array.is_null()
    bits = np.unpackbits(np.frombuffer(flags.buffers()[1], np.uint8), bitorder="little")
    return bits[flags.offset : flags.offset + len(flags)].view(bool)


def _validity(nulls: Mask | None) -> Any:
    if nulls is None or not nulls.any():
        return None
    return pa.py_buffer(np.packbits(~nulls, bitorder="little"))


def array_of(values: Column | Array, as_dictionary: bool = False) -> Any:
    """NaN becomes null."""
    if not isinstance(values, Column):
        nulls = np.isnan(values) if values.dtype.kind == "f" else None
        buffers = [_validity(nulls), pa.py_buffer(np.ascontiguousarray(values))]
        return pa.Array.from_buffers(pa.from_numpy_dtype(values.dtype), len(values), buffers)
    data, offsets = values.vocabulary.to_arrays()
    buffers = [pa.py_buffer(offsets.astype(np.int32)), pa.py_buffer(as_valid_utf8(data))]
    strings = pa.StringArray.from_buffers(len(offsets) - 1, *buffers)
    ids = array_of(values.ids.astype(np.int32, copy=False))
    return pa.DictionaryArray.from_arrays(ids, strings) if as_dictionary else strings.take(ids)


def lists_of(values: Any, offsets: Offsets, nulls: Mask | None = None) -> Any:
    """Of a Column, or of an array from NumPy or Arrow."""
    flat = values if isinstance(values, pa.Array) else array_of(values)
    buffers = [_validity(nulls), pa.py_buffer(offsets.astype(np.int32))]
    return pa.Array.from_buffers(pa.list_(flat.type), len(offsets) - 1, buffers, children=[flat])
