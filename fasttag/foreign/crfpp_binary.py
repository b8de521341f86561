"""CRF++'s binary model: a header, the labels, the templates, a trie of features and the weights."""

import struct
from itertools import pairwise

import numpy as np

from fasttag.foreign.crfpp import VERSION, Stored
from fasttag.foreign.native import double_array, keys_and_values

SIGNATURE = struct.pack("<I", VERSION)
# Version, type, cost factor, number of weights, input columns, the trie's size in bytes.
_HEADER = struct.Struct("<IidIII")


def _strings(data: bytes, at: int) -> tuple[list[bytes], int]:
    end = at + 4 + int.from_bytes(data[at : at + 4], "little")
    return [each for each in data[at + 4 : end].split(b"\0") if each], end


def read_binary_model(data: bytes) -> Stored:
    header = data[: _HEADER.size].ljust(_HEADER.size)
    _, _, cost_factor, count, _, trie_size = _HEADER.unpack(header)
    labels, at = _strings(data, _HEADER.size)
    templates, at = _strings(data, at)
    if len(data) != at + trie_size + 4 * count:
        raise ValueError(f"found {len(data):,} bytes, expected {at + trie_size + 4 * count:,}")
    units = np.frombuffer(data, "<i4", trie_size // 8 * 2, at).reshape(-1, 2)
    features, places = keys_and_values(np.require(units, np.int32, ["A"]))
    weights = np.frombuffer(data, "<f4", count, at + trie_size)
    return Stored(labels, templates, features, places, weights, cost_factor)


def binary_model_bytes(model: Stored, columns: int) -> bytes:
    data, offsets = model.features.to_arrays()
    text = data.tobytes()
    names = [text[start:end] for start, end in pairwise(offsets.tolist())]
    order = np.array(sorted(range(len(names)), key=names.__getitem__), np.int32)
    trie = double_array(model.features.take(order), model.places[order]).astype("<i4").tobytes()
    labels, templates = (
        b"".join(x + b"\0" for x in part) for part in (model.labels, model.templates)
    )
    templates += bytes(-len(labels + templates) % 4)
    header = _HEADER.pack(VERSION, 0, model.cost_factor, len(model.weights), columns, len(trie))
    sized = [struct.pack("<I", len(part)) + part for part in (labels, templates)]
    return b"".join([header, *sized, trie, model.weights.astype("<f4").tobytes()])
