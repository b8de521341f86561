"""A token of a document."""

from collections.abc import Mapping
from typing import Any, ClassVar, NamedTuple

from fasttag.pipeline.text_lists import TokenFields


class _Tuple(NamedTuple):
    text: str
    start: int
    end: int
    tags: dict[str, str]


class Token(_Tuple):
    """A token of a document. It is a tuple of `text`, `start`, `end` and `tags`.

    If the words of a multiword token do not spell it, as `de` and `o` do not spell `do`, they all
    have the offsets of the whole.

    Attributes:
        text: The word.
        start: The offset of its first character in the document's text.
        end: The first offset after it.
        tags: Each tagger's label, by the tagger's name in the pipeline.

    Example:
        >>> import fasttag
        >>> fasttag.load("en")("She ran.")[1]
        Token(text='ran', start=4, end=7, tags={'upos': 'VERB', 'xpos': 'VBD'})
    """

    # _objects.pyx sets these two, in a __dict__ that a document's tokens share.
    _document: ClassVar[TokenFields | None] = None
    _later: ClassVar[int] = 0  # how many earlier words have the same start
    _copied: ClassVar[Mapping[str, str | None]] = {}

    @property
    def tag(self) -> str | None:
        """The first tagger's label, or None if the pipeline has no tagger.

        Example:
            >>> import fasttag
            >>> fasttag.load("en")("She ran.")[1].tag
            'VERB'
        """
        return next(iter(self.tags.values()), None)

    @property
    def lemma(self) -> str | None:
        """Its dictionary form, or None if the pipeline has no lemmas.

        Example:
            >>> import fasttag
            >>> fasttag.load("en")("She ran.")[1].lemma
            'run'
        """
        return self._value("lemma")

    @property
    def feats(self) -> str | None:
        """Its morphological features. They are "" if the word has none, and None if no word has
        any.

        Example:
            >>> import fasttag
            >>> fasttag.load("en")("The dogs ran.")[1].feats
            'Number=Plur'
        """
        found = self._value("feats")
        return "" if found == "_" else found

    def _value(self, field: str) -> str | None:
        if self._document:
            return self._document.value(field, self.start, self._later)
        return self._copied.get(field)

    def __setattr__(self, name: str, value: object) -> None:
        if self._document:  # it would reach the other tokens too
            raise AttributeError(f"a Token cannot be changed, so {name} cannot be set")
        super().__setattr__(name, value)

    def __reduce__(self) -> tuple[Any, ...]:
        values = {field: self._value(field) for field in ("lemma", "feats")}
        return type(self), tuple(self), {"_copied": values}
