"""Lets pickles from earlier releases find the modules that have since moved."""

import importlib
import sys

_NEW_NAMES = {
    "fasttag._sparse": "fasttag.helpers.sparse",
    "fasttag.corpus._strings": "fasttag.corpus.strings",
    "fasttag.lattice._beam": "fasttag.lattice.beam",
    "fasttag.lattice._first_order": "fasttag.lattice.first_order",
    "fasttag.lattice._general": "fasttag.lattice.general",
}
sys.modules.update({old: importlib.import_module(new) for old, new in _NEW_NAMES.items()})
