"""Trains all the parts of a pipeline on one treebank."""

import warnings
from collections.abc import Callable
from typing import Any

from fasttag.corpus import Batch, Corpus
from fasttag.corpus.formats.misc import IN_MISC
from fasttag.corpus.treebank import Treebank
from fasttag.errors import FasttagError
from fasttag.helpers import ordered_map, thread_count
from fasttag.morphology.analysis import Morphology
from fasttag.morphology.field_tagger import FieldModel
from fasttag.morphology.training import train_analyser
from fasttag.taggers import CRF
from fasttag.taggers.base import tagger_of
from fasttag.text.spacing import with_spacing
from fasttag.text.tokenizer_training import train_tokenizer

FIELD_NAMES = {"upos": "UPOS", "xpos": "XPOS", "feats": "features", "lemma": "lemmas"}
_MOST_ENTITY_FEATURES = 200_000


def _entity_tagger(treebank: Treebank) -> CRF | None:
    if not (found := treebank.entities()):
        return None
    key, labels = found
    corpus = Corpus(Batch((treebank.words,), treebank.sentence_words, labels, IN_MISC + key))
    return CRF().fit(corpus, threads=1).pruned(_MOST_ENTITY_FEATURES)


def trained_parts(treebank: Treebank, threads: int | None) -> dict[str, Any]:
    """The arguments of a Pipeline."""
    tagged = [field for field in ("upos", "xpos") if treebank.is_filled(field)]
    if not tagged:
        raise FasttagError("the treebank has neither UPOS nor XPOS, so there are no tags to learn")
    if missing := [name for field, name in FIELD_NAMES.items() if not treebank.is_filled(field)]:
        note = f"the treebank has no {' and no '.join(missing)}, so the pipeline leaves that empty"
        warnings.warn(note, stacklevel=3)
    spaced = with_spacing(treebank)
    jobs: list[Callable[[], Any]] = [
        lambda: _entity_tagger(treebank),
        lambda: Morphology.of(train_analyser(treebank)),
        lambda: train_tokenizer(spaced),
    ]
    entities, morphology, tokenizer = ordered_map(lambda job: job(), jobs, thread_count(threads))
    words = treebank.words.vocabulary
    taggers = {field: tagger_of(FieldModel.of(morphology, field, words)) for field in tagged}
    return {
        "tokenizer": tokenizer,
        "taggers": taggers,
        "entities": entities,
        "morphology": morphology,
    }
