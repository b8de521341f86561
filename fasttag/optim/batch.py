"""Trains a CRF on all sentences at once, by L-BFGS."""

from fasttag.optim.lbfgs import minimise
from fasttag.optim.likelihood import Likelihood
from fasttag.optim.problem import Step, Trainer, TrainingSet, Weights

_CALM_ITERATIONS = 3


def lbfgs(
    data: TrainingSet,
    weights: Weights,
    *,
    learn_transitions: bool,
    epochs: int,
    l1: float,
    l2: float,
    tolerance: float,
    threads: int,
) -> Trainer:
    likelihood = Likelihood(data, weights, learn_transitions, threads)
    points = minimise(likelihood, likelihood.flatten(weights), l1=l1, l2=l2, threads=threads)
    del weights
    previous, calm = 0.0, 0
    for iteration, (vector, loss) in enumerate(points):
        yield Step(iteration, epochs, likelihood.weights(vector), loss)
        calm = calm + 1 if abs(previous - loss) < tolerance * previous else 0
        previous = loss
        if calm == _CALM_ITERATIONS:
            return f"the loss changed by less than {tolerance:g} of itself, {calm} times running"
        if iteration == epochs:
            return f"all {epochs} iterations are done"
    return "no step lowers the loss any further"
