"""The interface that all taggers share."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, fields, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from fasttag.corpus.column import Column
from fasttag.corpus.corpus import Corpus, Sentence, batches, counted
from fasttag.corpus.spans import SCHEMES, Spans, are_span_labels, decode, recoded
from fasttag.corpus.stored import get_strings, put_strings
from fasttag.corpus.strings import Vocabulary
from fasttag.errors import FasttagError, ModelError
from fasttag.files.model_file import ModelFile, require
from fasttag.files.saved import Saved
from fasttag.helpers.arrays import Ids, runs
from fasttag.helpers.options import json_value
from fasttag.helpers.threads import ordered_map, thread_count
from fasttag.optim.supervise import Listener
from fasttag.taggers.entities import Entity, entity_lists
from fasttag.taggers.training import Schema, Training, prepared

if TYPE_CHECKING:
    from typing_extensions import Self

# Some work is done once for each distinct word of a batch; smaller ones share out better.
BATCH_TOKENS = 1 << 17


@dataclass(kw_only=True, eq=False)
class Tagger(Saved):
    """A subclass's fields are its options. Once trained, a tagger may be shared by threads."""

    def __post_init__(self) -> None:
        self._trained: Schema | None = None
        self._report: dict[str, Any] = {}

    @abstractmethod
    def _fit(self, training: Training) -> dict[str, Any]:
        """Learn, and return facts about the run. `_schema` is ready, and may be replaced."""

    @abstractmethod
    def _label(self, corpus: Corpus) -> Ids:
        """Each token's index in `labels`."""

    @abstractmethod
    def _put(self, file: ModelFile) -> None:
        """Store what `_fit` learned."""

    @abstractmethod
    def _get(self, file: ModelFile) -> None:
        """Restore it, checking every index and shape."""

    def fit(
        self,
        corpus: Corpus,
        *,
        dev: Corpus | None = None,
        threads: int | None = None,
        progress: Listener | None = None,
    ) -> Self:
        """Train on a labelled corpus. If that fails or is interrupted, the tagger is unchanged.

        With `dev`, taggers that train in epochs keep the best one and may stop early.
        `progress` is called now and then with a `fasttag.Progress`.
        """
        training = prepared(corpus, dev, threads, progress, more_labels=self._more_labels())
        if training.label_sets is not None or corpus._given:
            raise FasttagError("only a CRF learns from partial labels or from given features")
        self._replace_by(training, lambda new: new._fit(training))
        return self

    def _more_labels(self) -> list[str]:
        """Labels that it needs although the corpus may lack them."""
        return []

    def _replace_by(self, training: Training, train: Callable[[Self], dict[str, Any]]) -> None:
        new, corpus = type(self)(**self._options()), training.corpus
        new._trained = training.schema()
        new._report = {"sentences": len(corpus), "tokens": corpus.token_count, **train(new)}
        self.__dict__ = new.__dict__

    @property
    def labels(self) -> list[str]:
        return list(self._schema.labels)

    def tag(self, words: Sentence) -> list[str]:
        """The labels of one sentence. A token is a str, or a tuple of its columns."""
        return self.tag_many([one_sentence(words)], threads=1)[0]

    def tag_many(
        self, sentences: Iterable[Sentence] | Corpus, *, threads: int | None = None
    ) -> list[list[str]]:
        """The labels of many sentences, by default on all cores. Far faster than calling `tag`."""
        tagged = ordered_map(self._tagged, self._batches(sentences), thread_count(threads))
        return [labels for batch in tagged for labels in batch.labels()]

    def tag_corpus(self, corpus: Corpus, *, threads: int | None = None) -> Corpus:
        """The corpus with this tagger's labels, with no Python object made for any token."""
        parts = list(ordered_map(self._tagged, self._batches(corpus), thread_count(threads)))
        return self._with(corpus, np.concatenate([part._gold().ids for part in parts]))

    def entities(self, words: Sentence) -> list[Entity]:
        """The spans in one sentence, for a tagger that was trained on span labels."""
        return self.entities_many([one_sentence(words)], threads=1)[0]

    def entities_many(
        self, sentences: Iterable[Sentence] | Corpus, *, threads: int | None = None
    ) -> list[list[Entity]]:
        def work(corpus: Corpus) -> list[list[Entity]]:
            tagged = self._tagged(corpus)
            spans = decode(tagged._gold(), corpus._offsets)
            return entity_lists(corpus, spans, self._span_probabilities(tagged, spans))

        if not are_span_labels(self.labels):
            raise FasttagError("this tagger's labels do not mark spans, as B-PER and I-PER do")
        found = ordered_map(work, self._batches(sentences), thread_count(threads))
        return [entities for batch in found for entities in batch]

    def _span_probabilities(self, tagged: Corpus, spans: Spans) -> list[float] | list[None]:
        return [None] * len(spans.starts)

    def _legal(self, ids: Ids, corpus: Corpus) -> Ids:
        """Span labels made well formed, for a tagger that has no lattice to see to that."""
        labels, scheme = self._schema.labels, self._schema.scheme
        if scheme is None:
            return ids
        mended = recoded(Column(ids, labels), corpus._offsets, scheme).ids_in(labels)
        return np.where(mended < 0, ids, mended)

    def info(self) -> dict[str, Any]:
        """The kind of model, its labels, its options and how training went."""
        return {
            "kind": self._kind,
            "labels": self.labels,
            "label_name": self._schema.label_name,
            "scheme": self._schema.scheme,
            "columns": self._schema.columns,
            "options": self._stored_options(),
            "training": dict(self._report),
        }

    def __reduce__(self) -> tuple[Any, ...]:
        data = self._to_file().to_bytes() if self._trained else None
        return _unpickle, (type(self), self._options(), data)

    @property
    def _schema(self) -> Schema:
        if self._trained is None:
            raise FasttagError(f"this {type(self).__name__} is not trained: call fit first")
        return self._trained

    def _options(self) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in fields(self)}

    def _stored_options(self) -> dict[str, Any]:
        return {name: _as_json(value) for name, value in self._options().items()}

    def _tagged(self, corpus: Corpus) -> Corpus:
        ids = self._label(corpus._check_lengths()) if corpus.token_count else np.zeros(0, np.int32)
        return self._with(corpus, ids)

    def _with(self, corpus: Corpus, ids: Ids) -> Corpus:
        return corpus._with_labels(Column(ids, self._schema.labels), self._schema.label_name)

    def _batches(self, sentences: Iterable[Sentence] | Corpus) -> Iterator[Corpus]:
        columns = self._schema.columns
        if not isinstance(sentences, Corpus):
            return batches(sentences, BATCH_TOKENS, columns)
        corpus = self._inputs(sentences)
        return (corpus[first:last] for first, last in runs(corpus._offsets, BATCH_TOKENS))

    def _inputs(self, corpus: Corpus, labels: bool = False) -> Corpus:
        """Only the columns that this tagger reads."""
        columns = self._schema.columns
        if not corpus.token_count:
            return replace(corpus, _columns=corpus._columns[:1] * columns)
        if len(corpus._columns) < columns:
            raise FasttagError(
                f"the model reads {counted(columns, 'column')} a token, "
                f"but the corpus has {len(corpus._columns)}"
            )
        kept = corpus._labels if labels else None
        return replace(corpus, _columns=corpus._columns[:columns], _labels=kept)

    def _to_file(self) -> ModelFile:
        file = ModelFile(Tagger.info(self))
        put_strings(file, "words", self._schema.words)
        self._put(file)
        return file

    @classmethod
    def _from_file(cls, file: ModelFile) -> Self:
        try:
            tagger = cls(**file.value("options", dict))
            labels = Vocabulary(file.value("labels", list))
        except (TypeError, ValueError) as error:
            raise ModelError(f"the model is damaged: {error}") from None
        columns, name = file.value("columns", int), file.header.get("label_name")
        require(len(labels) and 0 < columns < 1 << 16, "it has no labels or no columns")
        require(isinstance(name, str | None), "label_name is not a string")
        scheme = file.header.get("scheme")
        require(
            scheme is None or (scheme in list(SCHEMES) and are_span_labels(labels)),
            "its scheme does not fit",
        )
        tagger._trained = Schema(
            labels, get_strings(file, "words", Vocabulary), columns, name, scheme
        )
        tagger._report = file.value("training", dict)
        tagger._get(file)
        return tagger


def one_sentence(words: Sentence) -> Sentence:
    if isinstance(words, str | bytes):
        raise TypeError('found a str, but expected a list of tokens: pass ["go", "home"]')
    return words


def _as_json(value: object) -> object:
    if isinstance(value, Tagger):
        return None  # stored whole, among the arrays
    return json_value(value)


def _unpickle(kind: type[Tagger], options: dict[str, Any], data: bytes | None) -> Tagger:
    return kind(**options) if data is None else kind._from_file(ModelFile.from_bytes(data))
