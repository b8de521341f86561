"""One text's slice of a pipeline's results, as Python objects."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterator
from itertools import pairwise, repeat
from typing import Any

from fasttag.errors import FasttagError
from fasttag.helpers import cached_property
from fasttag.helpers.html import fragment, labelled_text
from fasttag.pipeline._objects import make_tokens
from fasttag.pipeline.annotations import ENTITIES, FIELD, SPANS, Annotations, Layer
from fasttag.pipeline.model import PipelineModel
from fasttag.pipeline.text_lists import BatchLists, Contents, TextLists, TokenFields
from fasttag.pipeline.token import Token
from fasttag.taggers.entities import Entity
from fasttag.tokenizing.tokenizer import ShortText

_REBUILT = {"text", "tokens", "_lists", "_first", "_end", "_origin"}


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
        self, _text: str, _lists: TextLists, _first: int, _end: int, _origin: int = 0
    ) -> None:
        self.text = _text
        self._lists = _lists
        self._first, self._end = _first, _end  # its tokens among those of the lists
        self._origin = _origin  # its first character among those of all the texts

    @cached_property
    def tokens(self) -> list[Token]:
        """All its tokens, in order.

        Example:
            >>> import fasttag
            >>> [token.text for token in fasttag.load("en")("Don't go.").tokens]
            ['Do', "n't", 'go', '.']
        """
        lists = self._lists
        fields = TokenFields(lists, self._first, self._end) if lists.contents.fields else None
        return make_tokens(Token, lists, self._first, self._end, fields)

    @property
    def sentences(self) -> list[list[Token]]:
        """Its tokens, as a list for each sentence.

        Example:
            >>> import fasttag
            >>> document = fasttag.load("en")("Ada flew to Oslo. She stayed.")
            >>> [sentence[0].text for sentence in document.sentences]
            ['Ada', 'She']
        """
        return [self.tokens[first:end] for first, end in pairwise(self._sentence_offsets())]

    def _sentence_offsets(self) -> list[int]:
        offsets = self._lists.split[3]
        inside = offsets[bisect_left(offsets, self._first) : bisect_left(offsets, self._end + 1)]
        return [offset - self._first for offset in inside]

    @cached_property
    def entities(self) -> list[Entity]:
        """Its entities, in order. Here their `start` and `end` count characters.

        Example:
            >>> import fasttag
            >>> document = fasttag.load("en")("Ada flew to Oslo. She stayed.")
            >>> [(entity.text, entity.type, entity.start) for entity in document.entities]
            [('Ada', 'PER', 0), ('Oslo', 'LOC', 12)]
        """
        if ENTITIES not in self._lists.contents.layers:
            return []
        return self._lists.spans(ENTITIES, self.text, self._origin)

    @cached_property
    def spans(self) -> dict[str, list[Entity]]:
        """The layers that the pipeline's `spans` name. Each is a list like `entities`.

        Example:
            >>> import fasttag
            >>> money = fasttag.Recognizer.from_rules(ready=["MONEY"])
            >>> document = fasttag.Pipeline(spans={"prices": money})("It costs $5.")
            >>> [span.text for span in document.spans["prices"]]
            ['$5']
        """
        layers = (x for x in self._lists.contents.layers if x.kind == SPANS and x != ENTITIES)
        return {layer.name: self._lists.spans(layer, self.text, self._origin) for layer in layers}

    def field(self, name: str) -> list[str]:
        """Give one value for each token. This is much faster than reading it off `tokens`.

        Args:
            name: "tokens", "lemma", "feats", or a tagger's name. "entities" or the name of other
                spans gives labels such as B-PER.

        Returns:
            A string for each token.

        Raises:
            FasttagError: If the pipeline has no such field. The message lists those that it has.

        Example:
            >>> import fasttag
            >>> fasttag.load("en")("The dogs ran.").field("lemma")
            ['the', 'dog', 'run', '.']
        """
        layers = self._lists.contents.layers
        for layer in layers:
            if layer.name == name:
                labels = self._lists.labels(layer)[self._first : self._end]
                is_feats = layer == ("feats", FIELD)
                return ["" if x == "_" else x for x in labels] if is_feats else labels
        if name == "tokens":
            return self._lists.split[0][self._first : self._end]
        names = ", ".join(["tokens", *(layer.name for layer in layers)])
        raise FasttagError(f"this pipeline has no field {name!r}. Choose from {names}.")

    def __reduce__(self) -> tuple[Any, ...]:
        """As plain lists, without the other texts of its batch."""
        lists, tokens = self._lists, slice(self._first, self._end)
        split = *(values[tokens] for values in lists.split[:3]), self._sentence_offsets()
        layers = {}
        for layer in lists.contents.layers:
            spans = lists.spans(layer, self.text, self._origin) if layer.kind == SPANS else []
            layers[tuple(layer)] = lists.labels(layer)[tokens], spans
        state = {name: x for name, x in vars(self).items() if name not in _REBUILT}
        return restored, (self.text, split, layers), state

    def __len__(self) -> int:
        return self._end - self._first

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


def restored(
    text: str, split: ShortText, layers: dict[tuple[str, str], tuple[list[str], list[Entity]]]
) -> Document:
    """Pickles name this function."""
    lists = TextLists()
    lists.split = split
    lists.known_labels = {Layer(*layer): labels for layer, (labels, _) in layers.items()}
    lists.known_spans = {Layer(*layer): spans for layer, (_, spans) in layers.items()}
    lists.contents = Contents.of(lists.known_labels)
    return Document(text, lists, 0, len(split[0]))


def documents_of(model: PipelineModel, annotations: Annotations) -> Iterator[Document]:
    lists = BatchLists(annotations, Contents.of(model.named_layers))
    raw, tokens = annotations.raw, annotations.text_offsets().tolist()
    return map(Document, raw.texts, repeat(lists), tokens, tokens[1:], raw.offsets.tolist())
