"""JSON Lines as doccano imports them: a text, and its spans as [start, end, type]."""

from typing import Any

import numpy as np

from fasttag.corpus import Batch, Strings
from fasttag.corpus.spans import Spans, decode
from fasttag.errors import FormatError
from fasttag.formats.base import Extras
from fasttag.formats.jsonl import JsonLines
from fasttag.formats.records import json_line
from fasttag.helpers import Array, Offsets, offsets_of
from fasttag.strings.codes import codes_of
from fasttag.strings.scripts import is_unspaced


def doccano_spans(
    text: str, bases: Array, starts: Array, ends: Array, spans: Spans
) -> list[list[Any]]:
    """For each part of `text` that starts at one of `bases`. `starts` and `ends` are the tokens'."""
    units = offsets_of(1 + (codes_of(text) > 0xFFFF))  # doccano counts UTF-16 units
    firsts = starts[spans.starts]
    owners = np.searchsorted(bases, firsts, "right") - 1
    edges = units[np.stack([firsts, ends[spans.ends - 1]])] - units[bases[owners]]
    rows: list[list[Any]] = [[] for _ in bases]
    types = spans.types.vocabulary.take(spans.types.ids)
    for owner, start, end, kind in zip(owners.tolist(), *edges.tolist(), types, strict=True):
        rows[owner].append([start, end, kind])
    return rows


class Doccano(JsonLines):
    name = "doccano"
    ranking = None

    @classmethod
    def write(
        cls, batch: Batch, extras: Extras = (), heads: Strings | None = None, before: int = 0
    ) -> bytes:
        if extras:
            raise FormatError(f"doccano has no place for {extras[0][0]}. Write jsonl instead.")
        batch = batch.without_empty_sentences()
        ids, words = batch.words
        gap = "" if is_unspaced("".join(words)) else " "
        texts = list(words.joined(ids, batch.offsets, gap.encode()))
        lengths = np.array(list(map(len, words)), np.int64)[ids]
        starts: Offsets = offsets_of(lengths + len(gap))[:-1]
        spans = decode(batch.gold(), batch.offsets)
        rows = doccano_spans(
            gap.join(texts), starts[batch.offsets[:-1]], starts, starts + lengths, spans
        )
        pairs = zip(texts, rows, strict=True)
        return b"".join(json_line({"text": text, "label": label}) for text, label in pairs)
