"""The public interface of the taggers that have scores."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice
from typing import TYPE_CHECKING, TypeVar

import numpy as np

from fasttag.corpus import Batch, Corpus
from fasttag.corpus.column import label_lists
from fasttag.corpus.sentences import Group, Sentence, from_group, groups, one_sentence
from fasttag.errors import FasttagError
from fasttag.helpers import Floats, Ids, Offsets, ordered_map, thread_count
from fasttag.lattice.beam import Beam, as_beam
from fasttag.lattice.general import checked_count
from fasttag.taggers.base import Tagger, batches_for
from fasttag.taggers.constraints import Allowed, Forbidden, allowed_mask, forbidden_mask
from fasttag.taggers.decoding import Search
from fasttag.taggers.scoring_model import ScoringModel
from fasttag.taggers.short_path import ShortPath

if TYPE_CHECKING:
    import typing_extensions

    Held = typing_extensions.TypeVar(
        "Held", bound=ScoringModel, default=ScoringModel, covariant=True
    )
else:
    Held = TypeVar("Held")


@dataclass(kw_only=True, eq=False)
class ScoringTagger(Tagger[Held]):
    """The methods here share three arguments.

    allowed: for each token, or for some by position, a label, a set of labels or None for any.
    forbidden: pairs of labels that may not be neighbours; None is the border of the sentence.
    beam: a width or a `Beam`, to search only the likeliest states.
    """

    def tag(
        self,
        words: Sentence,
        *,
        allowed: Allowed | None = None,
        forbidden: Forbidden | None = None,
        beam: Beam | int | None = None,
    ) -> list[str]:
        model = self._model
        is_plain = allowed is None and forbidden is None and beam is None
        if is_plain and (quick := model.sentence_tagger) and (found := quick.tag(words)):
            return found
        batch, search = _one_job(model, words, allowed, forbidden, beam)
        return model.labelled(batch, model.decode(batch, search).best()).label_lists()[0]

    def tag_many(
        self,
        sentences: Iterable[Sentence] | Corpus,
        *,
        threads: int | None = None,
        allowed: Iterable[Allowed | None] | None = None,
        forbidden: Forbidden | None = None,
        beam: Beam | int | None = None,
    ) -> list[list[str]]:
        model = self._model
        is_plain = allowed is None and forbidden is None and beam is None
        if is_plain and model.short_path and not isinstance(sentences, Corpus):
            return _by_short_path(model, model.short_path, sentences, thread_count(threads))

        def work(job: tuple[Batch, Search]) -> Batch:
            batch, search = job
            ids = (
                model.label(batch)
                if is_plain and model.short_path
                else model.decode(batch, search).best()
            )
            return model.labelled(batch, ids)

        jobs = _jobs(model, sentences, allowed, forbidden, beam)
        tagged = ordered_map(work, jobs, thread_count(threads))
        return [labels for batch in tagged for labels in batch.label_lists()]

    def tag_with_confidence(
        self,
        words: Sentence,
        *,
        allowed: Allowed | None = None,
        forbidden: Forbidden | None = None,
        beam: Beam | int | None = None,
    ) -> list[tuple[str, float]]:
        """What `tag` gives, each label with its probability."""
        model = self._model
        decoding = model.decode(*_one_job(model, words, allowed, forbidden, beam))
        ids, confidence = decoding.best_with_confidence()
        return list(zip(model.schema.labels.take(ids), confidence.tolist(), strict=True))

    def marginals(
        self, words: Sentence, *, allowed: Allowed | None = None, forbidden: Forbidden | None = None
    ) -> Floats:
        """[tokens, labels]: the probability of each of `labels` at each token."""
        model = self._model
        return model.decode(*_one_job(model, words, allowed, forbidden, None)).marginals()

    def nbest(
        self,
        words: Sentence,
        n: int,
        *,
        allowed: Allowed | None = None,
        forbidden: Forbidden | None = None,
    ) -> list[tuple[list[str], float]]:
        """The n likeliest labellings, or all if there are fewer, each with its probability."""
        model = self._model
        batch, search = _one_job(model, words, allowed, forbidden, None)
        count = checked_count(n, len(model.schema.labels), batch.offsets)
        paths, (scores,) = model.decode(batch, search, exact=True).nbest(count)
        return [
            (list(model.schema.labels.take(path)), float(np.exp(score)))
            for path, score in zip(paths, scores, strict=True)
            if score > -np.inf
        ]


def _by_short_path(
    model: ScoringModel, path: ShortPath, sentences: Iterable[Sentence], threads: int
) -> list[list[str]]:
    def work(group: Group) -> tuple[Ids, Offsets]:
        rows, number = group
        if found := path.label_lists(rows):
            return found
        batch = from_group(rows, number, 1)
        return model.decode(batch, Search(sentences_before=number - 1)).best(), batch.offsets

    parts = list(ordered_map(work, groups(sentences, path.tokens_per_call), threads))
    return label_lists(parts, model.schema.labels)


def _one_job(
    model: ScoringModel,
    words: Sentence,
    allowed: Allowed | None,
    forbidden: Forbidden | None,
    beam: Beam | int | None,
) -> tuple[Batch, Search]:
    choices = None if allowed is None else [allowed]
    (job,) = _jobs(model, [one_sentence(words)], choices, forbidden, beam)
    return job


def _jobs(
    model: ScoringModel,
    sentences: Iterable[Sentence] | Corpus,
    allowed: Iterable[Allowed | None] | None,
    forbidden: Forbidden | None,
    beam: Beam | int | None,
) -> Iterator[tuple[Batch, Search]]:
    labels = model.schema.labels
    moves = None if forbidden is None else forbidden_mask(forbidden, list(labels))
    choices = None if allowed is None else iter(allowed)
    done = 0
    for batch in batches_for(model, sentences):
        mask = None
        if choices is not None:
            rows = list(islice(choices, len(batch)))
            mask = allowed_mask(rows, batch.offsets, list(labels), done + 1)
        yield batch, Search(as_beam(beam), mask, moves, done)
        done += len(batch)
    if choices is not None and list(islice(choices, 1)):
        raise FasttagError("allowed must have one entry for each sentence")
