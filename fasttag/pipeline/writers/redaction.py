"""Writes texts back with their spans replaced."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from fasttag.corpus import Column, Vocabulary
from fasttag.corpus.spans import Spans
from fasttag.helpers import Array, one_run, ranges
from fasttag.pipeline.annotations import Annotations, Layer
from fasttag.pipeline.writers.base import Writer
from fasttag.strings.codes import joined
from fasttag.strings.native import substrings
from fasttag.taggers.rules.identifiers import IDENTIFIERS, find_identifiers, identifiers_in_tokens

STYLES = ["type", "number", "mask"]
MASK = "█"
_WORD = re.compile(r"[^\W_]+")


def merged(parts: list[Spans]) -> Spans:
    """Spans that overlap become one, which has the type of the longest."""
    starts, ends = (np.concatenate([part[k] for part in parts]) for k in (0, 1))
    spans = Spans(starts, ends, Column.concatenate([part.types for part in parts]))
    spans = spans.where(np.argsort(starts, kind="stable"))
    reached = np.maximum.accumulate(spans.ends)
    is_first = spans.starts >= np.append(0, reached)[:-1]
    firsts = np.flatnonzero(is_first)
    longest = np.lexsort((spans.starts - spans.ends, np.cumsum(is_first)))[firsts]
    lasts = np.append(firsts, len(starts))[1:] - 1
    return Spans(spans.starts[firsts], reached[lasts], spans.where(longest).types)


@dataclass(frozen=True, kw_only=True)
class RedactionWriter(Writer):
    """It gives the characters of the raw text that are to be replaced. `replaced` rewrites them."""

    types: Collection[str]
    is_html: bool = False

    def write(self, annotations: Annotations) -> Spans:
        raw, parts = annotations.raw, []
        if identifiers := [kind for kind in self.types if kind in IDENTIFIERS]:
            parts.append(find_identifiers(raw.codes, identifiers))
            if self.is_html and annotations.batch.token_count:  # markup may spell or divide them
                batch = annotations.with_spacing(annotations.respelled)
                parts.append(_in_characters(annotations, identifiers_in_tokens(batch, identifiers)))
        parts += [self._wanted(annotations, layer) for layer in annotations.layers]
        return merged(parts)

    def _wanted(self, annotations: Annotations, layer: Layer) -> Spans:
        spans = annotations.spans(layer)
        is_wanted = Vocabulary(self.types).find_all(spans.types.vocabulary) >= 0
        return _in_characters(annotations, spans.where(is_wanted[spans.types.ids]))


def _in_characters(annotations: Annotations, spans: Spans) -> Spans:
    """A span is divided where anything but spaces lies between its tokens, so layout stays."""
    tokens, codes = annotations.tokens, annotations.raw.codes
    offsets, inside = ranges(spans.starts, spans.ends)
    owners = np.repeat(np.arange(len(spans.starts)), np.diff(offsets))
    gap_starts, gap_ends = tokens.ends[inside[:-1]], tokens.starts[inside[1:]]
    is_plain = (gap_ends <= gap_starts) | (
        (gap_ends == gap_starts + 1) & (codes[gap_starts] == ord(" "))
    )
    is_border = np.ones(len(inside) + 1, bool)
    is_border[1:-1] = (owners[1:] != owners[:-1]) | ~is_plain
    firsts, lasts = inside[is_border[:-1]], inside[is_border[1:]]
    return Spans(
        tokens.starts[firsts], tokens.ends[lasts], spans.where(owners[is_border[:-1]]).types
    )


class _Numbers:
    """Those of one document. A part of a longer name, such as a surname, has that name's."""

    def __init__(self, mentions: list[tuple[str, str]]) -> None:
        self._numbers: dict[str, dict[tuple[str, ...], int]] = {}
        # For each type and word, the longest name with it; later, the latest that was mentioned.
        self._owners: dict[tuple[str, str], tuple[str, ...]] = {}
        names = [(kind, self._words(kind, text)) for kind, text in mentions]
        for kind, words in sorted(names, key=lambda name: -len(name[1])):
            for word in words:
                self._owners.setdefault((kind, word), words)

    @staticmethod
    def _words(kind: str, text: str) -> tuple[str, ...]:
        words = _WORD.findall(text.casefold())
        return ("".join(words),) if kind in IDENTIFIERS or not words else tuple(words)

    def of(self, kind: str, text: str) -> int:
        name = self._words(kind, text)
        owners = (self._owners[kind, word] for word in name)
        name = next((owner for owner in owners if set(name) <= set(owner)), name)
        self._owners.update(((kind, word), name) for word in name)
        numbers = self._numbers.setdefault(kind, {})
        return numbers.setdefault(name, len(numbers) + 1)


def _numbered(text: str, found: Spans, documents: Array) -> Iterator[str]:
    """`documents` has each span's."""
    originals = _slices(text, found.starts, found.ends)
    mentions = list(zip(found.types.to_list(), originals, strict=True))
    borders = np.flatnonzero(np.diff(documents, prepend=-1, append=-1)).tolist()
    for first, end in pairwise(borders):
        numbers = _Numbers(mentions[first:end])
        yield from (f"[{kind} {numbers.of(kind, name)}]" for kind, name in mentions[first:end])


def _slices(text: str, starts: Array, ends: Array) -> list[str]:
    return substrings(text, starts, ends, one_run(len(starts)))[0]


def replaced(texts: list[str], documents: list[int], found: Spans, style: str) -> list[str]:
    """The spans count the characters of all the texts, as `joined` puts them together."""
    text, offsets = joined(texts)
    firsts = np.searchsorted(found.starts, offsets)
    if style == "mask":
        stand_ins = [MASK * length for length in (found.ends - found.starts).tolist()]
    elif style == "number":
        stand_ins = list(_numbered(text, found, np.repeat(documents, np.diff(firsts))))
    else:
        names = Vocabulary(f"[{kind}]" for kind in found.types.vocabulary)
        stand_ins = Column(found.types.ids, names).to_list()
    # A text has one more stretch that stays than it has spans.
    starts = np.insert(found.ends, firsts[:-1], offsets[:-1])
    ends = np.insert(found.starts, firsts[1:], offsets[1:] - 1)
    kept = substrings(text, starts, ends, firsts + np.arange(len(firsts)))
    results = []
    for stretches, (first, end) in zip(kept, pairwise(firsts.tolist()), strict=True):
        pieces = [""] * (2 * len(stretches) - 1)
        pieces[::2], pieces[1::2] = stretches, stand_ins[first:end]
        results.append("".join(pieces))
    return results
