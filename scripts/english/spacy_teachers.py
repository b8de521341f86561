"""spaCy's English models as teachers of its eighteen types of entity."""

from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import cache, partial
from multiprocessing import get_context
from pathlib import Path
from typing import Any

import numpy as np
from tokenizers import Tokenizer

from fasttag.corpus import Batch
from fasttag.helpers import Array, cached_property, offsets_of, runs, thread_count
from fasttag.teaching.answers import Answers, ask, labelled
from fasttag.teaching.function_teacher import FunctionTeacher
from fasttag.teaching.text import Text
from scripts.corpora import spacy_model

_PIECES_PER_TASK = 800
_NOT_NEEDED = ["tok2vec", "tagger", "parser", "senter", "attribute_ruler", "lemmatizer"]
_SAMPLE_TEXTS = 40


@cache
def _pieces() -> Tokenizer:
    return Tokenizer.from_pretrained("FacebookAI/roberta-base")


def piece_counts(texts: list[str]) -> Array:
    """What each costs the transformer."""
    return np.array([len(pieces) for pieces in _pieces().encode_batch_fast(texts)])


def _labels(nlp: Any, texts: tuple[str, ...]) -> list[str]:
    return [token.ent_type_ for document in nlp.pipe(texts) for token in document]


@cache
def _loaded(size: str, sample: tuple[str, ...]) -> Any:
    """With a sample, a transformer runs in 8 bits."""
    import spacy
    import torch

    from fasttag.teaching.quantised import quantise

    torch.set_num_threads(1)
    nlp = spacy.load(spacy_model(size), exclude=_NOT_NEEDED)
    if sample and "transformer" in nlp.pipe_names:
        layers = nlp.get_pipe("transformer").model.walk()
        (shim,) = {shim for layer in layers for shim in layer.shims}
        quantise(shim._model, partial(_labels, nlp, sample))
    return nlp


def _entities(size: str, sample: tuple[str, ...], texts: list[str]) -> list[list[dict[str, Any]]]:
    return [
        [{"type": x.label_, "start": x.start_char, "end": x.end_char} for x in document.ents]
        for document in _loaded(size, sample).pipe(texts)
    ]


@dataclass
class SpacyTeacher:
    """It keeps its answers in the folder, and resumes from there."""

    size: str  # "sm", "lg" or "trf"
    folder: Path
    is_exact: bool = False  # whether a transformer keeps its floats
    _sample: tuple[str, ...] = ()

    @cached_property
    def answers(self) -> Answers:
        return Answers(self.folder)

    @cached_property
    def _workers(self) -> ProcessPoolExecutor:
        """Threads cannot share a spaCy model, which switches its dropout on between calls."""
        return ProcessPoolExecutor(thread_count(None), get_context("spawn"))

    def _answer(self, texts: list[str]) -> list[Any]:
        if not (self.is_exact or self._sample):
            self._sample = tuple(texts[:_SAMPLE_TEXTS])
        costs = piece_counts(texts)
        order = np.argsort(-costs)  # so that little is padded
        longest_first = [texts[k] for k in order]
        size = _PIECES_PER_TASK if self.size == "trf" else 4 * _PIECES_PER_TASK
        tasks = [longest_first[first:end] for first, end in runs(offsets_of(costs[order]), size)]
        parts = self._workers.map(partial(_entities, self.size, self._sample), tasks)
        found = dict(zip(longest_first, (x for part in parts for x in part), strict=True))
        return [found[text] for text in texts]

    def label(self, text: Text) -> Batch:
        teacher = FunctionTeacher(self._answer, first_questions=_SAMPLE_TEXTS)
        ask(teacher, text, self.answers, partial(print, self.size, flush=True))
        return labelled(teacher, text, self.answers)
