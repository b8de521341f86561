"""The estimator's `modelfile`."""

import os
import tempfile
import weakref
from pathlib import Path
from typing import NamedTuple

from fasttag.files.saved import model_of
from fasttag.foreign.crfsuite_writing import crfsuite_bytes
from fasttag.taggers import CRF

_written: weakref.WeakKeyDictionary[CRF, str] = weakref.WeakKeyDictionary()


class ModelFile(NamedTuple):
    name: str | None


def temporary_file(tagger: CRF, is_kept: bool) -> ModelFile:
    """In CRFsuite's format. Unless it is kept, it goes when the tagger does."""
    if tagger not in _written:
        handle, name = tempfile.mkstemp(".crfsuite", "model")
        with os.fdopen(handle, "wb") as file:
            file.write(crfsuite_bytes(model_of(tagger).dense()))
        if not is_kept:
            weakref.finalize(tagger, _remove, name, os.getpid())
        _written[tagger] = name
    return ModelFile(_written[tagger])


def _remove(name: str, owner: int) -> None:
    if os.getpid() == owner:  # a forked worker leaves it to its parent
        Path(name).unlink(missing_ok=True)
