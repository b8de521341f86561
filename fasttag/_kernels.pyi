from typing import Any

from fasttag.helpers.arrays import Doubles, Floats, Ids, Mask, Offsets

# The records (lattice, items, data, weights) are read by attribute: see csrc/python/views.hpp.
class Kernels:
    @property
    def name(self) -> str: ...
    @property
    def address(self) -> int:
        """For Cython code that calls the kernels itself."""
    def viterbi(self, lattice: Any, threads: int, /) -> tuple[Ids, Doubles]: ...
    def forward_backward(self, lattice: Any, threads: int, /) -> tuple[Doubles, Floats]: ...
    def crf_gradient(
        self,
        lattice: Any,
        truth: Any,
        emissions: Floats,
        pairs: Floats | None,
        threads: int,
        /,
    ) -> tuple[Doubles, Doubles]: ...
    def best_paths(
        self,
        trellis: Any,
        count: int,
        width: int,
        fraction: float,
        threshold: float,
        threads: int,
        /,
    ) -> tuple[Ids, Doubles]: ...
    def trellis_marginals(self, trellis: Any, threads: int, /) -> tuple[Doubles, Floats]: ...
    def viterbi2(self, trellis: Any, threads: int, /) -> tuple[Ids, Doubles]: ...
    def sum_rows(
        self, items: Any, table: Floats, out: Floats, accumulate: bool, threads: int, /
    ) -> None: ...
    def adagrad(self, data: Any, weights: Any, squares: Any, one_pass: Any, /) -> float: ...
    def sparse_adagrad(
        self,
        data: Any,
        layout: Any,
        weights: Any,
        squares: Any,
        one_pass: Any,
        most: int,
        gap: float,
        /,
    ) -> float: ...
    def matrix_product(self, left: Floats, right: Floats, /) -> Floats: ...
    def network_gradient(self, data: Any, network: Any, /) -> tuple[float, Floats, Floats, Floats]:
        """The loss, and its derivatives by each token's sums, the layers and the transitions."""
    def network_pass(
        self, data: Any, network: Any, memory: Any, rarities: Floats, one_pass: Any, rates: Any, /
    ) -> float: ...
    def candidates(
        self, scorer: Any, features: Any, allowed: Mask | None, most: int, gap: float, /
    ) -> tuple[Offsets, Ids, Floats]: ...
    def margin(
        self,
        data: Any,
        state: Any,
        rule: Any,
        order: Offsets,
        clock: float,
        learn_transitions: bool,
        /,
    ) -> tuple[Ids, Floats]: ...
    def dot_products(self, left: list[Floats], right: list[Floats], threads: int, /) -> Doubles: ...
    def mix_vectors(
        self, vectors: list[Floats], factors: list[float], out: Floats, threads: int, /
    ) -> None: ...

class Cancellation:
    def watch(self) -> None:
        """From now on this thread's kernels raise once it is cancelled. It must outlive the thread."""
    def cancel(self) -> None: ...

def check_interrupt() -> None:
    """Raises if this thread's Cancellation is cancelled."""

class Ngrams:
    def __init__(
        self,
        words: int,
        parents: Ids,
        last_words: Ids,
        scores: Floats,
        backoffs: Floats,
        start: int,
        end: int,
        /,
    ) -> None: ...
    def score(self, words: Ids, offsets: Offsets, threads: int, /) -> Floats: ...
    def addresses(self) -> tuple[int, int]:
        """Of this model and of `viterbi_paths`, for Cython."""
    def next_scores(self, history: list[int], words: int, /) -> Floats: ...
    def paths(
        self,
        offsets: Offsets,
        first_edges: Offsets,
        ends: Offsets,
        words: Ids,
        scores: Floats,
        count: int,
        beam: int,
        dijkstra: bool,
        /,
    ) -> tuple[Offsets, Offsets, Offsets, Doubles]: ...
    def best_order(self, words: list[int], beam: int, /) -> list[int]: ...

def usable_kernels() -> list[Kernels]: ...
def transposed(items: Any, columns: int, /) -> tuple[Offsets, Ids, Floats | None]: ...
