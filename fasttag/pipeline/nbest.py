"""Each sentence's best labellings under a pipeline's main model."""

from collections.abc import Iterator
from typing import NamedTuple, cast

import numpy as np

from fasttag.corpus import Batch, Column
from fasttag.errors import FasttagError
from fasttag.formats.base import Format
from fasttag.helpers import Array, runs
from fasttag.pipeline.annotations import Annotations, Labelling
from fasttag.pipeline.model import PipelineModel
from fasttag.pipeline.stages.tagging import TaggerStage
from fasttag.taggers.decoding import Search, ranked
from fasttag.taggers.scoring_model import ScoringModel

_RANKED_TOKENS = 1 << 18


class RankedSentences(NamedTuple):
    """Some sentences, each once for each of its best labellings."""

    batch: Batch
    confidence: Array | None
    heads: list[str]  # each one's rank and probability, as the output writes them
    sentences: Array  # each one's number among those that were given


def ranked_labellings(
    pipeline: PipelineModel, annotations: Annotations, count: int, format: type[Format]
) -> Iterator[RankedSentences]:
    """They do not differ at words that the user has tagged."""
    if (ranking := format.ranking) is None:
        raise FasttagError(
            f"the {format.name} format has no place for ranks. Write conll or jsonl."
        )
    stage = pipeline.stages[pipeline.main_layer]
    if not isinstance(stage, TaggerStage) or stage.cuts_words:
        raise FasttagError(f"only one tagger's labels can be ranked, not {stage.writes.name}")
    model = cast(ScoringModel, stage.model)
    names = model.schema.labels
    whole = annotations.batch.without_empty_sentences()
    inputs = model.with_findings(model.inputs(stage.inputs(annotations).without_empty_sentences()))
    # Each token's tag from the user's dictionary, as an id among all labels; or -1.
    nothing = Labelling(Column(np.full(whole.token_count, -1, np.int32), names))
    user = pipeline.with_user_tags(stage.writes, nothing, annotations.tokens).labels
    for first, last in runs(whole.offsets, max(1, _RANKED_TOKENS // count)):
        batch = inputs[first:last]
        user_ids = user.ids[whole.offsets[first] : whole.offsets[last]]
        search = Search(stage.beam)
        if (fixed := user_ids >= 0).any():
            allowed = (np.arange(len(names)) == model.label(batch)[:, None]) | ~fixed[:, None]
            search = search._replace(allowed=allowed)
        found = ranked(
            whole[first:last], model.decode(batch, search, exact=True), count, len(names)
        )
        confidence = None
        if stage.confidence:
            marginals = model.decode(batch).marginals()[found.tokens, found.labels]
            confidence = np.where(fixed[found.tokens], 1, marginals)
        ids = np.where(fixed[found.tokens], user_ids[found.tokens], found.labels)
        tagged = found.batch.with_labels(Column(ids, user.vocabulary), model.schema.label_name)
        pairs = zip(found.ranks.tolist(), found.probabilities.tolist(), strict=True)
        heads = [ranking.format(rank + 1, probability) for rank, probability in pairs]
        yield RankedSentences(tagged, confidence, heads, first - 1 + np.cumsum(found.ranks == 0))
