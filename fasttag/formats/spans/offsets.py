"""Spans that are given as character offsets, turned into a label for each token."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fasttag.corpus import Batch, Column, Strings
from fasttag.corpus.spans import Spans, encode, without_overlaps
from fasttag.formats.spans.shapes import Span
from fasttag.helpers import Array, Offsets
from fasttag.strings.codes import codes_of, joined
from fasttag.strings.native import intern_spans
from fasttag.tokenizing.fixed_units import token_edges


class Labelled(NamedTuple):
    """A text whose spans count code points."""

    text: str
    spans: list[Span]
    tokens: list[Span] | None = None  # the tool's own


def _edges(spans: list[list[Span]], bases: Offsets) -> Array:
    """[spans, 2], counted from the start of the first text."""
    edges = np.array([span[:2] for own in spans for span in own], np.int64).reshape(-1, 2)
    return edges + np.repeat(bases[:-1], list(map(len, spans)))[:, None]


def _tokens(items: list[Labelled], unit: str, bases: Offsets) -> tuple[Array, Array, Array]:
    """Starts, ends, and the places where sentences start. A tool's own tokens are one sentence."""
    texts = [item.text if item.tokens is None else " " * len(item.text) for item in items]
    starts, ends, offsets = token_edges(unit, texts)
    given = _edges([item.tokens or [] for item in items], bases)
    sentence_starts = np.append(starts[offsets[:-1]], bases[:-1])
    return (
        np.sort(np.append(starts, given[:, 0])),
        np.sort(np.append(ends, given[:, 1])),
        sentence_starts,
    )


def trimmed(text: str, spans: Sequence[Span]) -> list[Span]:
    """Without the white space at their edges, and without those that hold nothing else."""
    kept = []
    for span in spans:
        covered = text[span.start : span.end]
        if covered and covered.strip() == covered and span.end <= len(text):
            kept.append(span)
        elif covered.strip():
            start = span.end - len(covered.lstrip())
            kept.append(span._replace(start=start, end=span.start + len(covered.rstrip())))
    return kept


def as_batch(items: list[Labelled], unit: str) -> tuple[Batch, Array]:
    """The sentences, of which each text is a document; and each text's number of overlapped spans."""
    text, bases = joined([item.text for item in items], "\n\n")
    spans = [sorted({x[:3] for x in trimmed(item.text, item.spans)}) for item in items]
    edges = _edges(spans, bases)  # type: ignore[arg-type]
    labels = Strings(label for own in spans for _, _, label in own)
    types = Column.from_strings(labels, np.arange(len(labels)))
    kept = without_overlaps([Spans(edges[:, 0], edges[:, 1], types)], types.vocabulary)
    overlapped = np.array(list(map(len, spans)), int) - np.diff(np.searchsorted(kept.starts, bases))

    # Every edge of a span is made an edge of a token.
    starts, ends, sentence_starts = _tokens(items, unit, bases)
    cuts = np.union1d(kept.starts, kept.ends)
    is_inside = np.searchsorted(starts, cuts, "left") > np.searchsorted(ends, cuts, "right")
    starts = np.sort(np.append(starts, cuts[is_inside]))
    ends = np.sort(np.append(ends, cuts[is_inside]))
    firsts = np.searchsorted(starts, kept.starts)
    by_token = Spans(firsts, np.searchsorted(starts, kept.ends), kept.types)
    by_token = by_token.where(by_token.ends > firsts)

    # No sentence ends inside a span.
    borders = np.searchsorted(starts, sentence_starts)
    opened = np.searchsorted(by_token.starts, borders, "left")
    borders = borders[opened == np.searchsorted(by_token.ends, borders, "right")]
    offsets = np.unique(np.concatenate([[0], borders, [len(starts)]])).astype(np.int64)
    words = Column(*intern_spans(codes_of(text), starts, ends))
    documents = (np.searchsorted(bases, starts[offsets[:-1]], "right") - 1).astype(np.int32)
    gold = encode(by_token, offsets, "BIO").between(0, len(starts))
    return Batch((words,), offsets, gold, documents=documents), overlapped
