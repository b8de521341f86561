"""Limited-memory BFGS, and with an L1 penalty OWL-QN (Andrew and Gao 2007).

The two-loop recursion runs on the dot products of the stored vectors (Chen, Wang and Zhou 2014),
so an iteration reads each long vector twice, on all threads.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple, TypeAlias

import numpy as np

from fasttag.helpers import Doubles, Floats
from fasttag.helpers.simd import kernels

# Returns the value at its first argument, and writes the gradient into its second.
Function: TypeAlias = Callable[[Floats, Floats], float]

_SUFFICIENT_DECREASE = 1e-4


class Point(NamedTuple):
    x: Floats
    value: float
    gradient: Floats  # with an L1 penalty, the shortest subgradient
    step: float = 1.0  # that led here; the line search halves it until it helps


class _Curvature:
    """The last steps s and changes of gradient y, with all their dot products."""

    def __init__(self, size: int, threads: int) -> None:
        self._size, self._threads = size, threads
        self._vectors: list[Floats] = []  # s, y, s, y, ..., oldest first
        self._dots: Doubles = np.zeros((0, 0))

    def spare_pair(self, like: Floats) -> tuple[Floats, Floats]:
        if len(self._vectors) < 2 * self._size:
            return np.empty_like(like), np.empty_like(like)
        self._dots = self._dots[2:, 2:]
        return self._vectors.pop(0), self._vectors.pop(0)

    def direction(self, pair: list[Floats], gradient: Floats, out: Floats) -> float:
        """Add the pair (s, y), if any. Write -H·gradient, and return its product with gradient."""
        old, basis = len(self._vectors), [*self._vectors, *pair, gradient]
        dots = np.zeros((len(basis), len(basis)))
        dots[:old, :old] = self._dots
        dots[old:] = kernels().dot_products(basis[old:], basis, self._threads)
        dots[:, old:] = dots[old:].T.copy()
        if pair and not dots[old, old + 1] > 0:  # rounding has hidden the curvature
            del basis[old:-1]
            dots = np.delete(np.delete(dots, [old, old + 1], 0), [old, old + 1], 1)
        self._vectors, self._dots = basis[:-1], dots[:-1, :-1]
        mix, steps, alphas = np.zeros(len(basis)), range(0, len(basis) - 1, 2), {}
        mix[-1] = -1
        for s in reversed(steps):
            alphas[s] = (mix * dots[s]).sum() / dots[s, s + 1]
            mix[s + 1] -= alphas[s]
        mix *= dots[-3, -2] / dots[-2, -2] if steps else max(dots[-1, -1], 1e-30) ** -0.5
        for s in steps:
            mix[s] += alphas[s] - (mix * dots[s + 1]).sum() / dots[s, s + 1]
        kernels().mix_vectors(basis, mix.tolist(), out, self._threads)
        return float((mix * dots[-1]).sum())


def _steepest(x: Floats, gradient: Floats, l1: float) -> Floats:
    """The shortest subgradient of the function plus l1·|x|."""
    pull = np.where(x == 0, -np.clip(gradient, -l1, l1), np.copysign(np.float32(l1), x))
    return np.add(pull, gradient, out=pull)


def minimise(
    function: Function,
    x: Floats,
    *,
    l1: float = 0,
    l2: float = 0,
    history: int = 5,
    tries: int = 20,
    threads: int = 1,
) -> Iterator[Point]:
    """Yields ever better points, with their values of function + l1·|x| + l2·|x|²/2.

    It ends when no step helps. A point is overwritten after the next one is yielded.
    """

    def mix(out: Floats, *terms: tuple[float, Floats]) -> None:
        kernels().mix_vectors([v for _, v in terms], [f for f, _ in terms], out, threads)

    def dot(left: Floats, right: Floats) -> float:
        return float(kernels().dot_products([left], [right], threads)[0, 0])

    def penalised(point: Floats, gradient: Floats) -> float:
        value = function(point, gradient)
        if l2:
            value += l2 / 2 * dot(point, point)
            mix(gradient, (1, gradient), (l2, point))
        return value + (l1 * float(np.abs(point).sum(dtype=np.float64)) if l1 else 0)

    gradient, direction = np.empty_like(x), np.empty_like(x)
    value, curvature = penalised(x, gradient), _Curvature(history, threads)
    pair: list[Floats] = []
    step = 1.0
    while True:
        steepest = _steepest(x, gradient, l1) if l1 else gradient
        yield Point(x, value, steepest, float(step))
        slope = curvature.direction(pair, steepest, direction)
        if l1:
            direction *= direction * steepest < 0
        trial, trial_gradient = curvature.spare_pair(x)
        for step in 0.5 ** np.arange(tries):
            mix(trial, (1, x), (step, direction))
            promised = step * slope
            if l1:
                trial *= trial * x >= 0  # no weight crosses zero in one step
                promised = dot(steepest, trial - x)
            if not promised < 0:
                return
            found = penalised(trial, trial_gradient)
            if found <= value + _SUFFICIENT_DECREASE * promised:
                break
        else:
            return
        mix(x, (1, trial), (-1, x))
        mix(gradient, (1, trial_gradient), (-1, gradient))
        pair, x, gradient, value = [x, gradient], trial, trial_gradient, found
