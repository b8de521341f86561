"""Weighs a Chinese name's last character, where the segmenter has cut that off as a function word."""

import numpy as np

from fasttag.corpus import Batch, Column, Vocabulary
from fasttag.corpus.spans import decode, letter_first
from fasttag.helpers import Doubles, Mask, ranges
from fasttag.taggers.decoding import Search
from fasttag.taggers.scoring_model import ScoringModel

FUNCTION_WORDS = Vocabulary(
    list("都也就又还才却则便已曾正在是和与及或跟同对向从把被给让的了着过说将于为以因而并不没很再只")
)
_SHORTEST_NAME = 2  # characters
# The segmenter's cut counts for these odds against the entity model's.
_SEGMENTER_ODDS = 100


def without_function_words(
    model: ScoringModel,
    batch: Batch,
    labels: Column,
    probabilities: Doubles | None,
    is_function_word: Mask,
) -> tuple[Column, Doubles | None]:
    """The batch has a token for each character. Sentences in which a name loses are decoded again."""
    spans = decode(labels, batch.offsets)
    lasts = (
        spans.ends[is_function_word[spans.ends - 1] & (spans.ends - spans.starts > _SHORTEST_NAME)]
        - 1
    )
    if not len(lasts):
        return labels, probabilities
    sentences = np.unique(np.searchsorted(batch.offsets, lasts, "right") - 1)
    offsets, tokens = ranges(batch.offsets[sentences], batch.offsets[sentences + 1])
    doubtful = Batch((batch.words._replace(ids=batch.words.ids[tokens]),), offsets)
    lasts = np.searchsorted(tokens, lasts)

    goes_on = np.array([label[0] not in "OBSU" for label in letter_first(labels.vocabulary)])
    in_name = model.decode(doubtful).marginals()[lasts][:, goes_on].sum(axis=1)
    allowed = np.ones((len(tokens), len(goes_on)), bool)
    allowed[lasts[in_name < _SEGMENTER_ODDS * (1 - in_name)]] = ~goes_on
    decoding = model.decode(doubtful, Search(allowed=allowed))
    ids = labels.ids.copy()
    if probabilities is None:
        ids[tokens] = decoding.best()
        return Column(ids, labels.vocabulary), None

    ids[tokens], new_probabilities = decoding.best_with_span_probabilities(labels.vocabulary)
    is_new = np.zeros(len(ids), bool)
    is_new[tokens] = True
    labels = Column(ids, labels.vocabulary)
    is_new_span = is_new[decode(labels, batch.offsets).starts]
    merged = np.empty(len(is_new_span))
    merged[is_new_span] = new_probabilities
    merged[~is_new_span] = probabilities[~is_new[spans.starts]]
    return labels, merged
