"""Text to learn from before the gold labels. It waits on disk, so its length costs no memory."""

from __future__ import annotations

import os
import pickle
import tempfile
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import IO, TypeAlias

import numpy as np

from fasttag.corpus import Batch, Corpus, batch_of
from fasttag.corpus.batch import concatenate
from fasttag.corpus.partial import decode_set
from fasttag.corpus.spans import are_span_labels, decode, encode, spelling_of
from fasttag.errors import FasttagError
from fasttag.features.template import Template
from fasttag.files.reading import FilePath
from fasttag.optim.adagrad import Pass, Settings
from fasttag.optim.problem import TrainingSet
from fasttag.optim.supervise import Progress
from fasttag.reading.io import FileToStream, stream_for_model
from fasttag.taggers.crf.model import with_found_column
from fasttag.taggers.crf.problem import labels_in
from fasttag.taggers.rules.recognizer import RecognizerModel
from fasttag.taggers.training import Training, check_label_count

Source: TypeAlias = FilePath | FileToStream | Corpus | Iterable[FilePath | Corpus]

MIN_COUNT = 2  # in the sample, for a feature that the gold corpus lacks
_SAMPLE_TOKENS = 1_000_000
_TOKENS_PER_PIECE = 10_000
_PIECES_PER_BATCH = 10
_ENOUGH_TOKENS = 4_000_000  # a shorter text is read more than once
_MOST_PASSES = 3
_LAST_RATE = 0.3  # of the first


class Pretraining:
    """Holds the text in pieces, which are mixed for training since a file is often sorted."""

    def __init__(self, spool: IO[bytes], source: Source, gold: Training) -> None:
        self._spool = spool
        self._places: list[int] = []
        self.labels: set[str] = set()
        self.tokens = 0
        self.fingerprint = 0
        for batch in _batches(source, gold):
            batch = _like_gold(batch, gold)
            self.labels.update(batch.gold().vocabulary)
            check_label_count(len(self.labels))
            self.tokens += batch.token_count
            for piece in batch.parts(_TOKENS_PER_PIECE):
                data = pickle.dumps(piece)
                self.fingerprint = zlib.crc32(data, self.fingerprint)
                self._places.append(spool.tell())
                spool.write(data)
        if not self.tokens:
            raise FasttagError("the text to pretrain on has no tokens")
        if self.labels.isdisjoint(gold.schema.labels):
            raise FasttagError(
                f"the text to pretrain on has labels such as {min(self.labels)!r:.40}, and none of "
                f"the corpus's, such as {gold.schema.labels[0]!r:.40}"
            )

    def _joined(self, pieces: Iterable[int], recognizer: RecognizerModel | None) -> Batch:
        parts = []
        for piece in pieces:
            self._spool.seek(self._places[piece])
            parts.append(pickle.load(self._spool))
        return with_found_column(concatenate(parts), recognizer)

    def check_columns(self, template: Template) -> None:
        if (found := len(self._joined([0], None).columns)) < template.columns:
            raise FasttagError(
                f"the template reads {template.columns} columns a token, "
                f"but the text to pretrain on has {found}"
            )

    def sample(self, recognizer: RecognizerModel | None = None) -> Batch:
        """Of limited size, and spread evenly over the text."""
        count = len(self._places)
        wanted = min(count, max(1, count * _SAMPLE_TOKENS // self.tokens))
        return self._joined(np.arange(wanted, dtype=np.int64) * count // wanted, recognizer)

    def train(
        self,
        training: Training,
        recognizer: RecognizerModel | None,
        settings: Settings,
        as_set: Callable[[Batch], TrainingSet],
        run: Callable[[TrainingSet, Pass], float],
    ) -> None:
        """`run` changes the weights in place."""
        random = np.random.RandomState(settings.seed)
        passes = min(_MOST_PASSES, -(-_ENOUGH_TOKENS // self.tokens))
        pieces = np.concatenate([random.permutation(len(self._places)) for _ in range(passes)])
        groups = np.array_split(pieces, -(-len(pieces) // _PIECES_PER_BATCH))
        rates = np.linspace(1, _LAST_RATE, len(groups) + 1) * settings.rate
        for k, group in enumerate(groups):
            batch = self._joined(group, recognizer)
            data = as_set(labels_in(batch, training.schema.labels, training.schema.scheme))
            order = random.permutation(len(batch)).astype(np.int64)
            seed = int(random.randint(2**62, dtype=np.int64))
            one = Pass(order, rates[k], rates[k + 1], settings.dropout, seed=seed)
            run(data, one._replace(costs=settings.costs))
            training.progress(Progress(0.0, settings.epochs))


@contextmanager
def spooled(source: Source, gold: Training) -> Iterator[Pretraining]:
    with tempfile.TemporaryFile() as spool:
        yield Pretraining(spool, source, gold)


def _batches(source: Source, gold: Training) -> Iterator[Batch]:
    is_one = isinstance(source, str | os.PathLike | FileToStream | Corpus) or not isinstance(
        source, Iterable
    )
    for part in [source] if is_one else source:  # type: ignore[union-attr]
        if isinstance(part, Corpus):
            batches: Iterable[Batch] = batch_of(part).parts(_SAMPLE_TOKENS)
        elif isinstance(part, str | os.PathLike | FileToStream):
            file = part if isinstance(part, FileToStream) else FileToStream(part)
            batches = stream_for_model(file, gold.schema.label_place)
        else:
            raise FasttagError(
                f"pretrain holds a {type(part).__name__}, but must hold paths or corpora"
            )
        yield from (batch for batch in batches if batch.token_count)


def _like_gold(batch: Batch, gold: Training) -> Batch:
    """With the gold corpus's columns, and its way of marking spans."""
    columns, schema = len(gold.batch.columns), gold.schema
    if batch.labels is None or not all(isinstance(decode_set(x), str) for x in batch.labels[1]):
        raise FasttagError("each token of the text to pretrain on needs one label")
    if batch.given or gold.batch.given:
        raise FasttagError("pretraining needs words, not given features")
    labels = batch.labels
    if schema.scheme:
        if not are_span_labels([*labels.vocabulary, *schema.labels]):
            raise FasttagError("the corpus's labels mark spans, but those to pretrain on do not")
        spans = decode(labels, batch.offsets)
        labels = encode(spans, batch.offsets, schema.scheme, spelling_of(schema.labels))
    labels = labels.between(0, batch.token_count)  # a label that no token has is not to be learned
    return Batch(batch.columns[:columns], batch.offsets, labels).without_empty_sentences()
