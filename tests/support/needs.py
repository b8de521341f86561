"""Skips a test for want of a large package or a corpus, unless the run is meant to have them all."""

import importlib.util
import os
import shutil

import pytest


def skip_or_fail(reason):
    if os.environ.get("FASTTAG_SKIP_NOTHING"):
        pytest.fail(reason)
    pytest.skip(reason, allow_module_level=True)


def needs(*modules, program=None):
    absent = [name for name in modules if not importlib.util.find_spec(name)]
    absent += [program] * bool(program and not shutil.which(program))
    if absent:
        skip_or_fail(f"needs {' and '.join(absent)}: see `make test` and `make ecosystem`")


def imported(module):
    """A peer may have no release that works with the newest Python and its packages."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        skip_or_fail(f"needs {module}: {error}")
