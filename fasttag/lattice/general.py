"""The public, checked calls that take either order, and candidate lists."""

from __future__ import annotations

import operator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from fasttag.errors import FasttagError
from fasttag.helpers import (
    Doubles,
    Floats,
    Ids,
    Offsets,
    Sparse,
    offsets_of,
    require_memory,
    thread_count,
)
from fasttag.lattice import checks
from fasttag.lattice.beam import Beam, as_beam
from fasttag.lattice.trellis import Trellis, with_borders


class Candidates(NamedTuple):
    """A few labels for each token, in place of emissions for all labels.

    Args:
        labels: The candidates of all tokens, end to end.
        scores: The log score of each candidate.
        counts: How many candidates each token has.

    Example:
        >>> import numpy as np
        >>> from fasttag import lattice
        >>> few = lattice.Candidates(labels=[2, 0, 1], scores=[0.0, -0.9, -0.5], counts=[1, 2])
        >>> lattice.viterbi(few, np.zeros((3, 3)))[0].tolist()
        [2, 1]
    """

    labels: ArrayLike
    scores: ArrayLike
    counts: ArrayLike


def per_sentence(scores: Doubles, lengths: ArrayLike | None) -> Any:
    return float(scores[0]) if lengths is None else scores


def _centred(scores: Doubles, starts: Offsets) -> tuple[Floats, Doubles]:
    """Each token's scores less their maximum, so that float32 holds them; and those maxima."""
    counts = np.diff(starts)
    tops = np.zeros(len(counts))
    tops[counts > 0] = np.maximum.reduceat(scores, starts[:-1][counts > 0])
    tops[np.isneginf(tops)] = 0
    with np.errstate(over="ignore"):
        return (scores - np.repeat(tops, counts)).astype(np.float32), tops


def _candidate_lists(given: Candidates, n: int) -> tuple[Sparse, Doubles]:
    labels = checks.checked_integers("labels", given.labels, n - 1)
    scores = checks.checked_scores("scores", given.scores, (len(labels),))
    starts = offsets_of(checks.checked_integers("counts", given.counts, min(n, len(labels))))
    if starts[-1] != len(labels):
        raise FasttagError(f"counts add up to {starts[-1]}, but there are {len(labels)} labels")
    cells = np.repeat(np.arange(len(starts) - 1), np.diff(starts)) * n + labels
    order = np.argsort(cells, kind="stable")
    if len(repeats := cells[order][1:][np.diff(cells[order]) == 0]):
        raise FasttagError(f"token {repeats[0] // n} lists label {repeats[0] % n} twice")
    values, tops = _centred(scores[order], starts)
    return Sparse(starts, labels[order].astype(np.int32), values), tops


def general_trellis(
    emissions: ArrayLike | Candidates,
    transitions: ArrayLike,
    order: int | None,
    start: ArrayLike | None,
    end: ArrayLike | None,
    lengths: ArrayLike | None,
    borders: bool = False,
) -> tuple[Trellis, Doubles]:
    """The trellis, and what to add to each sentence's score in it."""
    moves = checks.checked_numbers("transitions", transitions)
    order = order or (2 if moves.ndim == 3 else 1)
    if isinstance(emissions, Candidates):
        n = max(1, (moves.shape or [0])[0] - borders)
        lists, tops = _candidate_lists(emissions, n)
        fields: dict[str, Any] = {
            "candidates": lists,
            "lists": np.arange(len(tops), dtype=np.int32),
        }
    else:
        dense = checks.checked_emissions(emissions)
        checks.reject_invalid("emissions", dense)
        n = dense.shape[1]
        values, tops = _centred(dense.ravel(), np.arange(len(dense) + 1, dtype=np.int64) * n)
        fields = {"emissions": values.reshape(-1, n)}
    remedy = "Use first order, or a tagger that stores only the histories that it has seen."
    require_memory(13 * moves.size, f"a table of {moves.size:,} transitions", remedy)
    moves = checks.checked_scores("transitions", moves, (n + borders,) * (order + 1))
    edges = checks.checked_edge("start", start, (n,)), checks.checked_edge("end", end, (n,))
    for name, scores in zip(("transitions", "start", "end"), (moves, *edges), strict=True):
        checks.reject_beyond_float32(name, scores)
    if borders and not (start is None and end is None):
        raise FasttagError("with borders=True, the start and end scores are part of transitions")
    table = moves.astype(np.float32) if borders else with_borders(moves, *edges)
    if order == 2:
        fields["contexts"] = np.arange((n + 1) ** 2, dtype=np.int32)
    offsets = checks.checked_offsets(lengths, len(tops))
    sentences = np.repeat(np.arange(len(offsets) - 1), np.diff(offsets))
    trellis = Trellis(n, order, offsets, rows=table.reshape(-1, n + 1), **fields)
    return trellis, np.bincount(sentences, tops, len(offsets) - 1).astype(float)


