"""The public, checked calls on dense first-order lattices."""

from types import SimpleNamespace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from fasttag.errors import FasttagError
from fasttag.helpers import Doubles, Floats, Ids, thread_count
from fasttag.helpers.simd import kernels
from fasttag.lattice import checks
from fasttag.lattice.dense import DenseLattice
from fasttag.lattice.general import Candidates, general_trellis, per_sentence
from fasttag.lattice.trellis import Trellis


class CRFGradient(NamedTuple):
    """What `crf_gradient` found.

    Attributes:
        loss: The negative log-likelihood, or an array with that of each sentence.
        emissions: The derivatives of the summed loss by the emissions.
        transitions: Those by the transitions.
        start: Those by the scores of the first label.
        end: Those by the scores of the last label.

    Example:
        >>> import numpy as np
        >>> from fasttag import lattice
        >>> emissions = np.log([[0.9, 0.1], [0.2, 0.8]])
        >>> gradient = lattice.crf_gradient(emissions, np.zeros((2, 2)), [0, 1])
        >>> round(float(gradient.emissions[0, 0]), 2)
        -0.1
    """

    loss: Any
    emissions: Floats
    transitions: Doubles
    start: Doubles
    end: Doubles


def _lattice(
    emissions: ArrayLike,
    transitions: ArrayLike,
    start: ArrayLike | None,
    end: ArrayLike | None,
    lengths: ArrayLike | None,
) -> DenseLattice:
    emissions = checks.checked_emissions(emissions)
    tokens, n = emissions.shape
    return DenseLattice(
        emissions,
        checks.checked_offsets(lengths, tokens),
        checks.checked_scores("transitions", transitions, (n, n)),
        checks.checked_edge("start", start, (n,)),
        checks.checked_edge("end", end, (n,)),
    )


def _any_lattice(
    emissions: ArrayLike | Candidates,
    transitions: ArrayLike,
    start: ArrayLike | None,
    end: ArrayLike | None,
    lengths: ArrayLike | None,
) -> tuple[DenseLattice | Trellis, Doubles | float]:
    if isinstance(emissions, Candidates):
        return general_trellis(emissions, transitions, 1, start, end, lengths)
    return _lattice(emissions, transitions, start, end, lengths), 0.0


def viterbi(
    emissions: ArrayLike | Candidates,
    transitions: ArrayLike,
    start: ArrayLike | None = None,
    end: ArrayLike | None = None,
    lengths: ArrayLike | None = None,
    threads: int | None = 1,
) -> tuple[Ids, Any]:
    """Find the best path through a lattice of first order.

    Args:
        emissions: The log score of each label at each token, as [tokens, labels].
        transitions: The log score of each move, as [from, to].
        start: A score for each label at the first token.
        end: A score for each label at the last token.
        lengths: The lengths of several sentences that lie end to end. Each score in the result is
            then an array.
        threads: How many threads share those sentences. None is one for each core.

    Returns:
        The path, as a label for each token, and its score.

    Raises:
        FasttagError: If a shape is wrong, or a score is NaN or plus infinity.
        NoPathError: If a sentence has no legal path.

    Example:
        >>> import numpy as np
        >>> from fasttag import lattice
        >>> emissions = np.log([[0.9, 0.1], [0.2, 0.8]])
        >>> path, score = lattice.viterbi(emissions, np.zeros((2, 2)))
        >>> path.tolist(), round(score, 2)
        ([0, 1], -0.33)
    """
    lattice, taken = _any_lattice(emissions, transitions, start, end, lengths)
    path, scores = lattice.viterbi(thread_count(threads))
    return path, per_sentence(scores + taken, lengths)


def forward_backward(
    emissions: ArrayLike | Candidates,
    transitions: ArrayLike,
    start: ArrayLike | None = None,
    end: ArrayLike | None = None,
    lengths: ArrayLike | None = None,
    threads: int | None = 1,
) -> tuple[Any, Floats]:
    """Sum over all paths through a lattice of first order.

    Args:
        emissions: The log score of each label at each token, as [tokens, labels].
        transitions: The log score of each move, as [from, to].
        start: A score for each label at the first token.
        end: A score for each label at the last token.
        lengths: The lengths of several sentences that lie end to end. Each score in the result is
            then an array.
        threads: How many threads share those sentences. None is one for each core.

    Returns:
        The logarithm of the paths' summed weight, and each label's probability as [tokens, labels].

    Raises:
        FasttagError: If a shape is wrong, or a score is NaN or plus infinity.
        NoPathError: If a sentence has no legal path.

    Example:
        >>> import numpy as np
        >>> from fasttag import lattice
        >>> emissions = np.log([[0.9, 0.1], [0.2, 0.8]])
        >>> log_z, marginals = lattice.forward_backward(emissions, np.zeros((2, 2)))
        >>> round(float(marginals[1, 1]), 2)
        0.8
    """
    lattice, taken = _any_lattice(emissions, transitions, start, end, lengths)
    log_z, marginals = lattice.forward_backward(thread_count(threads))
    return per_sentence(log_z + taken, lengths), marginals


def crf_gradient(
    emissions: ArrayLike,
    transitions: ArrayLike,
    labels: ArrayLike,
    *,
    start: ArrayLike | None = None,
    end: ArrayLike | None = None,
    lengths: ArrayLike | None = None,
    threads: int | None = 1,
) -> CRFGradient:
    """Compute the CRF loss of a path, and its gradient.

    Args:
        emissions: The log score of each label at each token, as [tokens, labels].
        transitions: The log score of each move, as [from, to].
        labels: The right label of each token.
        start: A score for each label at the first token.
        end: A score for each label at the last token.
        lengths: The lengths of several sentences that lie end to end. Each score in the result is
            then an array.
        threads: How many threads share those sentences. None is one for each core.

    Returns:
        The loss, and its derivatives by each array of scores.

    Raises:
        FasttagError: If a shape is wrong, or a score is NaN or plus infinity.
        NoPathError: If a sentence has no legal path.

    Example:
        >>> import numpy as np
        >>> from fasttag import lattice
        >>> emissions = np.log([[0.9, 0.1], [0.2, 0.8]])
        >>> round(lattice.crf_gradient(emissions, np.zeros((2, 2)), [0, 1]).loss, 2)
        0.33
    """
    lattice = _lattice(emissions, transitions, start, end, lengths)
    gold = checks.checked_labels(labels, *lattice.emissions.shape)
    by_emission = np.empty(lattice.emissions.shape, np.float32)
    data = SimpleNamespace(gold=gold, label_sets=None, weights=None)
    workers = thread_count(threads)
    losses, by_transition = kernels().crf_gradient(lattice, data, by_emission, None, workers)
    if len(forbidden := np.flatnonzero(losses == np.inf)):
        raise FasttagError(f"the labels of sentence {forbidden[0] + 1} score minus infinity")
    checks.check_results(losses, lattice.emissions)
    filled = np.diff(lattice.offsets) > 0
    by_start = by_emission[lattice.offsets[:-1][filled]].sum(0, dtype=np.float64)
    by_end = by_emission[lattice.offsets[1:][filled] - 1].sum(0, dtype=np.float64)
    return CRFGradient(per_sentence(losses, lengths), by_emission, by_transition, by_start, by_end)
