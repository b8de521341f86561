"""Writes a CRF on given features as CRFsuite's model file."""

import struct

import numpy as np

from fasttag.corpus import Strings
from fasttag.errors import LimitError
from fasttag.foreign.crfsuite import HEADER, SIGNATURE, WEIGHT
from fasttag.foreign.native import string_table
from fasttag.helpers import Array, offsets_of
from fasttag.optim.problem import Weights
from fasttag.taggers.crf.model import DenseCRF

_VERSION = 100
_CHUNK_HEAD = struct.Struct("<4s2I")  # its name, its size, and how many items it has


def _chunk(name: bytes, count: int, body: bytes) -> bytes:
    return _CHUNK_HEAD.pack(name, _CHUNK_HEAD.size + len(body), count) + body


def _entries(weights: Array, is_transition: bool) -> Array:
    sources, labels = weights.nonzero()
    entries = np.empty(len(sources), WEIGHT)
    entries["is_transition"] = is_transition
    entries["source"] = sources
    entries["label"] = labels
    entries["value"] = weights[sources, labels]
    return entries


def _references(name: bytes, weights: Array, first_entry: int, place: int) -> bytes:
    """For each row, where its list is; and then the lists, each a count and its entries' numbers."""
    counts = np.count_nonzero(weights, axis=1)
    starts = offsets_of(counts)
    lists = np.insert(first_entry + np.arange(starts[-1]), starts[:-1], counts)
    places = place + _CHUNK_HEAD.size + 4 * (len(counts) + offsets_of(counts + 1)[:-1])
    return _chunk(name, len(counts), np.append(places, lists).astype("<u4").tobytes())


def crfsuite_bytes(model: DenseCRF | None) -> bytes:
    """None gives a model without labels, as CRFsuite writes after training on nothing."""
    states, _, transitions = model.weights if model else Weights.zeros(0, 0, 0)
    used = np.flatnonzero(states.any(axis=1)).astype(np.int32)
    states = states[used]
    labels = model.schema.labels if model else Strings()
    names = model.extractor.states.take(used) if model else Strings()
    entries = np.concatenate([_entries(states, False), _entries(transitions, True)])
    parts = [
        _chunk(b"FEAT", len(entries), entries.tobytes()),
        string_table(labels),
        string_table(names),
    ]
    parts[-1] += bytes(-sum(map(len, parts)) % 4)

    def end() -> int:
        return HEADER.size + sum(map(len, parts))

    parts.append(_references(b"LFRF", transitions, int(np.count_nonzero(states)), end()))
    parts.append(_references(b"AFRF", states, 0, end()))
    if end() >= 1 << 32:
        raise LimitError("the model has more than 4 GB, which CRFsuite's format cannot hold")
    places = HEADER.size + offsets_of(np.array(list(map(len, parts))))[:-1]
    # CRFsuite itself leaves the count of weights at 0.
    header = HEADER.pack(
        SIGNATURE, end(), b"FOMC", _VERSION, 0, len(labels), len(names), *places.tolist()
    )
    return b"".join([header, *parts])
