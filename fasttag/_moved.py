"""Lets pickles from earlier releases find the modules that have since moved."""

import sys
from functools import partial
from importlib import import_module
from types import ModuleType
from typing import Any

# An empty name stands for fasttag itself.
_NEW_NAMES = {
    "_sparse": "helpers.sparse",
    "corpus._strings": "strings.native",
    "corpus.column": "strings.column",
    "corpus.io": "reading.io",
    "corpus.strings": "strings.native",
    "lattice._beam": "lattice.beam",
    "lattice._first_order": "lattice.first_order",
    "lattice._general": "lattice.general",
    "lm.encoding": "files.chinese",
    "text": "",
    "text.crf_segmenter": "",
    "text.dictionary": "segmenting.dictionary",
    "text.document": "pipeline.old_documents",
    "text.graph_segmenter": "",
    "text.pipeline": "",
    "text.raw": "pipeline.old_documents",
    "text.token": "",
    "text.tokenizer": "",
    "text.word_lists": "segmenting.word_lists",
}


def _find(module: str, name: str) -> Any:
    if name.startswith("__"):  # tools ask every module for its __file__, say
        raise AttributeError(name)
    return getattr(import_module(module), name)


for _old, _new in _NEW_NAMES.items():
    _stand_in = sys.modules[f"fasttag.{_old}"] = ModuleType(f"fasttag.{_old}")
    vars(_stand_in)["__getattr__"] = partial(_find, f"fasttag.{_new}" if _new else "fasttag")
