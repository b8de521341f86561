"""Scores a pipeline from raw text, with the figures of the official scorer of Universal Dependencies."""

from __future__ import annotations

import re
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from fasttag.corpus import Batch, Column, Strings, Vocabulary
from fasttag.corpus.spans import decode
from fasttag.corpus.treebank import WORD_FIELDS, Treebank, joined_treebanks
from fasttag.evaluation._align import align_words
from fasttag.helpers import Array, Ids, Mask, Offsets, offsets_of, ordered_map, ranges, thread_count
from fasttag.pipeline import Pipeline
from fasttag.pipeline.annotations import ENTITIES, Annotations
from fasttag.pipeline.arguments import frozen
from fasttag.pipeline.model import PipelineModel
from fasttag.pipeline.writers.conllu import conllu_fields
from fasttag.reading.treebanks import entities_of
from fasttag.strings.codes import text_batches
from fasttag.strings.native import intern_spans
from fasttag.tokenizing.spacing import with_spacing

_BATCH_CHARACTERS = 1 << 19
_METRICS = {
    "UPOS": ["upos"],
    "XPOS": ["xpos"],
    "UFeats": ["feats"],
    "AllTags": ["upos", "xpos", "feats"],
    "Lemmas": ["lemma"],
}
# The scorer ignores all other features.
_UNIVERSAL_FEATURES = re.compile(
    "(Abbr|Animacy|Aspect|Case|Definite|Degree|Evident|Foreign|Gender|Mood|NumType|Number|Person"
    "|Polarity|Polite|Poss|PronType|Reflex|Tense|VerbForm|Voice)(=|$)"
)


class Metric(NamedTuple):
    right: int
    gold: int
    found: int
    given_words: float | None = None  # the score if the pipeline gets the treebank's own words

    @property
    def precision(self) -> float:
        return self.right / max(self.found, 1)

    @property
    def recall(self) -> float:
        return self.right / max(self.gold, 1)

    @property
    def f1(self) -> float:
        return 2 * self.right / max(self.gold + self.found, 1)

    def to_dict(self) -> dict[str, Any]:
        return {"precision": self.precision, "recall": self.recall, "f1": self.f1, **self._asdict()}


class _Words(NamedTuple):
    """A word has the place of its token, counted in the characters that are not white space."""

    starts: Offsets
    ends: Offsets
    in_multiword: Array
    forms: Ids

    @classmethod
    def of(cls, treebank: Treebank, forms: Vocabulary) -> _Words:
        sizes = np.diff(treebank.token_words)
        borders = treebank.token_borders()
        lower = Strings(word.lower().replace(" ", "") for word in treebank.words.vocabulary)
        return cls(
            np.repeat(borders[:-1], sizes),
            np.repeat(borders[1:], sizes),
            np.repeat(sizes > 1, sizes).view(np.uint8),
            forms.add_all(lower)[treebank.words.ids],
        )


def _fields_of(annotations: Annotations) -> dict[str, Column]:
    """The entities stand in the place of MISC."""
    blank = np.zeros(annotations.batch.token_count, np.int32)
    fields = dict.fromkeys(WORD_FIELDS, Column(blank, Vocabulary(["_"])))
    fields["misc"] = Column(blank, Vocabulary(["O"]))
    if ENTITIES in annotations.layers:
        fields["misc"] = annotations[ENTITIES].labels
    return fields | conllu_fields(annotations)[0]


def _analysed(pipeline: PipelineModel, texts: list[str]) -> Treebank:
    annotations = pipeline.annotate(texts)
    tokens, batch = annotations.tokens, annotations.batch
    is_first = np.ones(batch.token_count + 1, bool)
    if multiwords := tokens.multiwords:
        is_first[ranges(multiwords.firsts + 1, multiwords.ends)[1]] = False
    # Each token takes along whatever layout follows it, so that later ones keep their places.
    edges = np.append(tokens.starts[is_first[:-1]], len(annotations.raw.codes))
    edges[0] = 0
    return Treebank(
        batch.words,
        _fields_of(annotations),
        Column(*intern_spans(annotations.raw.codes, edges[:-1], edges[1:])),
        np.flatnonzero(is_first),
        offsets_of(is_first)[batch.offsets],
        np.ones(is_first.sum() - 1, bool),
        np.ones(len(batch), bool),
    )


