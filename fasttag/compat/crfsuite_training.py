"""CRFsuite's training algorithms and their options, on fasttag's trainers."""

import math
from collections import deque
from typing import Any

import numpy as np

from fasttag.errors import FasttagError
from fasttag.helpers import Array, Mask, Sparse
from fasttag.helpers.options import check_choice, check_count, check_number, json_value
from fasttag.optim.adagrad import sgd
from fasttag.optim.batch import lbfgs
from fasttag.optim.lbfgs import Point
from fasttag.optim.margin import MarginLearner, Rule
from fasttag.optim.problem import Problem, Step, Trainer
from fasttag.optim.schedule import slices

_NO_LIMIT = 2**31 - 1
_FEATURES = {"min_freq": 0.0, "all_possible_states": False, "all_possible_transitions": False}
_DEFAULTS: dict[str, dict[str, Any]] = {
    "lbfgs": {"c1": 0.0, "c2": 1.0, "max_iterations": _NO_LIMIT, "num_memories": 6, "epsilon": 1e-5}
    | {"period": 10, "delta": 1e-5, "linesearch": "Backtracking", "max_linesearch": 20},
    "l2sgd": {
        "c2": 1.0,
        "max_iterations": 1000,
        "period": 10,
        "delta": 1e-6,
        "calibration_eta": 0.1,
    },
    "ap": {"max_iterations": 100, "epsilon": 0.0},
    "pa": {
        "max_iterations": 100,
        "epsilon": 0.0,
        "pa_type": 1,
        "c": 1.0,
        "error_sensitive": True,
        "averaging": True,
    },
    "arow": {"max_iterations": 100, "epsilon": 0.0, "variance": 1.0, "gamma": 1.0},
}
_LEAST_COUNTS = {"max_iterations": 0, "period": 0, "num_memories": 1, "max_linesearch": 1}
_ALIASES = {None: "lbfgs", "averaged-perceptron": "ap", "passive-aggressive": "pa"}


def checked_options(algorithm: str | None, given: dict[str, Any]) -> dict[str, Any]:
    """With the defaults filled in. None means "not given"."""
    algorithm = algorithm.lower() if isinstance(algorithm, str) else algorithm
    name = _ALIASES.get(algorithm, algorithm or "")
    check_choice("algorithm", name, _DEFAULTS)
    options = _FEATURES | _DEFAULTS[name]
    for key, value in given.items():
        value = json_value(value)
        if value is None:
            continue
        if key not in options:
            raise FasttagError(f"{key} is not an option of the algorithm {name} in fasttag")
        if key in ("linesearch", "pa_type"):
            check_choice(key, value, ["Backtracking"] if key == "linesearch" else [0, 1, 2])
        elif key in _LEAST_COUNTS:
            is_float = isinstance(value, float) and math.isfinite(value)
            value = int(value) if is_float else value  # CRFsuite drops the fraction too
            check_count(key, value, _LEAST_COUNTS[key])
        elif not isinstance(value, bool):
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
        cells = rows.astype(np.int64) * n + columns
        mask.ravel()[slice(None) if options[everything] else cells] = True
        mask &= np.bincount(cells, values, mask.size).reshape(mask.shape) >= options["min_freq"]
    return active


def without_zeros(features: Sparse) -> Sparse:
    """A false feature decides which weights exist, but adds nothing to a score."""
    kept = features.keeping(features.weights() != 0)
    return kept._replace(values=None) if (kept.weights() == 1).all() else kept


class _Plateau:
    """Whether the loss fell by less than `delta` of itself in the last `period` iterations.

    A period of 0 turns that test off.
    """

    def __init__(self, period: int, delta: float) -> None:
        self._losses: deque[float] = deque(maxlen=period + 1)
        self._delta = delta

    def reason(self, loss: float) -> str | None:
        self._losses.append(loss)
        is_full = 1 < len(self._losses) == self._losses.maxlen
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


def _norm(*arrays: Array) -> float:
    return math.sqrt(sum(float(np.square(array).sum()) for array in arrays))


def _online(problem: Problem, options: dict[str, Any], facts: dict[str, Any]) -> Trainer:
    """The perceptron's loss adds up each sentence's fraction of wrong labels; the others', its cost."""
    algorithm, epochs = options["algorithm"], options["max_iterations"]
    learner = MarginLearner(problem, _rule(options))
    lengths = np.diff(problem.data.offsets)
    weights = np.ones(len(lengths)) if problem.data.weights is None else problem.data.weights
    loss = 0.0
    for part in slices(problem, epochs, seed=0):
        errors, costs = learner.visit(part.order)
        losses = errors / lengths[part.order] if algorithm == "ap" else costs
        loss += float((losses * weights[part.order]).sum())
        if not part.ends_epoch:
            yield Step(part.end, epochs, problem.start)
            continue
        learned = learner.weights()
        facts["feature_norm"] = _norm(*learned)
        yield Step(part.end, epochs, learned, loss)
        mean = loss / len(lengths)
        if mean < options["epsilon"] or (algorithm == "arow" and mean == options["epsilon"]):
            return "the mean loss is within epsilon"
        loss = 0.0
    return f"all {epochs} epochs are done"


def _untrained(problem: Problem) -> Trainer:
    yield Step(0, 0, problem.start, 0.0)
    return "max_iterations is 0"


def trainer(problem: Problem, options: dict[str, Any], facts: dict[str, Any]) -> Trainer:
    """CRFsuite's penalty is c1·|w| + c2·|w|². `facts` gets what the log says of the latest step."""
    epochs = options["max_iterations"]
    if not epochs and options["algorithm"] != "lbfgs":
        return _untrained(problem)
    if options["algorithm"] not in ("lbfgs", "l2sgd"):
        return _online(problem, options, facts)
    plateau, l2 = _Plateau(options["period"], options["delta"]), 2 * options["c2"]
    if options["algorithm"] == "l2sgd":
        rate = options["calibration_eta"]
        return plateau.watch(sgd(problem, epochs=epochs, rate=rate, l2=l2, seed=0))

    def converged(point: Point) -> str | None:
        facts["feature_norm"] = _norm(point.x)
        facts["error_norm"] = _norm(point.gradient)
        facts["active_features"] = int(np.count_nonzero(point.x))
        facts["linesearch_trials"] = 1 - round(math.log2(point.step))
        facts["linesearch_step"] = point.step
        if facts["error_norm"] <= options["epsilon"] * max(1, facts["feature_norm"]):
            return "the gradient is small"
        return plateau.reason(point.value)

    search = {"history": options["num_memories"], "tries": options["max_linesearch"]}
    return lbfgs(problem, converged, epochs=epochs or _NO_LIMIT, l1=options["c1"], l2=l2, **search)
