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
    """A fasttag model as one of NLTK's taggers. It can be another tagger's `backoff`.

    Args:
        model: A tagger, its path, or the name of a bundled one.

    Example:
        >>> from fasttag.compat.nltk import Tagger
        >>> Tagger("en-xpos").tag(["She", "sings"])
        [('She', 'PRP'), ('sings', 'VBZ')]
    """

    def __init__(self, model: Any = "en-xpos") -> None:
        super().__init__()
        self.model = snapshot(as_tagger(model))
        self._last: tuple[list[str], list[str]] = [], []

    @_Training
    def train(self, tagged_sentences: Iterable[Tagged], *, model: Any = None) -> "Tagger":
        """Train this tagger, or a new one if the method is called on the class.

        Args:
            tagged_sentences: Lists of (word, tag).
            model: An untrained fasttag tagger. Default: a CRF.

        Returns:
            The trained tagger.

        Example:
            >>> from fasttag.compat.nltk import Tagger
            >>> Tagger.train([[("cats", "NNS"), ("run", "VBP")]]).tag(["cats"])
            [('cats', 'NNS')]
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
        """Tag one sentence.

        Args:
            tokens: Any sequence of words, such as an `nltk.Text`.

        Returns:
            Pairs of a word and its tag.

        Example:
            >>> from fasttag.compat.nltk import Tagger
            >>> Tagger().tag(["She", "sings"])
            [('She', 'PRP'), ('sings', 'VBZ')]
        """
        words = tokens if isinstance(tokens, str) else list(tokens)
        return list(zip(words, self.model.tag(words), strict=True))

    def tag_sents(self, sentences: Iterable[Sequence[str]]) -> list[Tagged]:
        """Tag many sentences, on all cores.

        Args:
            sentences: An iterable of sequences of words.

        Returns:
            For each sentence, pairs of a word and its tag.

        Example:
            >>> from fasttag.compat.nltk import Tagger
            >>> Tagger().tag_sents([["She", "sings"]])
            [[('She', 'PRP'), ('sings', 'VBZ')]]
        """
        rows = [row if isinstance(row, str) else list(row) for row in sentences]
        pairs = zip(rows, self.model.tag_many(rows), strict=True)
        return [list(zip(words, labels, strict=True)) for words, labels in pairs]

    def choose_tag(self, tokens: Sequence[str], index: int, history: object) -> str:
        """Tag one token. NLTK calls this when the tagger is another one's `backoff`.

        Args:
            tokens: The whole sentence.
            index: The token's position.
            history: The tags so far, which are not used.

        Returns:
            The tag.

        Example:
            >>> from fasttag.compat.nltk import Tagger
            >>> Tagger().choose_tag(["She", "sings"], 1, [])
            'VBZ'
        """
        words, labels = self._last
        if words != list(tokens):
            self._last = words, labels = list(tokens), self.model.tag(list(tokens))
        return labels[index]
