"""Annotated raw text in each output format."""

from dataclasses import replace
from typing import Any

import numpy as np

from fasttag.corpus import Batch, Column, Strings
from fasttag.corpus.formats import writer_named
from fasttag.corpus.formats.base import Extras
from fasttag.corpus.formats.conllu import TokenRanges, field_for, split_label, write_fields
from fasttag.corpus.formats.doccano import doccano_spans
from fasttag.corpus.formats.misc import IN_MISC, as_misc
from fasttag.corpus.formats.records import extra_lists, json_line
from fasttag.corpus.substrings import substrings
from fasttag.errors import FasttagError
from fasttag.helpers import Offsets, ranges
from fasttag.text.document import Annotated
from fasttag.text.pipeline_model import Layers
from fasttag.text.raw import Raw


def _sentence_texts(raw: Raw, starts: Offsets, ends: Offsets, offsets: Offsets) -> list[str]:
    firsts, lasts = starts[offsets[:-1]], ends[offsets[1:] - 1]
    return substrings(raw.text, firsts, lasts, np.array([0, len(firsts)]))[0]


def _single_spaced(text: str) -> str:
    is_plain = text.isprintable() and "  " not in text  # no other white space is printable
    return text if is_plain else " ".join(text.split())


def text_comments(raw: Raw, starts: Offsets, ends: Offsets, offsets: Offsets) -> list[str]:
    """CoNLL-U's comment with each sentence's text."""
    texts = _sentence_texts(raw, starts, ends, offsets)
    return [f"# text = {_single_spaced(text)}\n" for text in texts]


def conllu_fields(layers: Layers) -> tuple[dict[str, Column], dict[str, Column]]:
    """The labels by their CoNLL-U field, and by their key in MISC. An earlier tagger wins a place."""
    fields = dict(layers.analysis or {})
    keys = {}
    for name, labels in reversed(layers.tags.items()):
        if name.startswith(IN_MISC):
            keys[name.removeprefix(IN_MISC)] = labels
        else:
            names = field_for(name, labels.vocabulary).split("+")
            fields |= zip(names, split_label(labels, len(names)), strict=True)
    return fields, keys


def _conllu(found: Annotated, extras: Extras) -> bytes:
    touches_next = np.append(found.ends[:-1] == found.starts[1:], False)[: len(found.starts)]
    token_rows = None
    if multiwords := found.multiwords:
        token_rows = TokenRanges(*multiwords, touches_next[multiwords.ends - 1])
        touches_next[ranges(multiwords.firsts, multiwords.ends)[1]] = False
    misc = [Column.from_strings(Strings(["", "SpaceAfter=No"]), touches_next.astype(np.int32))]
    fields, keys = conllu_fields(Layers(found.tags, None, None, found.analysis))
    misc += [as_misc(key, labels) for key, labels in keys.items()]
    if found.entity_labels:
        misc.append(as_misc(found.entity_key, found.entity_labels))
    heads = text_comments(found.raw, found.starts, found.ends, found.batch.offsets)
    return write_fields(found.batch, fields, misc, extras, Strings(heads), token_rows)


def _fields(
    found: Annotated, extras: Extras, offsets: Offsets, bases: Offsets
) -> list[dict[str, Any]]:
    """For each run of tokens between `offsets`, with characters counted from its base."""
    spans = found.entities
    token_bases = np.repeat(bases, np.diff(offsets))
    pairs = np.stack([found.starts - token_bases, found.ends - token_bases], axis=1).tolist()
    first_layer = next(iter(found.tags.values()), found.entity_labels)
    layers = {"tokens": found.batch.words} | ({"tags": first_layer} if first_layer else {})
    layers |= found.layers
    columns = {name: x.to_lists(offsets) for name, x in layers.items()}
    columns |= {name: extra_lists(x, offsets) for name, x in extras}
    rows: list[dict[str, Any]] = [
        {"offsets": pairs[offsets[s] : offsets[s + 1]]}
        | {name: lists[s] for name, lists in columns.items()}
        | ({"entities": []} if found.entity_labels else {})
        for s in range(len(bases))
    ]
    kinds = list(spans.types.vocabulary.take(spans.types.ids))
    owners = np.searchsorted(offsets, spans.starts, "right") - 1
    places = zip(owners.tolist(), spans.starts.tolist(), (spans.ends - 1).tolist(), strict=True)
    for k, (s, first, last) in enumerate(places):
        text = found.raw.text[found.starts[first] : found.ends[last]]
        entity = {"type": kinds[k], "start": pairs[first][0], "end": pairs[last][1], "text": text}
        if found.entity_probabilities is not None:
            entity["probability"] = round(float(found.entity_probabilities[k]), 4)
        rows[s]["entities"].append(entity)
    return rows


