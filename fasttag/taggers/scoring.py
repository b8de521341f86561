"""The public interface of the taggers that have scores."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice
from typing import TYPE_CHECKING, TypeVar

import numpy as np

from fasttag.corpus import Batch, Corpus
from fasttag.corpus.sentences import Group, Sentence, from_group, groups, one_sentence
from fasttag.errors import FasttagError
from fasttag.helpers import Floats, Ids, Offsets, ordered_map, thread_count
from fasttag.lattice.beam import Beam, as_beam
from fasttag.lattice.general import checked_count
from fasttag.strings.column import label_lists
from fasttag.taggers.base import Tagger, batches_for
from fasttag.taggers.block_tagging import BlockTagging
from fasttag.taggers.constraints import Allowed, Forbidden, allowed_mask, forbidden_mask
from fasttag.taggers.decoding import Search
from fasttag.taggers.scoring_model import ScoringModel

if TYPE_CHECKING:
    import typing_extensions

    Held = typing_extensions.TypeVar(
        "Held", bound=ScoringModel, default=ScoringModel, covariant=True
    )
else:
    Held = TypeVar("Held")


@dataclass(kw_only=True, eq=False)
class ScoringTagger(Tagger[Held]):
    """A tagger with scores, which also offers constraints, beams and probabilities.

    All taggers are of this kind, except the baseline, the Brill tagger and rules.

    Example:
        >>> import fasttag
        >>> fasttag.load("en-upos").tag(["Time", "flies"], allowed={1: "NOUN"})
        ['NOUN', 'NOUN']
    """

    def tag(
        self,
        words: Sentence,
        *,
        allowed: Allowed | None = None,
        forbidden: Forbidden | None = None,
        beam: Beam | int | None = None,
    ) -> list[str]:
        """Label one sentence.

        Args:
            words: One sentence. A token is a str, or a tuple if the model reads several columns.
            allowed: For each token, a label, a set of labels, or None for any. A dict gives them
                for some positions only.
            forbidden: Pairs of labels that may not be neighbours. None stands for the start or the
                end of the sentence.
            beam: A width or a `Beam`, to search only the likeliest states.

        Returns:
            A label for each token.

        Raises:
            FasttagError: If the model is not trained.
            NoPathError: If the constraints leave no labelling.
            TypeError: If a sentence is a str, or a token is of the wrong type.

        Example:
            >>> import fasttag
            >>> tagger = fasttag.load("en-upos")
            >>> tagger.tag(["Book", "a", "flight"])
            ['VERB', 'DET', 'NOUN']
            >>> tagger.tag(["Book", "a", "flight"], allowed={0: "NOUN"})
            ['NOUN', 'DET', 'NOUN']
        """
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
        """Label many sentences.

        Args:
            sentences: Any iterable of sentences, or a Corpus.
            threads: How many threads to use. Default: one for each core.
            allowed: For each sentence, what `tag` takes, or None.
            forbidden: Pairs of labels that may not be neighbours. None stands for the start or the
                end of the sentence.
            beam: A width or a `Beam`, to search only the likeliest states.

        Returns:
            A list of labels for each sentence.

        Raises:
            FasttagError: If the model is not trained.
            NoPathError: If the constraints leave no labelling.
            TypeError: If a sentence is a str, or a token is of the wrong type.

        Example:
            >>> import fasttag
            >>> fasttag.load("en-upos").tag_many([["She", "sings"], ["Hello"]])
            [['PRON', 'VERB'], ['INTJ']]
        """
        model = self._model
        is_plain = allowed is None and forbidden is None and beam is None
        if is_plain and model.block_tagging and not isinstance(sentences, Corpus):
            return _by_short_path(model, model.block_tagging, sentences, thread_count(threads))

        def work(job: tuple[Batch, Search]) -> Batch:
            batch, search = job
            ids = (
                model.label(batch)
                if is_plain and model.block_tagging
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
        """Label one sentence, and say how sure each label is.

        Args:
            words: One sentence. A token is a str, or a tuple if the model reads several columns.
            allowed: For each token, a label, a set of labels, or None for any. A dict gives them
                for some positions only.
            forbidden: Pairs of labels that may not be neighbours. None stands for the start or the
                end of the sentence.
            beam: A width or a `Beam`, to search only the likeliest states.

        Returns:
            For each token, the label that `tag` gives and its marginal probability.

        Raises:
            NoPathError: If the constraints leave no labelling.

        Example:
            >>> import fasttag
            >>> found = fasttag.load("en-upos").tag_with_confidence(["the", "dog"])
            >>> [(label, round(probability, 1)) for label, probability in found]
            [('DET', 1.0), ('NOUN', 1.0)]
        """
        model = self._model
        decoding = model.decode(*_one_job(model, words, allowed, forbidden, beam))
        ids, confidence = decoding.best_with_confidence()
        return list(zip(model.schema.labels.take(ids), confidence.tolist(), strict=True))

    def marginals(
        self, words: Sentence, *, allowed: Allowed | None = None, forbidden: Forbidden | None = None
    ) -> Floats:
        """Give the probability of every label at every token.

        Args:
            words: One sentence. A token is a str, or a tuple if the model reads several columns.
            allowed: For each token, a label, a set of labels, or None for any. A dict gives them
                for some positions only.
            forbidden: Pairs of labels that may not be neighbours. None stands for the start or the
                end of the sentence.

        Returns:
            An array [tokens, labels], whose columns are in the order of `labels`.

        Raises:
            NoPathError: If the constraints leave no labelling.

        Example:
            >>> import fasttag
            >>> tagger = fasttag.load("en-upos")
            >>> marginals = tagger.marginals(["the", "dog"])
            >>> marginals.shape, tagger.labels[marginals[1].argmax()]
            ((2, 17), 'NOUN')
        """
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
        """List the likeliest labellings of one sentence.

        Args:
            words: One sentence. A token is a str, or a tuple if the model reads several columns.
            n: How many to list. There may be fewer.
            allowed: For each token, a label, a set of labels, or None for any. A dict gives them
                for some positions only.
            forbidden: Pairs of labels that may not be neighbours. None stands for the start or the
                end of the sentence.

        Returns:
            Pairs of a labelling and its probability, the likeliest first.

        Raises:
            NoPathError: If the constraints leave no labelling.

        Example:
            >>> import fasttag
            >>> hmm = fasttag.HMM.from_probabilities(
            ...     {(None, "N"): 1.0, ("N", "V"): 0.7, ("N", "N"): 0.3},
            ...     {("N", "fish"): 0.6, ("N", "sleep"): 0.4, ("V", "sleep"): 1.0},
            ... )
            >>> [(labels, round(p, 2)) for labels, p in hmm.nbest(["fish", "sleep"], 2)]
            [(['N', 'V'], 0.85), (['N', 'N'], 0.15)]
        """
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
    model: ScoringModel, path: BlockTagging, sentences: Iterable[Sentence], threads: int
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
