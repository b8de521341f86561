"""Users' limits on a labelling, as masks on a lattice."""

from collections.abc import Iterable, Mapping, Sequence
from typing import TypeAlias

import numpy as np

from fasttag.errors import FasttagError
from fasttag.helpers import Mask, Offsets

# A label, several labels, or None for any.
Choice: TypeAlias = str | Iterable[str] | None
# For one sentence: a choice for each token, or for some tokens by their position from 0.
Allowed: TypeAlias = Sequence[Choice] | Mapping[int, Choice]
# Pairs of neighbouring labels; None stands for the start or the end of the sentence.
Forbidden: TypeAlias = Iterable[tuple[str | None, str | None]]


def _index(labels: Mapping[str, int], label: str, place: str) -> int:
    if label not in labels:
        raise FasttagError(f"{place}: the model has no label {label!r}")
    return labels[label]


def allowed_mask(
    allowed: Sequence[Allowed | None], offsets: Offsets, labels: list[str], first_number: int
) -> Mask:
    """[tokens, labels]"""
    if len(allowed) != len(offsets) - 1:
        raise FasttagError("allowed must have one entry for each sentence")
    ids = {label: k for k, label in enumerate(labels)}
    mask = np.ones((offsets[-1], len(labels)), bool)
    for s, choices in enumerate(allowed):
        if choices is None:
            continue
        rows, place = mask[offsets[s] : offsets[s + 1]], f"allowed, sentence {first_number + s}"
        if not isinstance(choices, Mapping):
            if isinstance(choices, str) or len(choices) != len(rows):
                raise FasttagError(f"{place}: expected {len(rows)} entries, one a token")
            choices = dict(enumerate(choices))
        for t, choice in choices.items():
            if not -len(rows) <= t < len(rows):
                raise FasttagError(f"{place}: position {t} is outside its {len(rows)} tokens")
            if choice is not None:
                names = [choice] if isinstance(choice, str) else choice
                rows[t] = False
                rows[t, [_index(ids, name, place) for name in names]] = True
    return mask


def forbidden_mask(forbidden: Forbidden, labels: list[str]) -> Mask:
    """[labels + 1, labels + 1], where the last stands for the border of the sentence."""
    ids = {label: k for k, label in enumerate(labels)}
    mask = np.zeros((len(labels) + 1,) * 2, bool)
    for pair in forbidden:
        if isinstance(pair, str) or len(pair) != 2:
            raise TypeError(
                f'forbidden holds {pair!r}, but must hold pairs: pass [("DET", "VERB")]'
            )
        before, after = (-1 if x is None else _index(ids, x, "forbidden") for x in pair)
        mask[before, after] = True
    return mask
