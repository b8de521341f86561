"""Annotated raw text as an Arrow table, a text a row."""

from typing import Any

import numpy as np

from fasttag.corpus import Column
from fasttag.corpus.arrow import lists_of, pa
from fasttag.helpers import Array, Mask, Offsets
from fasttag.text.document import Annotated


def token_offsets(found: Annotated) -> Offsets:
    return np.searchsorted(found.starts, found.raw.offsets).astype(np.int64)


def table_of(found: Annotated, nulls: Mask | None = None) -> Any:
    """`starts` and `ends` count characters from the start of each text."""
    offsets = token_offsets(found)
    bases = np.repeat(found.raw.offsets[:-1], np.diff(offsets))
    layers: dict[str, Column | Array] = {
        "tokens": found.batch.words,
        "starts": found.starts - bases,
        "ends": found.ends - bases,
        **found.layers,
    }
    if found.entity_labels:
        layers["entities"] = found.entity_labels
    return pa.table({name: lists_of(layer, offsets, nulls) for name, layer in layers.items()})
