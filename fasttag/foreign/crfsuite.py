"""CRFsuite's model file: a header, a table of weights, and a string table each for labels and features."""

import struct

import numpy as np

from fasttag.corpus import Strings, Vocabulary
from fasttag.features.given import GivenExtractor
from fasttag.features.native import FeatureIndex
from fasttag.foreign.encodings import lines_of, model_encoding
from fasttag.helpers import Array, ranges, require_memory
from fasttag.optim.problem import Weights
from fasttag.taggers.crf import CRF
from fasttag.taggers.crf.model import DenseCRF
from fasttag.taggers.training import schema_for

SIGNATURE = b"lCRF"
# Signature, file size, type, version, three counts, and the places of the five tables.
HEADER = struct.Struct("<4sI4s9I")
_HEADER_NAMES = ["magic", "size", "type", "version", "num_features", "num_labels", "num_attrs"]
_HEADER_NAMES += ["off_features", "off_labels", "off_attrs", "off_labelrefs", "off_attrrefs"]
WEIGHT = np.dtype([("is_transition", "<u4"), ("source", "<u4"), ("label", "<u4"), ("value", "<f8")])


def header_of(data: bytes) -> dict[str, str]:
    """As `crfsuite dump` spells it."""
    magic, size, kind, *numbers = HEADER.unpack_from(data)
    texts = [magic.decode(), size, kind.decode(), *numbers[:4], *(f"0x{x:X}" for x in numbers[4:])]
    return dict(zip(_HEADER_NAMES, map(str, texts), strict=True))


def _strings(data: bytes, at: int, count: int) -> Strings:
    """Each record is an id, a size and the bytes with a NUL; an array lists the records by id."""
    signature, _, _, _, listed, list_at = struct.unpack_from("<4s5I", data, at)
    if signature != b"CQDB" or listed < count:
        raise ValueError("a table of strings is broken")
    raw = np.frombuffer(data, np.uint8)
    records = at + np.frombuffer(data, "<u4", count, at + list_at).astype(np.int64)
    ids, sizes = raw[records[:, None] + np.arange(8)].view("<u4").astype(np.int64).T
    if (ids != np.arange(count)).any() or not sizes.all() or sizes.sum() > len(data):
        raise ValueError("a table of strings is broken")
    offsets, places = ranges(records + 8, records + 7 + sizes)
    return Strings.from_arrays(raw[places], offsets)


def read_crfsuite_model(data: bytes, encoding: str | None) -> DenseCRF:
    """Raises ValueError, IndexError or struct.error if the file is damaged."""
    _, size, kind, _, _, n, count, weights_at, labels_at, names_at, _, _ = HEADER.unpack_from(data)
    if size != len(data) or kind != b"FOMC":
        raise ValueError(f"found {len(data):,} bytes of type {kind!r}, expected {size:,} of FOMC")
    labels, names = _strings(data, labels_at, n), _strings(data, names_at, count)
    encoding = model_encoding(lines_of(labels) + lines_of(names), encoding)
    if encoding != "utf-8":
        labels = Strings(lines_of(labels).decode(encoding).split("\n")[:-1])
        names = Strings(lines_of(names).decode(encoding).split("\n")[:-1])
    signature, _, entries = struct.unpack_from("<4s2I", data, weights_at)
    table = np.frombuffer(data, WEIGHT, entries, weights_at + 12)
    in_range = (table["is_transition"] <= 1).all() and (abs(table["value"]) < 1e30).all()
    if signature != b"FEAT" or not n or not in_range:
        raise ValueError("its table of weights is broken")
    require_memory(4 * n * (count + 2 * n), f"a model of {n:,} labels and {count:,} features", "")
    weights = Weights.zeros(count, 0, n)
    targets: list[Array] = [weights.states, weights.transitions]
    for is_transition, target in enumerate(targets):
        own = table[table["is_transition"] == is_transition]
        target[own["source"], own["label"]] = own["value"]
    schema = schema_for(CRF(), Vocabulary(labels), Vocabulary(), report={"source": "CRFsuite"})
    return DenseCRF(schema, GivenExtractor.with_names(FeatureIndex.of(names)), weights)
