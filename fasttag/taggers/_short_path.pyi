from collections.abc import Sequence
from typing import Any

from fasttag.features.scorer import WordScorer
from fasttag.helpers import Doubles, Ids, Offsets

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
