"""Training options, by python-crfsuite's names."""

from typing import Any

from fasttag.compat.crfsuite_training import checked_options

# By the names that sklearn-crfsuite, and so crfsuite_training.py, has for them.
_NAMES = {
    "min_freq": "feature.minfreq",
    "all_possible_states": "feature.possible_states",
    "all_possible_transitions": "feature.possible_transitions",
    "calibration_eta": "calibration.eta",
    "pa_type": "type",
}
_OPTIONS = {name: option for option, name in _NAMES.items()}
# fasttag does without these. Only their defaults are accepted.
_UNUSED: dict[str, dict[str, Any]] = {
    "lbfgs": {"linesearch": "MoreThuente"},
    "l2sgd": {
        "calibration.rate": 2.0,
        "calibration.samples": 1000.0,
        "calibration.candidates": 10,
        "calibration.max_trials": 20,
    },
}
HELP = {
    "feature.minfreq": "Features whose values add up to less than this are dropped.",
    "feature.possible_states": "Give every feature a weight for every label.",
    "feature.possible_transitions": "Give every pair of labels a weight.",
    "c1": "The L1 penalty.",
    "c2": "The L2 penalty.",
    "max_iterations": "The most passes over the data.",
    "num_memories": "How many earlier steps L-BFGS remembers.",
    "epsilon": "Training stops when the gradient, or the mean loss, is this small.",
    "period": "Over how many iterations `delta` is measured.",
    "delta": "Training stops when the loss falls by less than this fraction.",
    "linesearch": "The line search, which always backtracks here.",
    "max_linesearch": "The most steps that one line search tries.",
    "calibration.eta": "The first learning rate.",
    "type": "Passive-aggressive training without slack (0), or of type I (1) or II (2).",
    "c": "How aggressive the steps of types I and II may be.",
    "error_sensitive": "Ask for a margin that grows with the number of wrong labels.",
    "averaging": "Average the weights over all steps.",
    "variance": "The variance of each weight at the start.",
    "gamma": "Larger values make smaller steps.",
    **dict.fromkeys(_UNUSED["l2sgd"], "It has no use, since the learning rate is not calibrated."),
}


def default_parameters(algorithm: str) -> dict[str, Any]:
    options = checked_options(algorithm, {})
    unused = _UNUSED.get(options.pop("algorithm"), {})
    return {_NAMES.get(option, option): value for option, value in options.items()} | unused


def as_options(algorithm: str, parameters: dict[str, Any]) -> dict[str, Any]:
    defaults = default_parameters(algorithm)
    changed = {_OPTIONS.get(name, name): x for name, x in parameters.items() if x != defaults[name]}
    return checked_options(algorithm, changed)


def like(default: Any, value: Any) -> Any:
    """The value, which may be given as text, in the type of the default."""
    if isinstance(default, str):
        return str(value)
    number = float(value)
    return type(default)(number)
