"""Turns users' arrays into what the kernels trust, or says what is wrong with them."""

import numpy as np
from numpy.typing import ArrayLike

from fasttag.errors import FasttagError, NoPathError
from fasttag.helpers import Array, Doubles, Ids, Offsets, offsets_of, one_run


def _numbers(name: str, values: ArrayLike, kinds: str, expected: str) -> Array:
    try:
        array = np.asarray(values)
    except ValueError:
        raise FasttagError(f"{name} has rows of different lengths") from None
    if array.dtype.kind not in kinds and array.size:
        raise TypeError(f"{name} has dtype {array.dtype}, but must hold {expected}")
    return array


def _native(array: Array, dtype: type) -> Array:
    ready = array.dtype == dtype and array.flags.c_contiguous and array.flags.aligned
    return array if ready else np.array(array, dtype, order="C")


def reject_invalid(name: str, scores: Array) -> None:
    if not (scores < np.inf).all():
        place = np.argwhere(~(scores < np.inf))[0].tolist()
        raise FasttagError(
            f"{name}{place} is {scores[tuple(place)]}, but a score must be finite or minus infinity"
        )


def reject_beyond_float32(name: str, scores: Array | None) -> None:
    if scores is not None and (np.abs(scores[scores > -np.inf]) > 1e36).any():
        raise FasttagError(f"{name} holds a score beyond ±1e36. To forbid, use minus infinity.")


def checked_numbers(name: str, values: ArrayLike) -> Array:
    return _numbers(name, values, "fiu", "real numbers")


def checked_emissions(values: ArrayLike) -> Array:
    """Their values are left to the kernels, which see each of them anyway: see check_results."""
    array = checked_numbers("emissions", values)
    if array.ndim != 2 or array.shape[1] == 0:
        raise FasttagError(
            f"emissions has shape {array.shape}, but must be [tokens, labels] with at least 1 label"
        )
    return _native(array, np.float32 if array.dtype in (np.float16, np.float32) else np.float64)


def checked_scores(name: str, values: ArrayLike, shape: tuple[int, ...]) -> Doubles:
    array = checked_numbers(name, values)
    if array.shape != shape:
        raise FasttagError(
            f"{name} has shape {array.shape}, but must be {shape} for {shape[-1]} labels"
        )
    reject_invalid(name, array)
    return _native(array, np.float64)


def checked_edge(name: str, values: ArrayLike | None, shape: tuple[int, ...]) -> Doubles | None:
    return None if values is None else checked_scores(name, values, shape)


def checked_integers(name: str, values: ArrayLike, most: int) -> Array:
    """A flat array of values from 0 to `most`."""
    array = _numbers(name, values, "iu", "integers")
    if array.ndim != 1:
        raise FasttagError(f"{name} has shape {array.shape}, but must be flat")
    if len(outside := np.flatnonzero((array < 0) | (array > most))):
        raise FasttagError(
            f"{name}[{outside[0]}] is {array[outside[0]]}, but must be from 0 to {most}"
        )
    return array.astype(np.int64)


def checked_offsets(lengths: ArrayLike | None, tokens: int, name: str = "lengths") -> Offsets:
    if lengths is None:
        return one_run(tokens)
    offsets = offsets_of(checked_integers(name, lengths, tokens))
    if offsets[-1] != tokens:
        raise FasttagError(f"{name} add up to {offsets[-1]}, but there are {tokens} emissions")
    return offsets


def checked_labels(values: ArrayLike, tokens: int, labels: int) -> Ids:
    array = checked_integers("labels", values, labels - 1)
    if len(array) != tokens:
        raise FasttagError(f"found {len(array)} labels, but emissions has {tokens} tokens")
    return array.astype(np.int32)


def check_results(scores: Doubles, emissions: Array) -> None:
    """Raise if a kernel marked any sentence as invalid (NaN) or as having no path (-inf)."""
    if not np.isfinite(scores).all():
        reject_invalid("emissions", emissions)
        sentence = int(np.argmin(np.isfinite(scores)))
        if scores[sentence] == -np.inf:
            raise NoPathError(sentence)
        raise FasttagError(f"the scores of sentence {sentence + 1} are too large to add up")
