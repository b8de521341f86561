"""The classes that pickled documents from releases 1 and 2 name. They hold a whole batch."""

from collections import namedtuple
from typing import Any

import numpy as np

from fasttag.corpus import batch_of
from fasttag.pipeline import document
from fasttag.pipeline.annotations import ENTITIES, FIELD, Annotations, Labelling, Layer
from fasttag.pipeline.text_lists import BatchLists, Contents
from fasttag.tokenizing.raw import Tokens

Raw = namedtuple("Raw", "text offsets codes kinds glued")
Multiwords = namedtuple("Multiwords", "firsts ends forms")


class Annotated:
    """Unpickling fills its attributes."""


def _lists_of(old: dict[str, Any]) -> BatchLists:
    layers = {Layer(name): Labelling(x) for name, x in old["tags"].items()}
    layers |= {Layer(name, FIELD): Labelling(x) for name, x in (old.get("analysis") or {}).items()}
    if old["entity_labels"]:
        layers[ENTITIES] = Labelling(old["entity_labels"], old.get("entity_probabilities"))
    batch = old["batch"] if "batch" in old else batch_of(old["corpus"])
    tokens = Tokens(np.array(old["starts"], np.int64), np.array(old["ends"], np.int64))
    annotations = Annotations(old["raw"], tokens, batch, batch, [], lambda x, _: layers[x])
    return BatchLists(annotations, Contents.of(layers))


class Document(document.Document):
    def __init__(self, source: Annotated, text: str, origin: int, first: int, end: int) -> None:
        super().__init__(text, _lists_of(vars(source)), first, end, origin)
        self.__class__ = document.Document  # type: ignore[assignment]

    def __setstate__(self, state: dict[str, Any]) -> None:
        arguments = map(state.pop, ["_source", "text", "_start", "_first", "_last"])
        Document.__init__(self, *arguments)
        vars(self).update(state)
