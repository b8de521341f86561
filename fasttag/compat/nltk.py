"""A fasttag model as one of NLTK's taggers."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

from fasttag.corpus import Corpus
from fasttag.files.saved import snapshot
from fasttag.helpers.extras import optional
from fasttag.loading import as_tagger
from fasttag.taggers import CRF

if TYPE_CHECKING:
    from nltk.tag import SequentialBackoffTagger
else:
    SequentialBackoffTagger = optional("nltk.tag", "The NLTK adapter").SequentialBackoffTagger

__all__ = ["Tagger"]

Tagged = list[tuple[str, str]]


class Tagger(SequentialBackoffTagger):  # type: ignore[misc]
    """`model` is a tagger, a path or a bundled name. It can be another tagger's `backoff`."""

    def __init__(self, model: Any = "en-xpos") -> None:
        super().__init__()
        self.model = snapshot(as_tagger(model))
        self._last: tuple[list[str], list[str]] = [], []

    @classmethod
    def train(cls, tagged_sentences: Iterable[Tagged], *, model: Any = None) -> "Tagger":
        """`model` is an untrained tagger. Default: a CRF."""
        sentences = list(tagged_sentences)
        words, labels = ([[pair[k] for pair in each] for each in sentences] for k in (0, 1))
        return cls((model or CRF()).fit(Corpus.from_sentences(words, labels)))

    def tag(self, tokens: Sequence[str]) -> Tagged:
        return list(zip(tokens, self.model.tag(tokens), strict=True))

    def tag_sents(self, sentences: Iterable[Sequence[str]]) -> list[Tagged]:
        rows = [row if isinstance(row, str) else list(row) for row in sentences]
        pairs = zip(rows, self.model.tag_many(rows), strict=True)
        return [list(zip(words, labels, strict=True)) for words, labels in pairs]

    def choose_tag(self, tokens: Sequence[str], index: int, history: object) -> str:
        words, labels = self._last
        if words != list(tokens):
            self._last = words, labels = list(tokens), self.model.tag(tokens)
        return labels[index]
