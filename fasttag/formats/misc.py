"""The Key=value pairs in CoNLL-U's MISC field."""

import re
from collections.abc import Mapping
from functools import reduce

import numpy as np

from fasttag.corpus import Column, Strings
from fasttag.files.reading import Block
from fasttag.formats.base import Extras, refuse_unwritable
from fasttag.helpers import numbered

IN_MISC = "misc."  # before a key, as the name of a label's place
ENTITY_KEY = "NER"


def misc_values(head: Block) -> dict[str, set[str]]:
    """The keys in the last field of the first rows, each with its values."""
    found: dict[str, set[str]] = {}
    for cell in set(re.findall(rb"\t([^\t\n=]+=[^\t\n]*)\n", head.data)):
        for item in cell.decode().strip().split("|"):
            key, _, value = item.partition("=")
            found.setdefault(key, set()).add(value)
    return found


def value_of(key: str, misc: Column, missing: str) -> Column:
    pattern = re.compile(f"(?:^|\\|){re.escape(key)}=([^|]+)")
    matches = map(pattern.search, misc.vocabulary)
    return Column.from_strings(
        Strings(found[1] if found else missing for found in matches), misc.ids
    )


def without_keys(misc: Column, keys: set[str]) -> Column:
    """An empty MISC is the empty string here."""
    kept = (
        "|".join(
            item for item in cell.split("|") if item != "_" and item.partition("=")[0] not in keys
        )
        for cell in misc.vocabulary
    )
    return Column.from_strings(Strings(kept), misc.ids)


def _as_notes(key: str, labels: Column) -> Column:
    """KEY=label, or the empty string where there is no label to note."""
    refuse_unwritable(labels, rb"[\t\r\n|]", "conllu", "")
    notes = Strings("" if label in ("O", "_") else f"{key}={label}" for label in labels.vocabulary)
    return Column.from_strings(notes, labels.ids)


def joined_by_bar(left: Column, right: Column) -> Column:
    """NOUN and Case=Acc become NOUN|Case=Acc; NOUN and _ stay NOUN."""
    width = len(right.vocabulary)
    pairs, ids = numbered(left.ids.astype(np.int64) * width + right.ids)
    names = (f"{left.vocabulary[p // width]}|{right.vocabulary[p % width]}" for p in pairs.tolist())
    return Column.from_strings(Strings(name.removesuffix("|_") for name in names), ids)


def misc_of(notes: list[Column], keys: Mapping[str, Column], extras: Extras) -> Column:
    """MISC, from some whole notes, then the keys, and then the extras as Name=value."""
    named = [*keys.items(), *((name.capitalize(), column) for name, column in extras)]
    misc = reduce(joined_by_bar, [*notes, *(_as_notes(key, labels) for key, labels in named)])
    cells = Strings("|".join(filter(None, cell.split("|"))) or "_" for cell in misc.vocabulary)
    return Column.from_strings(cells, misc.ids)
