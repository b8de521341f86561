"""Trainers that learn from mistakes: the perceptron, passive-aggressive (MIRA) and AROW."""

import math
from typing import NamedTuple

import numpy as np

from fasttag.errors import FasttagError
from fasttag.helpers import Floats, Ids, Mask, Offsets
from fasttag.helpers.simd import kernels
from fasttag.optim.problem import Problem, Step, Trainer, Weights
from fasttag.optim.schedule import slices


class Rule(NamedTuple):
    """The step is 1, or cost / (|d|² + damping) up to `largest_step`: see csrc/kernels/margin.hpp.

    The margin wanted is errors ** error_power.
    """

    fixed_step: bool = False
    error_power: float = 1
    damping: float = 0
    largest_step: float = math.inf
    averaged: bool = True
    variance: float | None = None  # AROW's for each weight, at the start
    budget: float | None = None  # for all the steps on one sentence together


class _State(NamedTuple):
    labels: int
    pairs_at: int
    weights: Floats
    active: Mask | None
    timed_sums: Floats | None  # of each change times its clock
    variances: Floats | None
    budgets: Floats | None


class MarginLearner:
    def __init__(self, problem: Problem, rule: Rule) -> None:
        if problem.data.label_sets is not None:
            raise FasttagError("this trainer needs every label. Use adagrad or lbfgs.")
        start, sentences = problem.start, len(problem.data.offsets) - 1
        weights = problem.memory.setdefault("weights", start.flat())

        def kept(name: str, size: int, value: float | None) -> Floats | None:
            if value is None:
                return None
            return problem.memory.setdefault(name, np.full(size, value, np.float32))

        self._problem, self._rule, self._clock = problem, rule, problem.epochs_done * sentences
        self._state = _State(
            len(start.transitions),
            start.states.size,
            weights,
            problem.active,
            kept("timed_sums", len(weights), 0 if rule.averaged else None),
            kept("variances", len(weights), rule.variance),
            kept("budgets", sentences, rule.budget),
        )

    def visit(self, order: Offsets) -> tuple[Ids, Floats]:
        """For each sentence: its wrong tokens, and its cost if a full step was taken."""
        problem, clock = self._problem, self._clock
        self._clock += len(order)
        return kernels().margin(
            problem.data, self._state, self._rule, order, clock, problem.learn_transitions
        )

    def weights(self) -> Weights:
        vector, sums = self._state.weights, self._state.timed_sums
        return self._problem.start.from_flat(
            vector if sums is None else vector - sums / np.float32(self._clock)
        )


def margin(
    problem: Problem, rule: Rule, *, epochs: int, seed: int, tolerance: float = 0
) -> Trainer:
    """The loss is the number of wrong tokens. It stops once their share is within `tolerance`."""
    learner, errors = MarginLearner(problem, rule), 0
    for part in slices(problem, epochs, seed):
        errors += int(learner.visit(part.order)[0].sum())
        if not part.ends_epoch:
            yield Step(part.end, epochs, problem.start)
            continue
        yield Step(part.end, epochs, learner.weights(), errors)
        if errors <= tolerance * len(problem.data.gold):
            return f"epoch {part.end:g} made {errors} mistakes"
        errors = 0
    return f"all {epochs} epochs are done"
