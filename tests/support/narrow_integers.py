"""A pytest plugin that gives fasttag the default integer of NumPy 1 on Windows, which has 32 bits.

Native code then refuses any array that needs 64 bits but does not name its type.
"""

import importlib
import pkgutil
from types import ModuleType

import numpy as np

import fasttag

_MAKERS = (
    "array asarray ascontiguousarray arange full zeros ones empty fromiter cumsum append repeat"
)
_MAKERS += " concatenate where tile insert"


def _is_wide(value):
    if isinstance(value, list | tuple):
        return any(map(_is_wide, value[:1] + value[-1:]))
    if isinstance(value, np.ndarray | np.generic):
        return value.dtype.itemsize == 8 or value.dtype == np.uint32
    return value is np.int64 or isinstance(value, np.dtype | memoryview)


def _narrowed(name):
    make = getattr(np, name)

    def narrowed(*arguments, **options):
        found = make(*arguments, **options)
        if not isinstance(found, np.ndarray) or found.dtype != np.int64 or "out" in options:
            return found
        is_shaped = name in ("zeros", "ones", "empty", "full", "where")
        sources = (
            arguments[1:]
            if is_shaped
            else arguments[:1]
            if name in ("repeat", "tile")
            else arguments
        )
        if name == "arange":  # its arguments' types count on Windows too
            sources = arguments[3:]
        if name == "concatenate":
            sources = list(arguments[0])
        is_named = any(map(_is_wide, [*sources, options.get("dtype")]))
        fits = (abs(found) < 2**31).all()
        return found.astype(np.int32) if fits and not is_named else found

    return narrowed


narrow = ModuleType("numpy")
narrow.__getattr__ = lambda name: getattr(np, name)
vars(narrow).update({name: _narrowed(name) for name in _MAKERS.split()})

for found in pkgutil.walk_packages(fasttag.__path__, "fasttag.", lambda name: None):
    if not found.name.startswith(("fasttag.__main__", "fasttag.teaching.", "fasttag.compat.spa")):
        module = importlib.import_module(found.name)
        if getattr(module, "np", None) is np:
            module.np = narrow
