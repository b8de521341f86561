"""Packages that fasttag can do without."""

import importlib
from types import ModuleType

from fasttag.errors import FasttagError


def optional(module: str, purpose: str, package: str | None = None) -> ModuleType:
    try:
        return importlib.import_module(module)
    except ImportError:
        package = package or module.partition(".")[0]
        raise FasttagError(f"{purpose} needs {package}. Run: pip install {package}") from None
