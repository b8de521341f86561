"""A tokenizer or segmenter, and the taggers that run on its tokens."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from fasttag.corpus.codes import text_batches
from fasttag.corpus.column import Column
from fasttag.corpus.corpus import Corpus
from fasttag.corpus.spans import Spans, are_span_labels, encode
from fasttag.corpus.strings import Strings, Vocabulary
from fasttag.corpus.substrings import intern_spans
from fasttag.errors import FasttagError
from fasttag.files.model_file import ModelFile, require
from fasttag.files.saved import Saved, get_inner, put_inner
from fasttag.helpers.threads import ordered_map, thread_count
from fasttag.taggers import Tagger
from fasttag.text.document import Annotated, Document
from fasttag.text.raw import Raw, Tokens
from fasttag.text.tokenizer import Splitter, Tokenizer

_BATCH_CHARACTERS = 1 << 19


@dataclass(kw_only=True, eq=False)
class Pipeline(Saved):
    """Call it on a text to get a Document. `fasttag.load` has "en" and "zh" ready.

    tokenizer: a Tokenizer or a Segmenter.
    taggers: by name. The first gives a token's `tag`.
    entities: a tagger of spans, or the types of entity that some of the first tagger's labels mark.
    """

    _kind = "pipeline"

    tokenizer: Splitter = field(default_factory=Tokenizer)
    taggers: Mapping[str, Tagger] = field(default_factory=dict)
    entities: Tagger | Mapping[str, str] | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.tokenizer, Splitter):
            raise FasttagError("a pipeline's tokenizer must be a Tokenizer or a Segmenter")
        for name, tagger in [
            *self.taggers.items(),
            *[("entities", self.entities)] * isinstance(self.entities, Tagger),
        ]:
            if not isinstance(tagger, Tagger) or tagger._schema.columns > 1:
                raise FasttagError(
                    f"{name}: to run on raw text, a model must be a tagger that reads only words"
                )
        if isinstance(self.entities, Tagger):
            if not are_span_labels(self.entities.labels):
                raise FasttagError("entities: this tagger's labels do not mark spans")
        elif self.entities and not (
            self.taggers and all(isinstance(x, str) for x in self.entities.values())
        ):
            raise FasttagError("entities must map labels of the first tagger to types")

    def __call__(self, text: str) -> Document:
        return next(self._annotate([text]).documents())

    def pipe(self, texts: Iterable[str], *, threads: int | None = None) -> Iterator[Document]:
        """A Document for each text, in order. It reads only a little ahead."""
        for batch in ordered_map(
            self._annotate, text_batches(texts, _BATCH_CHARACTERS), thread_count(threads)
        ):
            yield from batch.documents()

    def info(self) -> dict[str, Any]:
        entities = (
            self.entities._kind if isinstance(self.entities, Tagger) else dict(self.entities or {})
        )
        return {
            "kind": self._kind,
            "tokenizer": self.tokenizer._kind,
            "taggers": list(self.taggers),
            "entities": entities,
        }

    def _annotate(self, texts: list[str]) -> Annotated:
        tokens, offsets = self.tokenizer._sentences(raw := Raw.of(texts))
        words = Column(*intern_spans(raw.codes, tokens.starts, tokens.ends))
        documents = np.searchsorted(raw.offsets, tokens.starts[offsets[:-1]], "right").astype(
            np.int32
        )
        corpus = Corpus((words,), offsets, _documents=documents)
        return Annotated(raw, tokens.starts, tokens.ends, corpus, *self._labels(corpus, tokens))

    def _labels(self, corpus: Corpus, tokens: Tokens) -> tuple[dict[str, Column], Column | None]:
        """Each tagger's, and those of the entities."""
        words, seen = corpus._columns[0], corpus
        if (spelled := self.tokenizer._for_taggers(words.vocabulary)) is not words.vocabulary:
            seen = replace(corpus, _columns=(Column.from_strings(spelled, words.ids),))
        tags = {name: tagger._tagged(seen)._gold() for name, tagger in self.taggers.items()}
        if tags and tokens.tags:
            tags[next(iter(tags))] = _with_user_tags(next(iter(tags.values())), tokens)
        if isinstance(self.entities, Tagger):
            return tags, self.entities._tagged(seen)._gold()
        if not self.entities:
            return tags, None
        return tags, _from_tags(next(iter(tags.values())), self.entities, tokens, corpus)

    def _first_tagger(self) -> Tagger:
        for tagger in [*self.taggers.values(), self.entities]:
            if isinstance(tagger, Tagger):
                return tagger
        raise FasttagError("this pipeline has no tagger")

    def _to_file(self) -> ModelFile:
        file = ModelFile(self.info())
        put_inner(file, "tokenizer", self.tokenizer)
        for k, tagger in enumerate(self.taggers.values()):
            put_inner(file, f"tagger.{k}", tagger)
        if isinstance(self.entities, Tagger):
            put_inner(file, "entities", self.entities)
        return file

    @classmethod
    def _from_file(cls, file: ModelFile) -> Pipeline:
        taggers = {
            str(name): get_inner(file, f"tagger.{k}", Tagger)
            for k, name in enumerate(file.value("taggers", list))
        }
        entities = (
            get_inner(file, "entities", Tagger)
            if "entities" in file.arrays
            else file.value("entities", dict)
        )
        try:
            return cls(
                tokenizer=get_inner(file, "tokenizer", Splitter),
                taggers=taggers,
                entities=entities or None,
            )
        except FasttagError as error:
            require(False, str(error).removeprefix("the model is damaged: "))
            raise


def _with_user_tags(labels: Column, tokens: Tokens) -> Column:
    names, ids = Vocabulary.of(labels.vocabulary), labels.ids.copy()
    ids[tokens.tagged] = names.add_all(Strings(tokens.tags or ()))
    return Column(ids, names)


def _from_tags(tags: Column, types: Mapping[str, str], tokens: Tokens, corpus: Corpus) -> Column:
    """A name of one character joins the next of its type, as a Chinese family name does."""
    names = Vocabulary(sorted(set(types.values())))
    kinds = names.find_all(Strings(types.get(label, "") for label in tags.vocabulary))[tags.ids]
    joins = np.zeros(len(kinds) + 1, bool)
    joins[1:-1] = (np.diff(kinds) == 0) & (tokens.ends - tokens.starts == 1)[:-1]
    joins[corpus._offsets] = False
    starts, lasts = (np.flatnonzero(~x & (kinds >= 0)) for x in (joins[:-1], joins[1:]))
    return encode(Spans(starts, lasts + 1, Column(kinds[starts], names)), corpus._offsets, "BIO")
