"""Annotated raw text in each output format."""

from dataclasses import replace
from typing import Any

import numpy as np

from fasttag.corpus import Batch, Column, Strings
from fasttag.corpus.formats import format_named
from fasttag.corpus.formats.base import Extras
from fasttag.corpus.formats.conllu import field_for, write_fields
from fasttag.corpus.formats.jsonl import extra_lists, json_line
from fasttag.corpus.substrings import substrings
from fasttag.errors import FasttagError
from fasttag.helpers import Offsets
from fasttag.text.document import Annotated


def _sentence_texts(found: Annotated) -> list[str]:
    offsets = found.batch.offsets
    starts, ends = found.starts[offsets[:-1]], found.ends[offsets[1:] - 1]
    return substrings(found.raw.text, starts, ends, np.array([0, len(starts)]))[0]


def _conllu(found: Annotated, extras: Extras) -> bytes:
    layers = reversed(found.tags.items())
    fields = {field_for(name, labels.vocabulary): labels for name, labels in layers}
    touches_next = np.append(found.ends[:-1] == found.starts[1:], False)[: len(found.starts)]
    misc = [Column.from_strings(Strings(["", "SpaceAfter=No"]), touches_next.astype(np.int32))]
    if labels := found.entity_labels:
        notes = Strings("" if label == "O" else f"NER={label}" for label in labels.vocabulary)
        misc.append(Column.from_strings(notes, labels.ids))
    heads = Strings(f"# text = {' '.join(text.split())}\n" for text in _sentence_texts(found))
    return write_fields(found.batch, fields, misc, extras, heads)


def _fields(
    found: Annotated, extras: Extras, offsets: Offsets, bases: Offsets
) -> list[dict[str, Any]]:
    """For each run of tokens between `offsets`, with characters counted from its base."""
    spans = found.entities
    token_bases = np.repeat(bases, np.diff(offsets))
    pairs = np.stack([found.starts - token_bases, found.ends - token_bases], axis=1).tolist()
    first_layer = next(iter(found.tags.values()), found.entity_labels)
    layers = {"tokens": found.batch.words} | ({"tags": first_layer} if first_layer else {})
    layers |= found.tags
    columns = {name: x.to_lists(offsets) for name, x in layers.items()}
    columns |= {name: extra_lists(x, offsets) for name, x in extras}
    rows: list[dict[str, Any]] = [
        {"offsets": pairs[offsets[s] : offsets[s + 1]]}
        | {name: lists[s] for name, lists in columns.items()}
        | ({"entities": []} if found.entity_labels else {})
        for s in range(len(bases))
    ]
    kinds = spans.types.vocabulary.take(spans.types.ids)
    owners = np.searchsorted(offsets, spans.starts, "right") - 1
    for kind, s, first, last in zip(
        kinds, owners.tolist(), spans.starts.tolist(), (spans.ends - 1).tolist(), strict=True
    ):
        text = found.raw.text[found.starts[first] : found.ends[last]]
        entity = {"type": kind, "start": pairs[first][0], "end": pairs[last][1], "text": text}
        rows[s]["entities"].append(entity)
    return rows


def records_of(found: Annotated, extras: Extras) -> list[dict[str, Any]]:
    """What to add to the record of each text."""
    offsets = np.searchsorted(found.starts, found.raw.offsets)
    return _fields(found, extras, offsets, found.raw.offsets[:-1])


def _json_lines(found: Annotated, extras: Extras, characters_before: int) -> bytes:
    """A sentence a line. Its `start` counts from that of the file, and all else from its own."""
    offsets = found.batch.offsets
    bases = found.starts[offsets[:-1]]
    rows = _fields(found, extras, offsets, bases)
    heads = zip(_sentence_texts(found), (bases + characters_before).tolist(), rows, strict=True)
    return b"".join(json_line({"text": text, "start": start} | row) for text, start, row in heads)


def as_batch(found: Annotated, to: str) -> Batch:
    """With as many of the taggers' labels as the format holds."""
    layers = [*found.tags.values(), *filter(None, [found.entity_labels])]
    if to == "brackets" and not found.entity_labels:
        raise FasttagError("this model finds no entities to put in brackets")
    if to in ("slash", "brackets"):
        layers = layers[:1] if to == "slash" else layers[-1:]
    columns = (*found.batch.columns, *layers[:-1])
    return replace(found.batch, columns=columns, labels=layers[-1] if layers else None)


def rendered(found: Annotated, to: str, extras: Extras, characters_before: int) -> bytes:
    if to == "conllu":
        return _conllu(found, extras)
    if to == "jsonl":
        return _json_lines(found, extras, characters_before)
    return format_named(to).write(as_batch(found, to), extras)
