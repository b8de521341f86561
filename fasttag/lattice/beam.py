"""The rules by which a beam search drops states."""

from __future__ import annotations

from dataclasses import dataclass
from numbers import Integral, Real

from fasttag.errors import FasttagError


@dataclass(frozen=True, kw_only=True)
class Beam:
    """The rules of a beam search. At each token, a state is kept only if it passes them all.

    Args:
        width: The state is among this many best.
        fraction: It is among this fraction of the token's states.
        threshold: Its probability is at least this, relative to that of the best state.

    Raises:
        FasttagError: If a number is out of range.

    Example:
        >>> import fasttag
        >>> beam = fasttag.Beam(width=3, threshold=0.001)
        >>> fasttag.load("en-upos").tag(["She", "sings"], beam=beam)
        ['PRON', 'VERB']
    """

    width: int | None = None
    fraction: float | None = None
    threshold: float | None = None

    def __post_init__(self) -> None:
        if self.width is not None and not (isinstance(self.width, Integral) and self.width >= 1):
            raise FasttagError(
                f"a beam's width is {self.width!r}, but must be a whole number from 1"
            )
        for name, value in [("fraction", self.fraction), ("threshold", self.threshold)]:
            if value is not None and not (isinstance(value, Real) and 0 < float(value) <= 1):
                raise FasttagError(
                    f"a beam's {name} is {value!r}, but must be above 0 and at most 1"
                )


def as_beam(beam: Beam | int | None) -> Beam | None:
    """A number is a width."""
    return beam if beam is None or isinstance(beam, Beam) else Beam(width=beam)
