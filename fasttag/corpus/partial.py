"""Labels that are only partly known. A set of labels is held as one string that starts with NUL."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from fasttag.errors import FasttagError
from fasttag.helpers import Mask
from fasttag.strings.column import Column
from fasttag.strings.native import Strings, Vocabulary

_MARK = "\0"


def _encoded(choices: Iterable[str]) -> str:
    names = sorted(set(choices))
    return names[0] if len(names) == 1 else _MARK + _MARK.join(names)


def encode_sets(labels: Iterable[Any]) -> Iterator[Any]:
    for label in labels:
        if isinstance(label, set | frozenset) and not label:
            raise FasttagError("a set of allowed labels is empty. For any label, pass None.")
        yield _encoded(label or ()) if isinstance(label, set | frozenset | None) else label


def decode_set(label: str) -> Any:
    return (frozenset(label.split(_MARK)) - {""} or None) if label.startswith(_MARK) else label


def marked_as_partial(labels: Column) -> Column:
    """With `?` as an unknown label, and `A|B` as a choice."""
    sets = (_encoded(() if label == "?" else label.split("|")) for label in labels.vocabulary)
    return Column.from_strings(Strings(sets), labels.ids)


def resolved(labels: Column, more: Iterable[str] = ()) -> tuple[Column, Mask | None]:
    """Ids into all the labels named, sorted. A negative id k stands for row ~k of the mask."""
    choices = [decode_set(label) for label in labels.vocabulary]
    sets = {k: x for k, x in enumerate(choices) if not isinstance(x, str)}
    plain = {x for x in choices if isinstance(x, str)}
    names = Vocabulary(sorted(plain.union(more, *filter(None, sets.values()))))
    if not len(names):
        raise FasttagError("no token has a label")
    ids = names.find_all(labels.vocabulary)
    ids[list(sets)] = ~np.arange(len(sets))
    mask = np.array([[x is None or name in x for name in names] for x in sets.values()])
    return Column(ids[labels.ids], names), mask if sets else None
