"""Annotated raw text in each output format."""

from dataclasses import replace
from typing import Any

import numpy as np

from fasttag.corpus.column import Column
from fasttag.corpus.corpus import Corpus
from fasttag.corpus.formats import format_named
from fasttag.corpus.formats.base import Extras
from fasttag.corpus.formats.conllu import field_for, write_fields
from fasttag.corpus.formats.jsonl import extra_lists, json_line
from fasttag.corpus.strings import Strings
from fasttag.corpus.substrings import substrings
from fasttag.errors import FasttagError
from fasttag.helpers.arrays import Offsets
from fasttag.text.document import Annotated


def _sentence_texts(found: Annotated) -> list[str]:
    offsets = found.corpus._offsets
    starts, ends = found.starts[offsets[:-1]], found.ends[offsets[1:] - 1]
    return substrings(found.raw.text, starts, ends, np.array([0, len(starts)]))[0]


def _conllu(found: Annotated, extras: Extras) -> bytes:
    fields = {
        field_for(name, labels.vocabulary): labels for name, labels in reversed(found.tags.items())
    }
    touches_next = np.append(found.ends[:-1] == found.starts[1:], False)[: len(found.starts)]
    misc = [Column.from_strings(Strings(["", "SpaceAfter=No"]), touches_next.astype(np.int32))]
    if labels := found.entity_labels:
        misc.append(
            Column.from_strings(
                Strings(f"NER={x}" * (x != "O") for x in labels.vocabulary), labels.ids
            )
        )
    heads = Strings(f"# text = {' '.join(text.split())}\n" for text in _sentence_texts(found))
    return write_fields(found.corpus, fields, misc, extras, heads)


def _fields(
    found: Annotated, extras: Extras, offsets: Offsets, bases: Offsets
) -> list[dict[str, Any]]:
    """For each run of tokens between `offsets`, with characters counted from its base."""
    spans = found.entities
    pairs = (
        np.stack([found.starts, found.ends], axis=1) - np.repeat(bases, np.diff(offsets))[:, None]
    ).tolist()
    first_layer = next(iter(found.tags.values()), found.entity_labels)
    layers = (
        {"tokens": found.corpus._columns[0]}
        | ({"tags": first_layer} if first_layer else {})
        | found.tags
    )
    columns = {name: x.to_lists(offsets) for name, x in layers.items()}
    columns |= {name: extra_lists(x, offsets) for name, x in extras}
    rows: list[dict[str, Any]] = [
        {"offsets": pairs[offsets[s] : offsets[s + 1]]}
        | {name: lists[s] for name, lists in columns.items()}
        | ({"entities": []} if found.entity_labels else {})
        for s in range(len(bases))
    ]
    kinds, owners = (
        spans.types.vocabulary.take(spans.types.ids),
        np.searchsorted(offsets, spans.starts, "right") - 1,
    )
    for kind, s, first, last in zip(
        kinds, owners.tolist(), spans.starts.tolist(), (spans.ends - 1).tolist(), strict=True
    ):
        text = found.raw.text[found.starts[first] : found.ends[last]]
        rows[s]["entities"].append(
            {"type": kind, "start": pairs[first][0], "end": pairs[last][1], "text": text}
        )
    return rows


def records_of(found: Annotated, extras: Extras) -> list[dict[str, Any]]:
    """What to add to the record of each text."""
    return _fields(
        found, extras, np.searchsorted(found.starts, found.raw.offsets), found.raw.offsets[:-1]
    )


def _json_lines(found: Annotated, extras: Extras, characters_before: int) -> bytes:
    """A sentence a line. Its `start` counts from that of the file, and all else from its own."""
    offsets = found.corpus._offsets
    bases = found.starts[offsets[:-1]]
    rows = zip(
        _sentence_texts(found), bases.tolist(), _fields(found, extras, offsets, bases), strict=True
    )
    return b"".join(
        json_line({"text": text, "start": characters_before + base} | row)
        for text, base, row in rows
    )


def as_corpus(found: Annotated, to: str) -> Corpus:
    """With as many of the taggers' labels as the format holds."""
    layers = [*found.tags.values(), *filter(None, [found.entity_labels])]
    if to == "brackets" and not found.entity_labels:
        raise FasttagError("this model finds no entities to put in brackets")
    if to in ("slash", "brackets"):
        layers = layers[:1] if to == "slash" else layers[-1:]
    return replace(
        found.corpus,
        _columns=(*found.corpus._columns, *layers[:-1]),
        _labels=layers[-1] if layers else None,
    )


def rendered(found: Annotated, to: str, extras: Extras, characters_before: int) -> bytes:
    if to == "conllu":
        return _conllu(found, extras)
    if to == "jsonl":
        return _json_lines(found, extras, characters_before)
    return format_named(to).write(as_corpus(found, to), extras)