def viterbi2(
    emissions: ArrayLike | Candidates,
    transitions: ArrayLike,
    start: ArrayLike | None = None,
    end: ArrayLike | None = None,
    lengths: ArrayLike | None = None,
    threads: int | None = 1,
    *,
    borders: bool = False,
) -> tuple[Ids, Any]:
    """Find the best path through a lattice of second order.

    Args:
        emissions: The log scores as [tokens, labels], or `Candidates`.
        transitions: The log scores as [t-2, t-1, t]. They apply from the third token on.
        start: A score for each label at the first token.
        end: A score for each label at the last token.
        lengths: The lengths of several sentences that lie end to end. Each score in the result is
            then an array.
        threads: How many threads share those sentences. None is one for each core.
        borders: Whether the transitions have one more label on each axis, which stands outside the
            sentence. They then apply at every token and at the end.

    Returns:
        The path, as a label for each token, and its score.

    Raises:
        FasttagError: If a shape is wrong, or a score is NaN or plus infinity.
        NoPathError: If a sentence has no legal path.
        LimitError: If the search would not fit in memory.

    Example:
        >>> import numpy as np
        >>> from fasttag import lattice
        >>> emissions = np.log([[0.9, 0.1], [0.2, 0.8]])
        >>> lattice.viterbi2(emissions, np.zeros((2, 2, 2)))[0].tolist()
        [0, 1]
    """
    trellis, taken = general_trellis(emissions, transitions, 2, start, end, lengths, borders)
    path, scores = trellis.viterbi(thread_count(threads))
    return path, per_sentence(scores + taken, lengths)


def forward_backward2(
    emissions: ArrayLike | Candidates,
    transitions: ArrayLike,
    start: ArrayLike | None = None,
    end: ArrayLike | None = None,
    lengths: ArrayLike | None = None,
    threads: int | None = 1,
    *,
    borders: bool = False,
) -> tuple[Any, Floats]:
    """Sum over all paths through a lattice of second order.

    Args:
        emissions: The log scores as [tokens, labels], or `Candidates`.
        transitions: The log scores as [t-2, t-1, t]. They apply from the third token on.
        start: A score for each label at the first token.
        end: A score for each label at the last token.
        lengths: The lengths of several sentences that lie end to end. Each score in the result is
            then an array.
        threads: How many threads share those sentences. None is one for each core.
        borders: Whether the transitions have one more label on each axis, which stands outside the
            sentence. They then apply at every token and at the end.

    Returns:
        The logarithm of the paths' summed weight, and each label's probability as [tokens, labels].

    Raises:
        FasttagError: If a shape is wrong, or a score is NaN or plus infinity.
        NoPathError: If a sentence has no legal path.
        LimitError: If the search would not fit in memory.

    Example:
        >>> import numpy as np
        >>> from fasttag import lattice
        >>> emissions = np.log([[0.9, 0.1], [0.2, 0.8]])
        >>> log_z, marginals = lattice.forward_backward2(emissions, np.zeros((2, 2, 2)))
        >>> round(float(marginals[0, 0]), 2)
        0.9
    """
    trellis, taken = general_trellis(emissions, transitions, 2, start, end, lengths, borders)
    log_z, marginals = trellis.forward_backward(thread_count(threads))
    return per_sentence(log_z + taken, lengths), marginals


