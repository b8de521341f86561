"""The public interface that all taggers share."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, ClassVar, TypeVar, cast

import numpy as np

from fasttag.corpus import Batch, Corpus, batch_of
from fasttag.corpus.sentences import Sentence, one_sentence
from fasttag.corpus.spans import are_span_labels
from fasttag.errors import FasttagError
from fasttag.files import saved
from fasttag.files.model_file import ModelFile
from fasttag.helpers import ordered_map, thread_count
from fasttag.optim.supervise import Listener
from fasttag.taggers.entities import Entity
from fasttag.taggers.model import Model, Schema
from fasttag.taggers.training import Training, prepared

if TYPE_CHECKING:
    import typing_extensions
    from typing_extensions import Self

    Held = typing_extensions.TypeVar("Held", bound=Model, default=Model, covariant=True)
else:
    Held = TypeVar("Held")


@dataclass(kw_only=True, eq=False)
class Tagger(saved.Trainable[Held]):
    """A subclass's fields are its options. Once trained, a tagger may be shared by threads."""

    if TYPE_CHECKING:
        _read_model: ClassVar[Callable[..., Model]]  # from a file and its schema, checking both

    @abstractmethod
    def _train(self, training: Training) -> Held: ...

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
        checked = replace(self)
        training = prepared(checked, corpus, dev, threads, progress, None, self._more_labels())
        if training.label_sets is not None or training.batch.given:
            raise FasttagError("only a CRF learns from partial labels or from given features")
        return saved.with_model(self, checked._train(training))

    def _more_labels(self) -> list[str]:
        """Labels that it needs although the corpus may lack them."""
        return []

    @property
    def labels(self) -> list[str]:
        return list(self._model.schema.labels)

    def tag(self, words: Sentence) -> list[str]:
        """The labels of one sentence. A token is a str, or a tuple of its columns."""
        quick = self._model.sentence_tagger
        return (quick and quick.tag(words)) or self.tag_many([one_sentence(words)], threads=1)[0]

    def tag_many(
        self, sentences: Iterable[Sentence] | Corpus, *, threads: int | None = None
    ) -> list[list[str]]:
        """The labels of many sentences, by default on all cores."""
        model = self._model
        tagged = ordered_map(model.tagged, batches_for(model, sentences), thread_count(threads))
        return [labels for batch in tagged for labels in batch.label_lists()]

    def tag_corpus(self, corpus: Corpus, *, threads: int | None = None) -> Corpus:
        """The corpus with this tagger's labels, with no Python object made for any token."""
        model, batch = self._model, batch_of(corpus)
        parts = ordered_map(model.tagged, model.batches(batch), thread_count(threads))
        return Corpus(model.labelled(batch, np.concatenate([part.gold().ids for part in parts])))

    def entities(self, words: Sentence) -> list[Entity]:
        """The spans in one sentence, for a tagger that was trained on span labels."""
        finder = self._model.sentence_entities
        is_plain = isinstance(words, list | tuple) and words and isinstance(words[0], str)
        spans = finder.spans(words) if finder and is_plain else None
        if spans is None:
            return self.entities_many([one_sentence(words)], threads=1)[0]
        tokens = cast(list[str], words)
        return [
            Entity(kind, start, end, " ".join(tokens[start:end]), probability)
            for kind, start, end, probability in spans
        ]

    def entities_many(
        self, sentences: Iterable[Sentence] | Corpus, *, threads: int | None = None
    ) -> list[list[Entity]]:
        model = self._model
        if not are_span_labels(model.schema.labels):
            raise FasttagError("this tagger's labels do not mark spans, as B-PER and I-PER do")
        found = ordered_map(model.entities, batches_for(model, sentences), thread_count(threads))
        return [entities for batch in found for entities in batch]

    @classmethod
    def _holding(cls, model: Any) -> Self:
        """A tagger with the options that the model was trained with."""
        return saved.with_model(cls(**model.schema.options), model)

    @classmethod
    def _from_file(cls, file: ModelFile) -> Self:
        options = saved.stored_options(saved.with_options(cls, file))
        return cls._holding(cls._read_model(file, Schema.read_from(file, cls._kind, options)))


def tagger_of(model: Model) -> Any:
    """The public tagger of the model's kind."""
    return cast(type[Tagger], saved.class_of(model.schema.kind))._holding(model)


def batches_for(model: Model, sentences: Iterable[Sentence] | Corpus) -> Iterator[Batch]:
    return model.batches(batch_of(sentences) if isinstance(sentences, Corpus) else sentences)


def _unpickle(kind: type[Tagger], options: dict[str, Any], data: bytes | None) -> saved.Saved:
    """The first release's pickles call this."""
    tagger = kind() if data is None else saved.from_bytes(data, kind)
    vars(tagger).update({name: x for name, x in options.items() if x is not None})
    return tagger
