"""A fasttag model as one of NLTK's taggers."""

from collections.abc import Callable, Iterable, Sequence
from types import MethodType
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


class _Training:
    """A method that is bound to the instance, or to the class if there is none."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function

    def __get__(self, instance: object, owner: type) -> Callable[..., Any]:
        return MethodType(self._function, owner if instance is None else instance)


class Tagger(SequentialBackoffTagger):  # type: ignore[misc]
    """`model` is a tagger, a path or a bundled name. It can be another tagger's `backoff`."""

    def __init__(self, model: Any = "en-xpos") -> None:
        super().__init__()
        self.model = snapshot(as_tagger(model))
        self._last: tuple[list[str], list[str]] = [], []

    @_Training
    def train(self, tagged_sentences: Iterable[Tagged], *, model: Any = None) -> "Tagger":
        """Train this tagger, or a new one if it is called on the class, and return it.

        tagged_sentences: lists of (word, tag).
        model: an untrained fasttag tagger. Default: a CRF.

        Example: `Tagger.train([[("cats", "NNS"), ("run", "VBP")]]).tag(["cats"])`
        """
        sentences = list(tagged_sentences)
        words, labels = ([[pair[k] for pair in each] for each in sentences] for k in (0, 1))
        trained = (model or CRF()).fit(Corpus.from_sentences(words, labels))
        if isinstance(self, type):
            return self(trained)
        self.model = snapshot(trained)
        self._last = [], []
        return self

    def tag(self, tokens: Sequence[str]) -> Tagged:
        words = tokens if isinstance(tokens, str) else list(tokens)
        return list(zip(words, self.model.tag(words), strict=True))

    def tag_sents(self, sentences: Iterable[Sequence[str]]) -> list[Tagged]:
        rows = [row if isinstance(row, str) else list(row) for row in sentences]
        pairs = zip(rows, self.model.tag_many(rows), strict=True)
        return [list(zip(words, labels, strict=True)) for words, labels in pairs]

    def choose_tag(self, tokens: Sequence[str], index: int, history: object) -> str:
        words, labels = self._last
        if words != list(tokens):
            self._last = words, labels = list(tokens), self.model.tag(list(tokens))
        return labels[index]
