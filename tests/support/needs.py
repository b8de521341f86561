"""Skips a test for want of a large package, unless the run is meant to have them all."""

import importlib.util
import os
import shutil

import pytest


def needs(*modules, program=None):
    absent = [name for name in modules if not importlib.util.find_spec(name)]
    absent += [program] * bool(program and not shutil.which(program))
    if absent and os.environ.get("FASTTAG_SKIP_NOTHING"):
        pytest.fail(f"{' and '.join(absent)} must be installed")
    if absent:
        pytest.skip(f"needs {' and '.join(absent)}: see `make ecosystem`", allow_module_level=True)
