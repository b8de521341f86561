from collections.abc import Iterable
from typing import Any

from fasttag.corpus.strings import Vocabulary
from fasttag.helpers import Ids
from fasttag.lattice.trellis import Trellis
from fasttag.taggers._guess import WordGuesser

class SentenceTagger:
    def tag(self, tokens: Any) -> list[str] | None:
        """None if the sentence needs the general way, or if another thread is using this tagger."""

class LookUpTagger(SentenceTagger):
    def __init__(
        self, names: Iterable[str], known: Vocabulary, word_labels: Ids, guesser: WordGuesser
    ) -> None: ...

class GenerativeSentenceTagger(SentenceTagger):
    """`moves` has no tokens. With a `last_resort`, every label has at least that probability."""

    def __init__(
        self,
        names: Iterable[str],
        known: Vocabulary,
        emissions: Any,
        moves: Trellis,
        last_resort: float,
        kernels: int,
    ) -> None: ...

class GivenFeatureTagger(SentenceTagger):
    def __init__(
        self, names: Iterable[str], index: Any, weights: Any, *moves_and_kernels: Any
    ) -> None: ...
