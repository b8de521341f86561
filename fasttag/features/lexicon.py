"""What the training corpus says about each word: %tags, %likeliest and %caps."""

from __future__ import annotations

from typing import NamedTuple, TypeAlias

import numpy as np

from fasttag.corpus import Batch, Column, Strings, Vocabulary
from fasttag.corpus.spans import are_span_labels, letter_first
from fasttag.features.native import attribute, capitalised
from fasttag.features.template import LEXICON_ATTRIBUTES, Source, Template
from fasttag.files.model_file import ModelFile
from fasttag.files.stored import get_strings, put_strings
from fasttag.helpers import Array, offsets_of

_RAREST_TAG = 0.01  # of a word's tokens; anything rarer is mostly a labelling slip
_CAPITAL_SHARES = [1e-9, 0.3, 0.7, 1.0]


class WordTable(NamedTuple):
    """A value for each key; other words have the empty string."""

    keys: Vocabulary
    values: Strings


Lexicon: TypeAlias = dict[Source, WordTable]


class _Counts:
    """How often each key has each outcome: a label or, for %caps, a capital letter."""

    def __init__(self, source: Source, batch: Batch, repeats: Array | None) -> None:
        column, labels = batch.columns[source.column], batch.gold()
        if are_span_labels(labels.vocabulary) and (labels.ids >= 0).all():
            # A word's type carries over to new text better than its place in the span.
            types = Strings(x[2:] or x for x in letter_first(labels.vocabulary))
            labels = Column.from_strings(types, labels.ids)
        self.attribute, self.names = source.attribute, labels.vocabulary
        keys, self.keys = Column.from_strings(attribute(column.vocabulary, source.form), column.ids)
        outcomes = labels.ids.clip(0)
        labelled = (labels.ids >= 0) | (self.attribute == "caps")
        self.weights = labelled if repeats is None else labelled * repeats
        if self.attribute == "caps":
            # 0: small, 1: capital, 2: first in its sentence, which says nothing.
            is_capital = capitalised(attribute(column.vocabulary, "word"))
            outcomes = is_capital[column.ids].astype(np.int32)
            outcomes[batch.offsets[:-1]] = 2
        width = int(outcomes.max()) + 1
        codes = keys.astype(np.int64) * width + outcomes
        pairs, self.pair_of_token = np.unique(codes, return_inverse=True)
        self.key, self.outcome = pairs // width, (pairs % width).astype(np.int32)
        self.counts = np.bincount(self.pair_of_token, self.weights)

    def table(self, left_out: slice) -> WordTable:
        held_out = np.bincount(self.pair_of_token[left_out], self.weights[left_out], len(self.key))
        counts = self.counts - held_out
        if self.attribute == "caps":
            inside = self._by_key(counts * (self.outcome < 2))
            share = self._by_key(counts * (self.outcome == 1)) / np.maximum(inside, 1)
            grades = np.where(inside > 0, np.digitize(share, _CAPITAL_SHARES), -1)
            return WordTable(self.keys, Strings("01234").take(grades.astype(np.int32)))
        if self.attribute == "tags":
            kept = np.flatnonzero(counts > _RAREST_TAG * self._by_key(counts)[self.key])
        else:
            firsts = np.flatnonzero(np.diff(self.key, prepend=-1))
            most = np.maximum.reduceat(counts, firsts)
            kept = np.flatnonzero((counts == most[self.key]) & (counts > 0))
            kept = kept[np.diff(self.key[kept], prepend=-1) > 0]
        starts = offsets_of(np.bincount(self.key[kept], minlength=len(self.keys)))
        return WordTable(self.keys, self.names.joined(self.outcome[kept], starts, b"+"))

    def _by_key(self, counts: Array) -> Array:
        return np.bincount(self.key, counts, len(self.keys))


class LexiconLearner:
    def __init__(self, sources: list[Source], batch: Batch, repeats: Array | None = None) -> None:
        """`repeats` says how many tokens each of the corpus's stands for."""
        self._counts = {source: _Counts(source, batch, repeats) for source in _learned(sources)}

    def lexicon(self, left_out: slice = slice(0)) -> Lexicon:
        """From all tokens but those `left_out`."""
        return {source: counts.table(left_out) for source, counts in self._counts.items()}


def merged(earlier: Lexicon, new: Lexicon) -> Lexicon:
    """A word keeps what an earlier model knew of it, since that model's weights rely on it."""
    result = earlier | new
    for source in earlier.keys() & new.keys():
        old = earlier[source]
        keys, values = Vocabulary.of(old.keys), Strings.of(old.values)
        places = keys.add_all(new[source].keys)
        added = np.flatnonzero(places >= len(old.keys)).astype(np.int32)
        values.extend(new[source].values.take(added))
        result[source] = WordTable(keys, values)
    return result


def _learned(sources: list[Source]) -> list[Source]:
    return [source for source in sources if source.attribute in LEXICON_ATTRIBUTES]


def put_lexicon(file: ModelFile, lexicon: Lexicon) -> None:
    for source, table in lexicon.items():
        keys_name, values_name = _array_names(source)
        put_strings(file, keys_name, table.keys)
        put_strings(file, values_name, table.values)


def get_lexicon(file: ModelFile, template: Template) -> Lexicon:
    lexicon = {}
    known_keys: dict[tuple[bytes, ...], Vocabulary] = {}  # most tables have the same ones
    for source in _learned(template.sources) + template.cluster_sources:
        keys_name, values_name = _array_names(source)
        data = file.array(f"{keys_name}.bytes", np.uint8, None)
        stored = data.tobytes(), file.array(f"{keys_name}.lengths", np.int32, None).tobytes()
        if stored not in known_keys:
            known_keys[stored] = get_strings(file, keys_name, Vocabulary)
        keys = known_keys[stored]
        lexicon[source] = WordTable(keys, get_strings(file, values_name, Strings, len(keys)))
    return lexicon


def _array_names(source: Source) -> tuple[str, str]:
    """Of the keys and of the values. All tables of clusters have the same keys."""
    if source.attribute == "cluster":
        return "lexicon.cluster.keys", f"lexicon.cluster.{source.size}.values"
    name = f"lexicon.{source.attribute}.{source.column}"
    return f"{name}.keys", f"{name}.values"
