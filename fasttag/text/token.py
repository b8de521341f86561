"""A token of a document."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property
from typing import Any, ClassVar, NamedTuple

from fasttag.corpus import Column
from fasttag.helpers import Offsets


class DocumentFields:
    """The lemmas and features of one document, which all its tokens share."""

    def __init__(
        self, analysis: Mapping[str, Column], starts: Offsets, shift: int, tokens: slice
    ) -> None:
        self._analysis = analysis
        self._starts = starts
        self._shift = shift
        self._tokens = tokens
        self._values: dict[str, list[str]] = {}

    @cached_property
    def _first_at(self) -> dict[int, int]:
        """The number of the first token with each start."""
        starts = (self._starts[self._tokens] - self._shift).tolist()
        return dict(zip(reversed(starts), reversed(range(len(starts))), strict=True))

    def value(self, field: str, start: int, later: int) -> str | None:
        if field not in self._values:
            if field not in self._analysis:
                return None
            ids, values = self._analysis[field]
            self._values[field] = list(values.take(ids[self._tokens]))
        return self._values[field][self._first_at[start] + later]


class _Tuple(NamedTuple):
    text: str
    start: int
    end: int
    tags: dict[str, str]


class Token(_Tuple):
    """It is text[start:end]. `tags` has each tagger's label, by the tagger's name in the pipeline.

    The words of a multiword token that do not spell it, as `de` and `o` do not spell `do`, all have
    the offsets of the whole. A token is a tuple of `text`, `start`, `end` and `tags`.

    Example: `fasttag.load("en")("She ran.")[1]` has the `tag` "VERB" and the `lemma` "run".
    """

    # _objects.pyx sets these two, in a __dict__ that a document's tokens share.
    _document: ClassVar[DocumentFields | None] = None
    _later: ClassVar[int] = 0  # how many earlier words have the same start
    _copied: ClassVar[Mapping[str, str | None]] = {}

    @property
    def tag(self) -> str | None:
        """The first tagger's label."""
        return next(iter(self.tags.values()), None)

    @property
    def lemma(self) -> str | None:
        """Its dictionary form, or None if the pipeline has no lemmas."""
        return self._value("lemma")

    @property
    def feats(self) -> str | None:
        """Such as "Case=Nom|Number=Plur". It is "" if the word has none, and None if no word has."""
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
