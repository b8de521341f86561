"""A CRF++ model's contents, in whichever of its two forms they came."""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from fasttag.corpus import Strings, Vocabulary
from fasttag.features.extractor import Extractor
from fasttag.features.native import FeatureIndex
from fasttag.features.template import Template
from fasttag.foreign.encodings import lines_of, model_encoding
from fasttag.helpers import Array, Floats, Ids
from fasttag.optim.problem import Weights
from fasttag.strings.scripts import unit_of
from fasttag.taggers.crf import CRF
from fasttag.taggers.crf.model import DenseCRF
from fasttag.taggers.training import schema_for

VERSION = 100


class Stored(NamedTuple):
    """A U feature's N weights, or a B feature's N·N, start at its place in `weights`."""

    labels: list[bytes]
    templates: list[bytes]
    features: Strings  # raw bytes
    places: Ids
    weights: Array
    cost_factor: float

    def to_model(self, encoding: str | None, cost_factor: float | None = None) -> DenseCRF:
        """Raises ValueError if the parts do not fit together."""
        features, is_ascii = self.features, self.features.to_arrays()[0].max(initial=0) < 0x80
        text = b"" if is_ascii else lines_of(features)
        encoding = model_encoding(b"\n".join([*self.labels, *self.templates, text]), encoding)
        # CRF++ keeps the white space at the end of a template line; fasttag does not.
        if encoding != "utf-8" or any(line != line.rstrip() for line in self.templates):
            names = lines_of(features).decode(encoding).split("\n")[:-1]
            features = Strings(name.rstrip(" \t\r") for name in names)
        labels = Vocabulary(label.rstrip(b"\r").decode(encoding) for label in self.labels)
        template = Template.parse(b"\n".join([*self.templates, b""]).decode(encoding)).for_crf()
        if any(source.attribute != "x" for source in template.sources):
            raise ValueError("a template has a macro other than %x")
        n, (data, offsets) = len(labels), features.to_arrays()
        if not n or len(features) != len(self.places) or not np.diff(offsets).all():
            raise ValueError("it has no labels, or a feature has no name")
        is_pair = data[offsets[:-1]] == ord("B")
        order = np.argsort(self.places).astype(np.int32)
        borders = np.cumsum(np.append(0, np.where(is_pair, n * n, n)[order]))
        if borders[-1] != len(self.weights) or (borders[:-1] != self.places[order]).any():
            raise ValueError("its features do not match its weights")
        scale = self.cost_factor if cost_factor is None else cost_factor
        if not 0 < scale * max(
            1.0, float(self.weights.max(initial=0)), -float(self.weights.min(initial=0))
        ) < 1e30 or np.isnan(self.weights.sum()):
            raise ValueError("a weight or the cost factor is out of range")
        bare = is_pair & (np.diff(offsets) == 1) & template.has_transitions
        states, pairs = order[~is_pair[order]], order[(is_pair & ~bare)[order]]
        weights = Weights(
            self._rows(states, n, scale),
            self._rows(pairs, n * n, scale).reshape(-1, n, n),
            self._rows(np.flatnonzero(bare), n * n, scale).sum(0, dtype=float).reshape(n, n),
        )
        indexes = (FeatureIndex.of(features.take(ids)) for ids in (states, pairs))
        extractor = Extractor(template, {}, *indexes)
        schema = schema_for(CRF(), labels, Vocabulary(), columns=template.columns)
        schema = schema._replace(known_unit=_unit_of(features))
        return DenseCRF(schema.reporting(source="CRF++", encoding=encoding), extractor, weights)

    def _rows(self, features: Array, width: int, scale: float) -> Floats:
        if not len(features):
            return np.zeros((0, width), np.float32)
        rows = sliding_window_view(self.weights, width)[self.places[features]]
        return (rows if scale == 1 else rows * scale).astype(np.float32, copy=False)


def _unit_of(features: Strings) -> str:
    """CRF++ keeps no words, but a feature such as U02:北 names one."""
    some = features.take(np.arange(0, len(features), len(features) // 5000 + 1, dtype=np.int32))
    values = (feature.partition(":")[2] for feature in some if "/" not in feature)
    return unit_of(Strings({value for value in values if value and not value.startswith("_B")}))