def _universal(features: Column) -> Column:
    def kept(cell: str) -> str:
        return "|".join(sorted(filter(_UNIVERSAL_FEATURES.match, cell.split("|"))))

    return Column.from_strings(Strings(map(kept, features.vocabulary)), features.ids)


def _agree(field: str, gold: Column, found: Column, pairs: tuple[Array, Array]) -> Mask:
    if field == "feats":
        gold = _universal(gold)
        found = _universal(found)
    truth = gold.ids[pairs[0]]
    agrees = truth == found.ids_in(gold.vocabulary)[pairs[1]]
    if field == "lemma":  # where the treebank has none, any is right
        agrees |= truth == gold.vocabulary.find_all(Strings(["_"]))[0]
    return agrees


def _right(
    names: list[str], gold: Treebank, found: dict[str, Column], pairs: tuple[Array, Array]
) -> int:
    return int(np.all([_agree(x, gold.fields[x], found[x], pairs) for x in names], axis=0).sum())


def _between(gold: Offsets, found: Offsets) -> Metric:
    """Of the stretches between two lists of borders."""
    _, in_gold, in_found = np.intersect1d(gold, found, return_indices=True)
    right = np.count_nonzero((np.diff(in_gold) == 1) & (np.diff(in_found) == 1))
    return Metric(int(right), len(gold) - 1, len(found) - 1)


def _entities(labels: Column, sentences: Offsets, words: _Words) -> set[tuple[int, int, str]]:
    spans = decode(labels, sentences)
    types = spans.types.vocabulary.take(spans.types.ids)
    return set(zip(words.starts[spans.starts], words.ends[spans.ends - 1], types, strict=True))


def _of_sets(gold: set[Any], found: set[Any]) -> Metric:
    return Metric(len(gold & found), len(gold), len(found))


def evaluate_pipeline(pipeline: Pipeline, gold: Treebank, threads: int | None) -> dict[str, Metric]:
    model = frozen(pipeline)
    model = model.asked_for(model.stages)
    batches = text_batches(with_spacing(gold).paragraphs(), _BATCH_CHARACTERS)
    found = joined_treebanks(
        list(ordered_map(partial(_analysed, model), batches, thread_count(threads)))
    )
    forms = Vocabulary()
    gold_words = _Words.of(gold, forms)
    found_words = _Words.of(found, forms)
    pairs = align_words(gold_words, found_words)
    counts = len(gold.words.ids), len(found.words.ids)
    metrics = {
        "Tokens": _between(gold.token_borders(), found.token_borders()),
        "Sentences": _between(*(x.token_borders()[x.sentence_tokens] for x in (gold, found))),
        "Words": Metric(len(pairs[0]), *counts),
    }

    every = np.arange(counts[0])
    given = _fields_of(model.annotate_tokens(Batch((gold.words,), gold.sentence_words)))
    for name, fields in _METRICS.items():
        accuracy = _right(fields, gold, given, (every, every)) / counts[0]
        metrics[name] = Metric(_right(fields, gold, found.fields, pairs), *counts, accuracy)
    if pipeline.entities and (marked := entities_of(gold)):
        truth = _entities(marked[1], gold.sentence_words, gold_words)
        from_words = _of_sets(truth, _entities(given["misc"], gold.sentence_words, gold_words))
        from_text = _of_sets(
            truth, _entities(found.fields["misc"], found.sentence_words, found_words)
        )
        metrics["Entities"] = from_text._replace(given_words=from_words.f1)
    return metrics
