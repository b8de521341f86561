"""The interface that all taggers share."""

from __future__ import annotations

import os
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, fields
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from fasttag._arrays import Floats, Ids, Mask, runs
from fasttag._threads import ordered_map, thread_count
from fasttag.corpus._strings import Vocabulary
from fasttag.corpus.column import Column
from fasttag.corpus.corpus import Corpus, Sentence, batches, counted
from fasttag.corpus.io import LabelPlace
from fasttag.corpus.partial import resolved
from fasttag.corpus.stored import get_strings, put_strings
from fasttag.errors import FasttagError, ModelError
from fasttag.files.model_file import ModelFile, require
from fasttag.files.reading import FilePath
from fasttag.files.writing import atomic_output
from fasttag.optim.supervise import Listener

if TYPE_CHECKING:
    from typing_extensions import Self

# Work on each distinct word is done once a batch, so larger batches are faster.
BATCH_TOKENS = 1 << 18


class Schema(NamedTuple):
    """What every trained tagger knows about its data."""

    labels: Vocabulary
    words: Vocabulary  # those seen in training
    columns: int  # how many it reads
    label_name: str | None

    def with_words(self, more: Vocabulary) -> Schema:
        words = Vocabulary.of(self.words)
        words.add_all(more)
        return self._replace(words=words)

    @property
    def label_place(self) -> LabelPlace:
        return LabelPlace(self.label_name, self.labels)


class Training(NamedTuple):
    """The arguments of `fit`. Labels are numbered in sorted order, and no sentence is empty."""

    corpus: Corpus
    dev: Corpus | None
    threads: int
    progress: Listener
    label_sets: Mask | None  # as in TrainingSet
    weights: Floats | None

    def schema(self) -> Schema:
        corpus = self.corpus
        return Schema(
            corpus._gold().vocabulary, corpus._columns[0].vocabulary, 1, corpus._label_name
        )


def prepared(
    corpus: Corpus,
    dev: Corpus | None,
    threads: int | None,
    progress: Listener | None,
    weights: ArrayLike | None = None,
    more_labels: Iterable[str] = (),
) -> Training:
    if not isinstance(corpus, Corpus) or not isinstance(dev, Corpus | None):
        raise TypeError("fit takes a Corpus: see fasttag.read and Corpus.from_sentences")
    if not corpus.token_count:
        raise FasttagError("no training tokens")
    if dev is not None and not dev.token_count:
        raise FasttagError("the dev corpus has no tokens")
    shares = None if weights is None else np.asarray(weights, np.float32)
    if shares is not None:
        if shares.shape != (len(corpus),) or not ((shares >= 0) & (shares < np.inf)).all():
            raise FasttagError(f"weights must be {len(corpus):,} numbers from 0 up, one a sentence")
        shares = shares[np.diff(corpus._offsets) > 0]
    labels, sets = resolved(corpus._gold(), more_labels)
    corpus = corpus._with_labels(labels, corpus._label_name)._without_empty_sentences()
    return Training(corpus, dev, thread_count(threads), progress or (lambda _: None), sets, shares)


@dataclass(kw_only=True, eq=False)
class Tagger(ABC):
    """A subclass's fields are its options. Once trained, a tagger may be shared by threads."""

    _kind: ClassVar[str]  # its name in model files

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
        training = prepared(corpus, dev, threads, progress)
        if training.label_sets is not None or corpus._given:
            raise FasttagError("only a CRF learns from partial labels or from given features")
        self._replace_by(training, lambda new: new._fit(training))
        return self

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

    def save(self, path: FilePath) -> None:
        data = self._to_file().to_bytes()
        with atomic_output(path) as file:
            file.write(data)

    def info(self) -> dict[str, Any]:
        """The kind of model, its labels, its options and how training went."""
        return {
            "kind": self._kind,
            "labels": self.labels,
            "label_name": self._schema.label_name,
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
        ids = self._label(corpus) if corpus.token_count else np.zeros(0, np.int32)
        return self._with(corpus, ids)

    def _with(self, corpus: Corpus, ids: Ids) -> Corpus:
        return corpus._with_labels(Column(ids, self._schema.labels), self._schema.label_name)

    def _batches(self, sentences: Iterable[Sentence] | Corpus) -> Iterator[Corpus]:
        columns = self._schema.columns
        if not isinstance(sentences, Corpus):
            return batches(sentences, BATCH_TOKENS, columns)
        corpus = self._inputs(sentences)
        return (corpus[first:last] for first, last in runs(corpus._offsets, 2 * BATCH_TOKENS))

    def _inputs(self, corpus: Corpus, labels: bool = False) -> Corpus:
        """Only the columns that this tagger reads."""
        columns = self._schema.columns
        if not corpus.token_count:
            return Corpus(corpus._columns[:1] * columns, corpus._offsets, _given=corpus._given)
        if len(corpus._columns) < columns:
            raise FasttagError(
                f"the model reads {counted(columns, 'column')} a token, "
                f"but the corpus has {len(corpus._columns)}"
            )
        kept = corpus._labels if labels else None
        return Corpus(corpus._columns[:columns], corpus._offsets, kept, _given=corpus._given)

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
        tagger._trained = Schema(labels, get_strings(file, "words", Vocabulary), columns, name)
        tagger._report = file.value("training", dict)
        tagger._get(file)
        return tagger


def one_sentence(words: Sentence) -> Sentence:
    if isinstance(words, str | bytes):
        raise TypeError('found a str, but expected a list of tokens: pass ["go", "home"]')
    return words


def _as_json(value: object) -> object:
    if isinstance(value, np.generic):
        return value.item()
    return os.fspath(value) if isinstance(value, os.PathLike) else value


def _unpickle(kind: type[Tagger], options: dict[str, Any], data: bytes | None) -> Tagger:
    return kind(**options) if data is None else kind._from_file(ModelFile.from_bytes(data))
