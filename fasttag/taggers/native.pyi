from collections.abc import Iterable, Sequence
from typing import Any

from fasttag.features.extractor import Extractor
from fasttag.features.native import WordScorer
from fasttag.helpers import Doubles, Floats, Ids, Offsets
from fasttag.lattice.pruned import Pruning, Scorer
from fasttag.lattice.trellis import Trellis
from fasttag.strings.native import Strings, Vocabulary

def openings(words: Strings) -> Strings:
    """For an East Asian word, a string whose endings are its length, then its first characters.

    Those say as much about it as its own ending. Other words give the empty string.
    """

class WordGuesser:
    """For one thread at a time. `guesser` is a `Guesser` of guesser.py."""

    def __init__(self, guesser: tuple[Any, ...], strength: float, rarest: float) -> None: ...
    def guess_all(self, words: Strings) -> tuple[Offsets, Ids, Floats]:
        """Each word's labels and their probabilities, without those under `rarest` of the best."""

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

class BlockTagger:
    """Its methods give None or False for all that needs the general way, such as bad input."""

    def __init__(
        self,
        scorer: WordScorer,
        transitions: Doubles,
        start: Doubles,
        end: Doubles,
        names: tuple[str, ...],
    ) -> None: ...
    def tag(self, words: object, kept_scores: list[bytes] | None = None) -> list[str] | None:
        """Threads may share this method and `log_z`. It appends the emissions to `kept_scores`."""
    def log_z(self, scores: bytes, banned: list[tuple[int, list[int]]]) -> float:
        """Of those emissions, where some tokens may not have some states."""
    def label_lists(self, sentences: list[Sequence[Any]]) -> tuple[Ids, Offsets] | None: ...
    def label_spans(self, text: Any, spans: Ids, offsets: Offsets, labels: Ids) -> bool:
        """Token t is text[spans[t, 0]:spans[t, 1]], and its label is written to labels[t]."""
    def label_cached(self, ids: Ids, offsets: Offsets) -> bool:
        """Writes the labels over `ids`, which the scorer's `cache_words` gave."""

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

def apply_rules(
    streams: Ids, templates: Ids, rules: Ids, labels: int, first: int, last: int
) -> None:
    """Changes the labels in streams[0, first:last], which must be whole sentences."""

class Learner:
    def __init__(self, streams: Ids, gold: Ids, templates: Ids) -> None: ...
    def count(self, first: int, last: int) -> None:
        """Count these tokens. All must be counted once before a rule is chosen."""

    def best(self, least: int) -> tuple[tuple[int, ...], int] | None:
        """The rule with the largest gain, if that is `least` or more; of equal ones, the smallest."""

    def apply(self, rule: tuple[int, ...]) -> None: ...

class RuleTagger:
    """Applies the rules to one sentence, after the sentence tagger `initial`."""

    def __init__(
        self, initial: Any, describer: Any, values: list[Any], templates: Ids, rules: Ids
    ) -> None: ...
    def tag(self, tokens: Any) -> list[str] | None: ...
