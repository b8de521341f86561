"""Annotated raw text in each output format."""

import json
from dataclasses import replace
from typing import Any

import numpy as np

from fasttag.corpus._codes import substrings
from fasttag.corpus._strings import Strings
from fasttag.corpus.column import Column
from fasttag.corpus.formats import format_named
from fasttag.corpus.formats.base import Extras
from fasttag.corpus.formats.conllu import field_for, write_fields
from fasttag.errors import FasttagError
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


def _json_lines(found: Annotated, extras: Extras, characters_before: int) -> bytes:
    """A sentence a line. Its `start` counts from that of the file, and all else from its own."""
    offsets, spans = found.corpus._offsets, found.entities
    bases = found.starts[offsets[:-1]]
    pairs = (
        np.stack([found.starts, found.ends], axis=1) - np.repeat(bases, np.diff(offsets))[:, None]
    ).tolist()
    first_layer = next(iter(found.tags.values()), found.entity_labels)
    layers = ({"tags": first_layer} if first_layer else {}) | found.tags | dict(extras)
    columns = {"tokens": found.corpus.words()} | {
        name: x.to_lists(offsets) for name, x in layers.items()
    }
    rows: list[dict[str, Any]] = [
        {
            "text": text,
            "start": characters_before + int(bases[s]),
            "offsets": pairs[offsets[s] : offsets[s + 1]],
        }
        | {name: lists[s] for name, lists in columns.items()}
        | ({"entities": []} if found.entity_labels else {})
        for s, text in enumerate(_sentence_texts(found))
    ]
    kinds, sentences = (
        spans.types.vocabulary.take(spans.types.ids),
        np.searchsorted(offsets, spans.starts, "right") - 1,
    )
    for kind, s, first, last in zip(
        kinds, sentences.tolist(), spans.starts.tolist(), spans.ends.tolist(), strict=True
    ):
        row = rows[s]
        start, end = pairs[first][0], pairs[last - 1][1]
        row["entities"].append(
            {"type": kind, "start": start, "end": end, "text": row["text"][start:end]}
        )
    return "".join(json.dumps(row, ensure_ascii=False) + "\n" for row in rows).encode()


def rendered(found: Annotated, to: str, extras: Extras, characters_before: int) -> bytes:
    if to == "conllu":
        return _conllu(found, extras)
    if to == "jsonl":
        return _json_lines(found, extras, characters_before)
    layers = [*found.tags.values(), *filter(None, [found.entity_labels])]
    if to == "brackets" and not found.entity_labels:
        raise FasttagError("this model finds no entities to put in brackets")
    if to in ("slash", "brackets"):
        layers = layers[:1] if to == "slash" else layers[-1:]
    corpus = replace(
        found.corpus,
        _columns=(*found.corpus._columns, *layers[:-1]),
        _labels=layers[-1] if layers else None,
    )
    return format_named(to).write(corpus, extras)
