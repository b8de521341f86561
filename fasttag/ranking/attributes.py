"""The attributes in a row of a WordTable."""

import threading

from fasttag.features.native import Describer

_SPELLED = {name: (name, 0, None) for name in ("class", "word", "lower", "shape")}
_SPELLED |= {f"prefix{size}": ("prefix", size, None) for size in range(1, 6)}
_SPELLED |= {f"suffix{size}": ("suffix", size, None) for size in range(1, 8)}
_NAMES = [
    *_SPELLED,
    "case",  # the class of the first character
    "length",
    "nothing",
    # These are 0 until an earlier step sets them.
    "space",
    "upos",
    "feats",
    "xpos",
    "capitals",
    "starts",
    "ends",
    # These describe the word's shortlist.
    "known",  # the first level of back-off that has the word
    "likeliest",
    "head",  # the first part of the likeliest label
    "heads",  # those of all its likely labels
]
ATTRIBUTES = {name: column for column, name in enumerate(_NAMES)}


class _PerThread(threading.local):
    def __init__(self) -> None:
        self.describer = Describer(list(_SPELLED.values()))


PER_THREAD = _PerThread()
