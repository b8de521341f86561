"""What every kind of lattice offers to a decoder."""

from __future__ import annotations

from typing import Protocol

from fasttag.helpers import Array, Doubles, Floats, Ids, Mask, Offsets
from fasttag.lattice.beam import Beam


class Lattice(Protocol):
    """The scores of the sentences between `offsets`: T tokens, N labels, and M = N + 1."""

    @property
    def offsets(self) -> Offsets: ...

    def viterbi(self) -> tuple[Ids, Doubles]:
        """The best path [T], and each sentence's score."""

    def best_paths(self, count: int, beam: Beam | None) -> tuple[Ids, Doubles]:
        """Paths [count, T], and scores [sentences, count], minus infinity past the last path."""

    def forward_backward(self) -> tuple[Doubles, Floats]:
        """Each sentence's log Z, and the marginals [T, N]."""

    def constrained(self, allowed: Mask | None, forbidden: Mask | None) -> Lattice:
        """With only the `allowed` labels [T, N], and without the `forbidden` moves [M, M]."""

    def take(self, tokens: Array, offsets: Offsets) -> Lattice:
        """The scores of these tokens, as sentences between `offsets`."""