def records_of(found: Annotated, extras: Extras) -> list[dict[str, Any]]:
    """What to add to the record of each text."""
    offsets = np.searchsorted(found.starts, found.raw.offsets)
    return _fields(found, extras, offsets, found.raw.offsets[:-1])


def _escaped(column: Column) -> Strings:
    """Its vocabulary, as it stands in a quoted cell."""
    data, offsets = column.vocabulary.to_arrays()
    quotes = np.flatnonzero(data == ord('"'))
    doubled = np.insert(data, quotes, ord('"'))
    return Strings.from_arrays(doubled, offsets + np.searchsorted(quotes, offsets))


def cells_of(found: Annotated, extras: Extras) -> dict[str, Strings]:
    """What to add to the row of each text, by heading, with the quotes doubled for CSV."""
    offsets = np.searchsorted(found.starts, found.raw.offsets).astype(np.int64)
    names = ["tags", *list(found.layers)[1:]]
    layers = {"tokens": found.batch.words} | dict(zip(names, found.layers.values(), strict=False))
    layers |= dict(extras)
    cells = {name: _escaped(x).joined(x.ids, offsets, b" ") for name, x in layers.items()}
    if found.entity_labels:
        spans = found.entities
        whole = np.array([0, len(spans.starts)])
        texts = substrings(
            found.raw.text, found.starts[spans.starts], found.ends[spans.ends - 1], whole
        )[0]
        pairs = zip(texts, spans.types.vocabulary.take(spans.types.ids), strict=True)
        items = Strings(
            f"{' '.join(text.split())} ({kind})".replace('"', '""') for text, kind in pairs
        )
        firsts = np.searchsorted(spans.starts, offsets).astype(np.int64)
        cells["entities"] = items.joined(np.arange(len(items), dtype=np.int32), firsts, b"; ")
    return cells


def doccano_labels(found: Annotated, extras: Extras, bases: Offsets) -> list[list[Any]]:
    """The entities of each text or sentence that starts at one of `bases`."""
    if not found.entity_labels:
        raise FasttagError("this model finds no entities to give to doccano")
    if extras:
        raise FasttagError(f"doccano has no place for {extras[0][0]}. Write jsonl instead.")
    return doccano_spans(found.raw.text, bases, found.starts, found.ends, found.entities)


def _doccano(found: Annotated, extras: Extras) -> bytes:
    offsets = found.batch.offsets
    texts = _sentence_texts(found.raw, found.starts, found.ends, offsets)
    pairs = zip(texts, doccano_labels(found, extras, found.starts[offsets[:-1]]), strict=True)
    return b"".join(json_line({"text": text, "label": label}) for text, label in pairs)


def _json_lines(found: Annotated, extras: Extras, characters_before: int) -> bytes:
    """A sentence a line. Its `start` counts from that of the file, and all else from its own."""
    offsets = found.batch.offsets
    bases = found.starts[offsets[:-1]]
    rows = _fields(found, extras, offsets, bases)
    texts = _sentence_texts(found.raw, found.starts, found.ends, offsets)
    heads = zip(texts, (bases + characters_before).tolist(), rows, strict=True)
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
    if to == "doccano":
        return _doccano(found, extras)
    if to == "jsonl":
        return _json_lines(found, extras, characters_before)
    return writer_named(to).write(as_batch(found, to), extras)