def beam_search(
    emissions: ArrayLike | Candidates,
    transitions: ArrayLike,
    beam: Beam | int,
    *,
    start: ArrayLike | None = None,
    end: ArrayLike | None = None,
    lengths: ArrayLike | None = None,
    threads: int | None = 1,
    borders: bool = False,
) -> tuple[Ids, Any]:
    """Find a good path, by keeping only the likeliest states at each token.

    Args:
        emissions: The log scores as [tokens, labels], or `Candidates`.
        transitions: The log scores as [from, to], or as [t-2, t-1, t] for second order.
        beam: A width or a `Beam`.
        start: A score for each label at the first token.
        end: A score for each label at the last token.
        lengths: The lengths of several sentences that lie end to end. Each score in the result is
            then an array.
        threads: How many threads share those sentences. None is one for each core.
        borders: Whether the transitions have one more label on each axis, which stands outside the
            sentence. They then apply at every token and at the end.

    Returns:
        The path, as a label for each token, and its score.

    Raises:
        FasttagError: If a shape is wrong, or a score is NaN or plus infinity.
        NoPathError: If a sentence has no legal path.

    Example:
        >>> import numpy as np
        >>> from fasttag import lattice
        >>> emissions = np.log([[0.9, 0.1], [0.2, 0.8]])
        >>> lattice.beam_search(emissions, np.zeros((2, 2)), 1)[0].tolist()
        [0, 1]
    """
    trellis, taken = general_trellis(emissions, transitions, None, start, end, lengths, borders)
    paths, scores = trellis.best_paths(1, as_beam(beam), thread_count(threads))
    return paths[0], per_sentence(scores[:, 0] + taken, lengths)


def nbest(
    emissions: ArrayLike | Candidates,
    transitions: ArrayLike,
    n: int,
    *,
    start: ArrayLike | None = None,
    end: ArrayLike | None = None,
    lengths: ArrayLike | None = None,
    threads: int | None = 1,
    borders: bool = False,
) -> tuple[Ids, Doubles]:
    """Find the best paths, exactly.

    Args:
        emissions: The log scores as [tokens, labels], or `Candidates`.
        transitions: The log scores as [from, to], or as [t-2, t-1, t] for second order.
        n: How many to find. There may be fewer.
        start: A score for each label at the first token.
        end: A score for each label at the last token.
        lengths: The lengths of several sentences that lie end to end. Each score in the result is
            then an array.
        threads: How many threads share those sentences. None is one for each core.
        borders: Whether the transitions have one more label on each axis, which stands outside the
            sentence. They then apply at every token and at the end.

    Returns:
        The paths as [n, tokens], and their scores. With `lengths`, the scores are [sentences, n],
        and are minus infinity past a sentence's last path.

    Raises:
        FasttagError: If a shape is wrong, or a score is NaN or plus infinity.
        NoPathError: If a sentence has no legal path.

    Example:
        >>> import numpy as np
        >>> from fasttag import lattice
        >>> emissions = np.log([[0.9, 0.1], [0.2, 0.8]])
        >>> lattice.nbest(emissions, np.zeros((2, 2)), 2)[0].tolist()
        [[0, 1], [0, 0]]
    """
    trellis, taken = general_trellis(emissions, transitions, None, start, end, lengths, borders)
    count = checked_count(n, trellis.labels, trellis.offsets if lengths is None else None)
    paths, scores = trellis.best_paths(count, None, thread_count(threads))
    scores += taken[:, None]
    if lengths is not None:
        return paths, scores
    return paths[scores[0] > -np.inf], scores[0, scores[0] > -np.inf]


def checked_count(n: int, labels: int = 0, offsets: Offsets | None = None) -> int:
    """n or, if that is less, the most paths that any of these sentences can have."""
    if operator.index(n) < 1:
        raise FasttagError(f"asked for the {n} best paths, but that must be at least 1")
    if offsets is None:
        return int(n)
    return min(int(n), labels ** min(64, int(np.diff(offsets).max(initial=0))))
