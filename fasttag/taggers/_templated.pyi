from collections.abc import Iterable
from typing import Any

from fasttag.features.extractor import Extractor
from fasttag.features.scorer import WordScorer
from fasttag.helpers import Floats
from fasttag.lattice.pruned import Pruning, Scorer
from fasttag.lattice.trellis import Trellis
from fasttag.taggers._sentence import SentenceTagger

class LocalTagger(SentenceTagger):
    """`moves` has no tokens, but has the local weights, and one list with every label."""

    def __init__(
        self,
        names: Iterable[str],
        scorer: WordScorer,
        extractor: Extractor,
        moves: Trellis,
        beam: int,
        kernels: int,
    ) -> None: ...

class PrunedTagger(SentenceTagger):
    """`scorer` only keeps the attributes of words; `weights` scores their features."""

    def __init__(
        self,
        names: Iterable[str],
        scorer: WordScorer,
        extractor: Extractor,
        moves: Trellis,
        weights: Scorer,
        pruning: Pruning,
        kernels: int,
    ) -> None: ...

class NetworkTagger(SentenceTagger):
    def __init__(
        self, names: Iterable[str], scorer: WordScorer, outputs: Floats, *moves_and_kernels: Any
    ) -> None: ...
