"""What a corpus means for a model that goes on from another: new labels, and types to keep."""

import warnings
from dataclasses import replace

import numpy as np

from fasttag.corpus import Batch, Column, Strings, Vocabulary
from fasttag.corpus.batch import concatenate
from fasttag.corpus.partial import decode_set
from fasttag.corpus.spans import (
    are_span_labels,
    complete_labels,
    decode,
    encode,
    letter_first,
    spelling_of,
)
from fasttag.errors import FasttagError
from fasttag.helpers import Floats, offsets_of, ranges
from fasttag.strings.codes import CharacterTable, first_codes, spelled
from fasttag.taggers.crf.hidden_model import HiddenCRF
from fasttag.taggers.crf.model import CRFModel
from fasttag.taggers.training import Training

# Of the labels other than O. A few new tags must not cost the old ones, which nothing rehearses.
_MANY_NEW_SPAN_LABELS, _MANY_NEW_TAGS = 0.1, 0.9
_SENTENCES_TO_EXPECT_ALL_TYPES = 100
_SURE = 0.9  # a doubtful span in another kind of text is often of the new type, or no name
_REHEARSED_TOKENS, _REHEARSED_WEIGHT = 50_000, 0.4
_CORPUS_TOKENS = 30_000  # a smaller corpus is repeated, to hold its own against those
_RUNS_PER_SENTENCE, _NAME_FRACTION, _LONGEST_NAME = 11, 0.25, 3
_is_capital = CharacterTable(str.isupper)


def _named_labels(batch: Batch) -> set[str]:
    """Those that a token has, or may have."""
    used = batch.gold().between(0, batch.token_count).vocabulary
    choices = (decode_set(label) or () for label in used)
    return {x for each in choices for x in ([each] if isinstance(each, str) else each)}


def _types(labels: set[str] | Vocabulary) -> set[str]:
    return {x[2:] for x in letter_first(labels) if x != "O"} if are_span_labels(labels) else set()


def labels_to_go_on_with(start: CRFModel, batch: Batch) -> list[str]:
    """A corpus that is labelled in part may lack a label that one of its types needs."""
    labels = {*start.schema.labels, *_named_labels(batch)}
    needs_all = start.states and are_span_labels(labels)
    return list(complete_labels(labels, "BIO") if needs_all else start.schema.labels)


def has_many_new_labels(training: Training, start: CRFModel) -> bool:
    ids, names = training.batch.gold()
    counts = np.bincount(ids[ids >= 0], minlength=len(names)) * [name != "O" for name in names]
    is_new = start.schema.labels.find_all(names) < 0
    many = _MANY_NEW_SPAN_LABELS if training.schema.scheme else _MANY_NEW_TAGS
    return bool(counts[is_new].sum() > many * counts.sum())


def warn_of_lost_types(start: CRFModel, batch: Batch) -> None:
    known, given = _types(start.schema.labels), _types(_named_labels(batch))
    if (lacking := known - given) and (
        given - known or len(batch) >= _SENTENCES_TO_EXPECT_ALL_TYPES
    ):
        warnings.warn(
            f"the corpus has no {' and no '.join(sorted(lacking))}, so the model will unlearn "
            "what it knows of that. To keep it, use --add-types, or add_types=True in Python.",
            stacklevel=3,
        )


def with_known_types(
    start: CRFModel, batch: Batch, weights: Floats | None, seed: int
) -> tuple[Batch, Floats | None]:
    """The model labels the types that the corpus lacks: in the corpus, and in text to rehearse."""
    if not (start.schema.scheme and are_span_labels(_named_labels(batch))):
        raise FasttagError("types can be added only if the model and the corpus both mark spans")
    batch = with_lacking_types(start, batch, batch)
    if start.schema.columns > 1 or batch.given:
        return batch, weights
    batch = replace(batch, columns=batch.columns[:1], documents=None)
    rehearsed = start.tagged(_text_to_rehearse(start, batch, seed))
    copies = -(-_CORPUS_TOKENS // batch.token_count)
    weights = np.ones(len(batch), np.float32) if weights is None else weights
    rehearsed_weights = np.full(len(rehearsed), _REHEARSED_WEIGHT * weights.mean())
    weights = np.append(np.tile(weights, copies), rehearsed_weights)
    return concatenate([*[batch] * copies, rehearsed]), weights


def with_lacking_types(start: CRFModel, batch: Batch, corpus: Batch) -> Batch:
    """With the model's spans of the types that `corpus` lacks. The batch's own spans win."""
    given_types = _types(_named_labels(corpus))
    gold, scheme = batch.gold(), str(start.schema.scheme)
    labels, probabilities = start.span_labels(start.inputs(batch), True)
    spans = decode(labels, batch.offsets)
    spans = spans if probabilities is None else spans.where(probabilities >= _SURE)
    taken_before = offsets_of(gold.ids != gold.vocabulary.id_of("O"))
    is_lacking = np.array([kind not in given_types for kind in spans.types.vocabulary])
    is_free = taken_before[spans.ends] == taken_before[spans.starts]
    spans = spans.where(is_lacking[spans.types.ids] & is_free)
    found = encode(spans, batch.offsets, scheme, spelling_of(start.schema.labels))
    names = Vocabulary.of(gold.vocabulary)
    ids = np.where(found.ids > 0, names.add_all(found.vocabulary)[found.ids], gold.ids)
    return batch.with_labels(Column(ids, names).between(0, batch.token_count), batch.label_name)


def _text_to_rehearse(start: CRFModel, batch: Batch, seed: int) -> Batch:
    """A model keeps no sentences, but its answers for its own words, in any order, hold it in place.

    Its words are listed as they first occurred, so a run that starts with a capital is often a name.
    """
    random = np.random.RandomState(seed)
    known = start.schema.words
    common = (
        start.vector_words if isinstance(start, HiddenCRF) and len(start.vector_words) else known
    )
    capitalised = np.flatnonzero(_is_capital(first_codes(*spelled(known))))
    count = max(_REHEARSED_TOKENS, batch.token_count // 2) * 2 // 3
    name_starts = random.choice(capitalised if len(capitalised) else len(known), count)
    name_ends = np.minimum(name_starts + random.randint(1, _LONGEST_NAME + 1, count), len(known))
    ranks = (len(common) ** random.random_sample(count)).astype(np.int64) - 1  # by Zipf's law
    is_name = random.random_sample(count) < _NAME_FRACTION
    starts = np.where(is_name, name_starts, len(known) + ranks)
    runs, ids = ranges(starts, np.where(is_name, name_ends, starts + 1))
    words = Strings.of(known)
    words.extend(common)
    column = Column.from_strings(words, ids)

    is_kept = _words_of_spans(batch).find_all(column.vocabulary)[column.ids] < 0
    borders = offsets_of(is_kept)[np.append(runs[::_RUNS_PER_SENTENCE], runs[-1])]
    kept = Column(column.ids[is_kept], column.vocabulary).between(0, int(borders[-1]))
    return Batch((kept,), np.unique(borders))


def _words_of_spans(batch: Batch) -> Vocabulary:
    """Those that are never outside one. The earlier model would teach that they are."""
    ids, words = batch.words
    labels = batch.gold()
    outside = np.bincount(ids[labels.ids == labels.vocabulary.id_of("O")], minlength=len(words))
    return Vocabulary.of(words.take(np.flatnonzero(outside == 0).astype(np.int32)))
