"""Finds the layers that a tagger of several columns reads. A file does not name its columns."""

import numpy as np

from fasttag.corpus import from_sentences
from fasttag.errors import FasttagError
from fasttag.pipeline.annotations import Layer
from fasttag.pipeline.stages.base import Parts
from fasttag.taggers.model import Model
from fasttag.taggers.scoring_model import ScoringModel

_UNKNOWN = "\ufffd"
_FEWEST_KNOWN = 2  # unrelated tag sets may have one label in common, such as SYM or O
_PROBE_TOKENS = 3


def _known_count(model: Model, column: int, labels: list[str]) -> int:
    """How many of the labels change the model's answer if they stand in this column."""
    if not isinstance(model, ScoringModel):
        return 0
    sentences = []
    for label in [_UNKNOWN, *labels]:
        token = [_UNKNOWN] * model.schema.columns
        token[column] = label
        sentences.append([token] * _PROBE_TOKENS)
    marginals = model.decode(from_sentences(sentences), exact=True).marginals()
    answers = marginals.reshape(len(sentences), -1)
    return int(np.count_nonzero((answers != answers[0]).any(axis=1)))


def layers_for_columns(layer: Layer, parts: Parts) -> list[Layer]:
    """For each column after the words, the layer of whose labels the tagger knows the most."""
    model = parts.models[layer]
    others = {x: other.schema.labels for x, other in parts.models.items() if x != layer}
    chosen = []
    for column in range(1, model.schema.columns):
        counts = {x: _known_count(model, column, list(labels)) for x, labels in others.items()}
        if max(counts.values(), default=0) < _FEWEST_KNOWN:
            found = ", ".join(x.name for x in others) or "none"
            raise FasttagError(
                f"{layer.name}: this tagger reads labels in column {column} after the words, but "
                f"knows those of no other layer (there are: {found}). To run on raw text, it "
                "needs a pipeline with a tagger of the tag set that it was trained on."
            )
        chosen.append(max(counts, key=counts.__getitem__))
        del others[chosen[-1]]
    return chosen
