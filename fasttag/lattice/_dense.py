"""A first-order lattice whose arrays are known to be well formed."""

from typing import NamedTuple

from fasttag._arrays import Array, Doubles, Floats, Ids, Offsets
from fasttag._simd import kernels
from fasttag._sparse import Sparse
from fasttag.lattice._checks import check_results


class DenseLattice(NamedTuple):
    """The fields are those of `Lattice` in csrc/types.hpp."""

    emissions: Array
    offsets: Offsets
    transitions: Doubles
    start: Doubles | None = None
    end: Doubles | None = None
    pair_features: Sparse | None = None
    pair_weights: Floats | None = None

    def viterbi(self, threads: int = 1) -> tuple[Ids, Doubles]:
        path, scores = kernels().viterbi(self, threads)
        check_results(scores, self.emissions)
        return path, scores

    def forward_backward(self, threads: int = 1) -> tuple[Doubles, Floats]:
        log_z, marginals = kernels().forward_backward(self, threads)
        check_results(log_z, self.emissions)
        return log_z, marginals
