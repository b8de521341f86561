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
    """The base class of all taggers. A tagger's fields are its options.

    Once it is trained, a tagger can be shared by threads and pickled.

    Example:
        >>> import fasttag
        >>> tagger = fasttag.load("en-upos")
        >>> isinstance(tagger, fasttag.Tagger)
        True
        >>> tagger.tag(["She", "sings"])
        ['PRON', 'VERB']
    """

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

        Args:
            corpus: The sentences with their labels.
            dev: A labelled corpus. A tagger that trains in epochs keeps the best one on it, and may
                stop early.
            threads: How many threads to use. Default: one for each core.
            progress: A function that is called now and then with a `Progress`.

        Returns:
            This tagger.

        Raises:
            FasttagError: If the corpus is empty or has no labels.
            LimitError: If the model would not fit in memory.

        Example:
            >>> import fasttag
            >>> words = [["the", "dog", "barks"], ["a", "cat", "sleeps"]]
            >>> corpus = fasttag.Corpus.from_sentences(words, [["DET", "NOUN", "VERB"]] * 2)
            >>> fasttag.HMM().fit(corpus).tag(["the", "cat"])
            ['DET', 'NOUN']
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
        """The labels that the tagger can give.

        Example:
            >>> import fasttag
            >>> fasttag.load("en-ner").labels
            ['B-LOC', 'B-ORG', 'B-PER', 'I-LOC', 'I-ORG', 'I-PER', 'O']
        """
        return list(self._model.schema.labels)

    def tag(self, words: Sentence) -> list[str]:
        """Label one sentence.

        Args:
            words: One sentence. A token is a str, or a tuple if the model reads several columns.

        Returns:
            A label for each token.

        Raises:
            FasttagError: If the model is not trained.
            TypeError: If a sentence is a str, or a token is of the wrong type.

        Example:
            >>> import fasttag
            >>> words = [["the", "dog", "barks"], ["a", "cat", "sleeps"]]
            >>> corpus = fasttag.Corpus.from_sentences(words, [["DET", "NOUN", "VERB"]] * 2)
            >>> fasttag.Baseline().fit(corpus).tag(["a", "dog"])
            ['DET', 'NOUN']
        """
        quick = self._model.sentence_tagger
        return (quick and quick.tag(words)) or self.tag_many([one_sentence(words)], threads=1)[0]

    def tag_many(
        self, sentences: Iterable[Sentence] | Corpus, *, threads: int | None = None
    ) -> list[list[str]]:
        """Label many sentences.

        Args:
            sentences: Any iterable of sentences, or a Corpus.
            threads: How many threads to use. Default: one for each core.

        Returns:
            A list of labels for each sentence.

        Raises:
            FasttagError: If the model is not trained.
            TypeError: If a sentence is a str, or a token is of the wrong type.

        Example:
            >>> import fasttag
            >>> words = [["the", "dog", "barks"], ["a", "cat", "sleeps"]]
            >>> corpus = fasttag.Corpus.from_sentences(words, [["DET", "NOUN", "VERB"]] * 2)
            >>> fasttag.Baseline().fit(corpus).tag_many([["a", "dog"], ["sleeps"]])
            [['DET', 'NOUN'], ['VERB']]
        """
        model = self._model
        tagged = ordered_map(model.tagged, batches_for(model, sentences), thread_count(threads))
        return [labels for batch in tagged for labels in batch.label_lists()]

    def tag_corpus(self, corpus: Corpus, *, threads: int | None = None) -> Corpus:
        """Label a corpus without making a Python object for any token.

        Args:
            corpus: The sentences. Any labels that they have are ignored.
            threads: How many threads to use. Default: one for each core.

        Returns:
            A new corpus with this tagger's labels.

        Raises:
            FasttagError: If the model is not trained, or reads more columns than the corpus has.

        Example:
            >>> import fasttag
            >>> corpus = fasttag.Corpus.from_sentences([["She", "sings"]])
            >>> fasttag.load("en-upos").tag_corpus(corpus).labels()
            [['PRON', 'VERB']]
        """
        model, batch = self._model, batch_of(corpus)
        parts = ordered_map(model.tagged, model.batches(batch), thread_count(threads))
        return Corpus(model.labelled(batch, np.concatenate([part.gold().ids for part in parts])))

    def entities(self, words: Sentence) -> list[Entity]:
        """Find the entities in one sentence.

        Args:
            words: One sentence. A token is a str, or a tuple if the model reads several columns.

        Returns:
            The entities in order. Their `start` and `end` count tokens.

        Raises:
            FasttagError: If the tagger's labels do not mark spans.

        Example:
            >>> import fasttag
            >>> (entity,) = fasttag.load("en-ner").entities(["We", "saw", "New", "York"])
            >>> entity.text, entity.type, entity.start, entity.end
            ('New York', 'LOC', 2, 4)
        """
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
        """Find the entities in many sentences.

        Args:
            sentences: Any iterable of sentences, or a Corpus.
            threads: How many threads to use. Default: one for each core.

        Returns:
            A list of entities for each sentence.

        Raises:
            FasttagError: If the tagger's labels do not mark spans.

        Example:
            >>> import fasttag
            >>> found = fasttag.load("en-ner").entities_many([["We", "saw", "Oslo"], ["Hello"]])
            >>> [[entity.text for entity in entities] for entities in found]
            [['Oslo'], []]
        """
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
