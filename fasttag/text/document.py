"""Annotated text: as columns for many texts at once, and as objects for one."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, fields
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np

from fasttag.corpus import Batch, Column, batch_of
from fasttag.corpus.formats.misc import ENTITY_KEY
from fasttag.corpus.spans import Spans, decode
from fasttag.helpers import Doubles, Offsets
from fasttag.helpers.html import fragment, labelled_text
from fasttag.taggers.entities import Entity
from fasttag.text._objects import EntityMaker, TokenMaker
from fasttag.text.raw import Multiwords, Raw
from fasttag.text.token import DocumentFields, Token


@dataclass
class Annotated:
    raw: Raw
    starts: Offsets
    ends: Offsets
    batch: Batch
    tags: dict[str, Column]
    entity_labels: Column | None
    entity_probabilities: Doubles | None = None
    analysis: Mapping[str, Column] | None = None  # by field
    multiwords: Multiwords | None = None
    has_own_forms: bool = False  # whether a word may differ from the text between its offsets
    lists_analysis: bool = False  # whether other formats than CoNLL-U get the lemmas and features
    entity_key: str = ENTITY_KEY

    @property
    def layers(self) -> dict[str, Column]:
        """The tags and whatever else records and tables list for each token, by name."""
        if not (self.analysis and self.lists_analysis):
            return self.tags
        return self.tags | {x: self.analysis[x] for x in self.analysis if x not in self.tags}

    def __setstate__(self, state: dict[str, Any]) -> None:
        if "corpus" in state:  # as the first release pickled it
            state["batch"] = batch_of(state.pop("corpus"))
        vars(self).update(state)

    def __getstate__(self) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in fields(self)}

    @cached_property
    def make_tokens(self) -> TokenMaker:
        labels = tuple(tuple(column.vocabulary) for column in self.tags.values())
        ids = np.array([column.ids for column in self.tags.values()], np.int32, ndmin=2)
        words = self.batch.words
        forms = (tuple(words.vocabulary), words.ids) if self.has_own_forms else (None, None)
        return TokenMaker(Token, self.starts, self.ends, tuple(self.tags), labels, ids, *forms)

    @cached_property
    def make_entities(self) -> EntityMaker:
        spans = self.entities
        starts, ends = self.starts[spans.starts], self.ends[spans.ends - 1]
        types = tuple(spans.types.vocabulary) if len(starts) else ()
        return EntityMaker(Entity, starts, ends, types, spans.types.ids, self.entity_probabilities)

    @cached_property
    def entities(self) -> Spans:
        if self.entity_labels is None:
            return Spans(self.starts[:0], self.starts[:0], self.batch.words.between(0, 0))
        return decode(self.entity_labels, self.batch.offsets)

    def fields_of(self, shift: int, first: int, last: int) -> DocumentFields | None:
        """Of the document whose text starts at `shift`, and which has the tokens [first, last)."""
        if self.analysis is None:
            return None
        return DocumentFields(self.analysis, self.starts, shift, slice(first, last))

    def documents(self) -> Iterator[Document]:
        borders = np.searchsorted(self.starts, self.raw.offsets).tolist()
        for (start, end), (first, last) in zip(
            pairwise(self.raw.offsets.tolist()), pairwise(borders), strict=True
        ):
            yield Document(self, self.raw.text[start : end - 2], start, first, last)


class Document:
    """What a pipeline found in one text. It is also a sequence of its tokens.

    Attributes:
        text: The text, as it was given.

    Example:
        >>> import fasttag
        >>> document = fasttag.load("en")("Ada flew to Oslo. She stayed.")
        >>> len(document), document[0].text, document.entities[1].text
        (8, 'Ada', 'Oslo')
    """

    text: str

    def __init__(
        self, _source: Annotated, _text: str, _start: int, _first: int, _last: int
    ) -> None:
        self.text = _text
        self._source, self._start, self._first, self._last = _source, _start, _first, _last

    @cached_property
    def tokens(self) -> list[Token]:
        """All its tokens, in order.

        Example:
            >>> import fasttag
            >>> [token.text for token in fasttag.load("en")("Don't go.").tokens]
            ['Do', "n't", 'go', '.']
        """
        place = self._start, self._first, self._last
        return self._source.make_tokens(self.text, *place, self._source.fields_of(*place))

    @property
    def sentences(self) -> list[list[Token]]:
        """Its tokens, as a list for each sentence.

        Example:
            >>> import fasttag
            >>> document = fasttag.load("en")("Ada flew to Oslo. She stayed.")
            >>> [sentence[0].text for sentence in document.sentences]
            ['Ada', 'She']
        """
        offsets = self._source.batch.offsets
        first, last = np.searchsorted(offsets, [self._first, self._last + 1])
        own = offsets[first:last]
        return [self.tokens[a:b] for a, b in pairwise((own - self._first).tolist())]

    @cached_property
    def entities(self) -> list[Entity]:
        """Its entities, in order. Here their `start` and `end` count characters.

        Example:
            >>> import fasttag
            >>> document = fasttag.load("en")("Ada flew to Oslo. She stayed.")
            >>> [(entity.text, entity.type, entity.start) for entity in document.entities]
            [('Ada', 'PER', 0), ('Oslo', 'LOC', 12)]
        """
        return self._source.make_entities(self.text, self._start)

    def __len__(self) -> int:
        return self._last - self._first

    def __getitem__(self, index: int) -> Token:
        return self.tokens[index]

    def __iter__(self) -> Iterator[Token]:
        return iter(self.tokens)

    def _repr_html_(self) -> str:
        tokens = [(x.start, x.end, x.tag) for x in self]
        spans = [(x.start, x.end, x.type) for x in self.entities]
        return fragment(labelled_text(self.text, tokens, spans))

    def __repr__(self) -> str:
        tokens = " ".join(f"{x.text}/{x.tag}" if x.tags else x.text for x in self)
        return f"<Document: {tokens:.200}>"
