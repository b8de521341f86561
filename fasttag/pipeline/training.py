"""Trains all the parts of a pipeline on one treebank."""

import warnings
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from fasttag.corpus import Batch, Corpus, Vocabulary
from fasttag.corpus.treebank import (
    ENTITY_LABELS,
    PEOPLES_LABELS,
    SPELLING,
    Treebank,
    with_model_labelled,
)
from fasttag.errors import FasttagError
from fasttag.formats.misc import IN_MISC
from fasttag.helpers import ordered_map, thread_count
from fasttag.morphology.analysis import Morphology
from fasttag.morphology.field_tagger import FieldModel
from fasttag.morphology.training import train_analyser
from fasttag.optim.supervise import Listener
from fasttag.reading.treebanks import entities_of
from fasttag.taggers import CRF
from fasttag.taggers.base import tagger_of
from fasttag.tokenizing.preparation import as_seen
from fasttag.tokenizing.punctuation import lacks_punctuation, with_punctuation
from fasttag.tokenizing.spacing import with_spacing
from fasttag.tokenizing.training import train_tokenizer

FIELD_NAMES = {"upos": "UPOS", "xpos": "XPOS", "feats": "features", "lemma": "lemmas"}
_MOST_ENTITY_FEATURES = 200_000
_FEWEST_TOKENS_OF_WORD = 10
_NO_PUNCTUATION = (
    "the treebank has no punctuation, so the pipeline splits that off by itself and tags it PUNCT"
)


def _entity_corpus(treebank: Treebank | None) -> Corpus | None:
    treebank = treebank and treebank.where_known(ENTITY_LABELS)
    if not treebank or not (found := entities_of(treebank)):
        return None
    key, labels = found
    return Corpus(Batch((treebank.words,), treebank.sentence_words, labels, IN_MISC + key))


def _entity_tagger(
    treebank: Treebank, pretrain: Treebank | None, listener_for: Callable[[str], Listener]
) -> CRF | None:
    corpus, by_model = _entity_corpus(treebank), _entity_corpus(pretrain)
    if not corpus:
        corpus, by_model = by_model, None
    if not corpus:
        return None
    tagger = CRF().fit(corpus, threads=1, progress=listener_for("entities"), pretrain=by_model)
    return tagger.pruned(_MOST_ENTITY_FEATURES)


def _as_seen(treebank: Treebank) -> Treebank:
    return replace(treebank, words=as_seen(treebank.words), tokens=as_seen(treebank.tokens))


def _known_words(treebank: Treebank) -> Vocabulary:
    """Without those that only a model's text has, and seldom."""
    ids, words = treebank.words
    if PEOPLES_LABELS not in treebank.unknown:
        return words
    is_by_people = np.repeat(treebank.is_known(PEOPLES_LABELS), np.diff(treebank.sentence_words))
    is_known = (np.bincount(ids, is_by_people) > 0) | (np.bincount(ids) >= _FEWEST_TOKENS_OF_WORD)
    return Vocabulary.of(words.take(np.flatnonzero(is_known).astype(np.int32)))


def trained_parts(
    treebank: Treebank,
    threads: int | None,
    listener_for: Callable[[str], Listener],
    pretrain: Treebank | None = None,
) -> dict[str, Any]:
    """The arguments of a Pipeline. `listener_for` is called as the training of each part starts.

    `pretrain` was labelled by a model. It teaches all but the tokenizer.
    """
    treebank = _as_seen(treebank)
    pretrain = pretrain and _as_seen(pretrain)
    both = with_model_labelled(treebank, pretrain) if pretrain else treebank
    tagged = [field for field in ("upos", "xpos") if both.is_filled(field)]
    if not tagged:
        raise FasttagError("the treebank has neither UPOS nor XPOS, so there are no tags to learn")
    if missing := [name for field, name in FIELD_NAMES.items() if not both.is_filled(field)]:
        note = f"the treebank has no {' and no '.join(missing)}, so the pipeline leaves that empty"
        warnings.warn(note, stacklevel=3)
    spaced = with_spacing(treebank.where_known(SPELLING))
    if skips_punctuation := lacks_punctuation(treebank):
        warnings.warn(_NO_PUNCTUATION, stacklevel=3)
        spaced = with_punctuation(spaced)

    def trained_morphology() -> Morphology:
        analyser = train_analyser(both, listener_for("tags and lemmas"))
        return Morphology.of(replace(analyser, skips_punctuation=skips_punctuation))

    jobs: list[Callable[[], Any]] = [
        lambda: _entity_tagger(treebank, pretrain, listener_for),
        trained_morphology,
        lambda: train_tokenizer(spaced, listener_for("tokens and sentences")),
    ]
    entities, morphology, tokenizer = ordered_map(lambda job: job(), jobs, thread_count(threads))
    words = _known_words(both)
    taggers = {field: tagger_of(FieldModel.of(morphology, field, words)) for field in tagged}
    return {
        "tokenizer": tokenizer,
        "taggers": taggers,
        "entities": entities,
        "morphology": morphology,
    }
