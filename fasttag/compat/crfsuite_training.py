"""CRFsuite's training algorithms and their options, on fasttag's trainers."""

import math
from collections import deque
from typing import Any

import numpy as np

from fasttag.errors import FasttagError
from fasttag.helpers import Mask, Sparse
from fasttag.helpers.options import check_choice, check_count, check_number
from fasttag.optim.adagrad import sgd
from fasttag.optim.batch import lbfgs
from fasttag.optim.lbfgs import Point
from fasttag.optim.margin import Rule, margin
from fasttag.optim.problem import Problem, Trainer

_FEATURES = {"min_freq": 0, "all_possible_states": False, "all_possible_transitions": False}
_DEFAULTS: dict[str, dict[str, Any]] = {
    "lbfgs": {"c1": 0, "c2": 1, "max_iterations": 2**31 - 1, "num_memories": 6, "epsilon": 1e-5}
    | {"period": 10, "delta": 1e-5, "linesearch": "Backtracking", "max_linesearch": 20},
    "l2sgd": {"c2": 1, "max_iterations": 1000, "period": 10, "delta": 1e-6, "calibration_eta": 0.1},
    "ap": {"max_iterations": 100, "epsilon": 0},
    "pa": {
        "max_iterations": 100,
        "epsilon": 0,
        "pa_type": 1,
        "c": 1,
        "error_sensitive": True,
        "averaging": True,
    },
    "arow": {"max_iterations": 100, "epsilon": 0, "variance": 1, "gamma": 1},
}
_ALIASES = {None: "lbfgs", "averaged-perceptron": "ap", "passive-aggressive": "pa"}


def checked_options(algorithm: str | None, given: dict[str, Any]) -> dict[str, Any]:
    """With the defaults filled in. None means "not given"."""
    name = _ALIASES.get(algorithm, algorithm or "")
    check_choice("algorithm", name, _DEFAULTS)
    options = _FEATURES | _DEFAULTS[name]
    for key, value in given.items():
        if value is None:
            continue
        if key not in options:
            raise FasttagError(f"{key} is not an option of the algorithm {name} in fasttag")
        if key in ("linesearch", "pa_type"):
            check_choice(key, value, ["Backtracking"] if key == "linesearch" else [0, 1, 2])
        elif key in ("max_iterations", "num_memories", "period", "max_linesearch"):
            check_count(key, value)
        elif not isinstance(value, bool | np.bool_):
            check_number(key, value, zero=key not in ("c", "gamma", "variance", "calibration_eta"))
        options[key] = value
    return options | {"algorithm": name}


def active_weights(problem: Problem, options: dict[str, Any]) -> Mask:
    """By default CRFsuite has a weight only for the pairs that the corpus holds."""
    data, n = problem.data, len(problem.start.transitions)
    active = np.zeros(sum(array.size for array in problem.start), bool)
    states, _, transitions = problem.start.parts_of(active)
    inner = np.setdiff1d(np.arange(len(data.gold)), data.offsets, assume_unique=True)
    labels = np.repeat(data.gold, np.diff(data.features.starts))
    for mask, rows, columns, values, everything in [
        (states, data.features.ids, labels, data.features.values, "all_possible_states"),
        (transitions, data.gold[inner - 1], data.gold[inner], None, "all_possible_transitions"),
    ]:
        cells = rows * np.int64(n) + columns
        mask.ravel()[slice(None) if options[everything] else cells] = True
        mask &= np.bincount(cells, values, mask.size).reshape(mask.shape) >= options["min_freq"]
    return active


def without_zeros(features: Sparse) -> Sparse:
    """A false feature decides which weights exist, but adds nothing to a score."""
    kept = features.keeping(features.weights() != 0)
    return kept._replace(values=None) if (kept.weights() == 1).all() else kept


class _Plateau:
    """Whether the loss fell by less than `delta` of itself in the last `period` iterations."""

    def __init__(self, period: int, delta: float) -> None:
        self._losses: deque[float] = deque(maxlen=period + 1)
        self._delta = delta

    def reason(self, loss: float) -> str | None:
        self._losses.append(loss)
        is_full = len(self._losses) == self._losses.maxlen
        flat = is_full and self._losses[0] - loss < self._delta * loss
        return "the loss has stopped falling" if flat else None

    def watch(self, trainer: Trainer) -> Trainer:
        for step in trainer:
            yield step
            if step.loss is not None and (reason := self.reason(step.loss)):
                return reason
        return "all epochs are done"


def _rule(options: dict[str, Any]) -> Rule:
    if options["algorithm"] == "ap":
        return Rule(fixed_step=True)
    if options["algorithm"] == "arow":
        return Rule(damping=options["gamma"], variance=options["variance"], averaged=False)
    return Rule(
        error_power=0.5 if options["error_sensitive"] else 0,
        damping=0.5 / options["c"] if options["pa_type"] == 2 else 0,
        largest_step=options["c"] if options["pa_type"] == 1 else math.inf,
        averaged=bool(options["averaging"]),
    )


def trainer(problem: Problem, options: dict[str, Any]) -> Trainer:
    """CRFsuite's penalty is c1·|w| + c2·|w|²."""
    epochs = options["max_iterations"]
    if options["algorithm"] not in ("lbfgs", "l2sgd"):
        return margin(problem, _rule(options), epochs=epochs, seed=0, tolerance=options["epsilon"])
    plateau, l2 = _Plateau(options["period"], options["delta"]), 2 * options["c2"]
    if options["algorithm"] == "l2sgd":
        rate = options["calibration_eta"]
        return plateau.watch(sgd(problem, epochs=epochs, rate=rate, l2=l2, seed=0))

    def converged(point: Point) -> str | None:
        slope, size = (math.sqrt(np.square(each).sum()) for each in (point.gradient, point.x))
        if slope <= options["epsilon"] * max(1, size):
            return "the gradient is small"
        return plateau.reason(point.value)

    search = {"history": options["num_memories"], "tries": options["max_linesearch"]}
    return lbfgs(problem, converged, epochs=epochs, l1=options["c1"], l2=l2, **search)
