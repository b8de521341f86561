"""Checks on a model's options."""

import math
import os
from collections.abc import Collection, Mapping
from numbers import Integral, Real
from typing import Any

import numpy as np

from fasttag.errors import FasttagError


def check_choice(name: str, value: object, choices: Collection[object]) -> None:
    if value not in list(choices):
        raise FasttagError(
            f"{name} is {value!r}, but must be one of {', '.join(map(str, choices))}"
        )


def check_count(name: str, value: object, least: int = 1, most: int = 2**31 - 1) -> None:
    if not (isinstance(value, Integral) and least <= int(value) <= most):
        raise FasttagError(
            f"{name} is {value!r}, but must be a whole number from {least} to {most}"
        )


def check_number(name: str, value: object, below: float = math.inf, zero: bool = True) -> None:
    """From 0, with or without it, up to `below`."""
    if not (isinstance(value, Real) and 0 <= float(value) < below and (zero or value)):
        limit = f" and below {below:g}" if below < math.inf else ""
        raise FasttagError(
            f"{name} is {value!r}, but must be a number {'from' if zero else 'above'} 0{limit}"
        )


def check_unused(tagger: object, switch: str, owners: Mapping[str, Collection[str]]) -> None:
    """Refuse an option that was set, but that the chosen value of `switch` would ignore."""
    chosen = getattr(tagger, switch)
    for owner, names in owners.items():
        for name in set(names).difference(owners[chosen]):
            if getattr(tagger, name) != getattr(type(tagger), name):
                raise FasttagError(f"{name} is an option of {switch} {owner}, not of {chosen}")


def json_value(value: object) -> Any:
    if isinstance(value, np.generic):
        return value.item()
    return os.fspath(value) if isinstance(value, os.PathLike) else value
