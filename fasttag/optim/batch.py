"""Trains a CRF on all sentences at once, by L-BFGS."""

from collections.abc import Callable
from typing import Any, TypeAlias

from fasttag.optim.lbfgs import Point, minimise
from fasttag.optim.likelihood import Likelihood
from fasttag.optim.problem import Problem, Step, Trainer

# Sees each point, and gives the reason to stop if there is one.
Convergence: TypeAlias = Callable[[Point], str | None]

_CALM_ITERATIONS = 3


class CalmLoss:
    def __init__(self, tolerance: float) -> None:
        self._tolerance, self._previous, self._calm, self.change = tolerance, 0.0, 0, 1.0

    def __call__(self, point: Point) -> str | None:
        self.change = abs(self._previous - point.value) / self._previous if self._previous else 1
        self._previous = point.value
        self._calm = self._calm + 1 if self.change < self._tolerance else 0
        if self._calm < _CALM_ITERATIONS:
            return None
        return f"the loss changed by less than {self._tolerance:g} of itself, {self._calm} times running"


def lbfgs(
    problem: Problem,
    converged: Convergence,
    *,
    epochs: int,
    likelihood: Likelihood | None = None,
    **options: Any,
) -> Trainer:
    """`options` are those of `minimise`. A resumed run learns the curvature anew."""
    likelihood = likelihood or Likelihood(problem)
    start = problem.memory.pop("point", likelihood.start())
    points = minimise(likelihood, start, threads=problem.threads, **options)
    for iteration, point in enumerate(points, problem.epochs_done):
        problem.memory["point"], reason = point.x, converged(point)
        yield Step(iteration, epochs, likelihood.weights(point.x), point.value)
        if reason or iteration >= epochs:
            return reason or f"all {epochs} iterations are done"
    return "no step lowers the loss any further"
