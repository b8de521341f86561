"""Tags with a CRFsuite model."""

from __future__ import annotations

import os
from collections.abc import Iterable
from contextlib import closing
from pathlib import Path
from typing import Any

from fasttag.compat.crfsuite_tagging import CurrentSequence, ModelInfo
from fasttag.errors import ModelError
from fasttag.files.reading import FilePath
from fasttag.files.saved import from_bytes, model_of
from fasttag.foreign.models import foreign_model
from fasttag.taggers import CRF
from fasttag.taggers.base import tagger_of
from fasttag.taggers.crf.model import DenseCRF


class Tagger(CurrentSequence):
    """Labels sequences of feature dicts.

    Example: `tagger = Tagger(); tagger.open("model.crfsuite"); tagger.tag([{"word": "Ada"}])`
    """

    _opened: CRF | None = None
    _data: bytes | None = None  # the file, if it is in CRFsuite's format

    def open(self, name: FilePath) -> closing[Tagger]:
        """Read the model file `name`. In a `with` statement, it is closed at the end.

        Example: `with Tagger().open("model.crfsuite") as tagger: ...`
        """
        try:
            return self.open_inmemory(Path(os.fsdecode(name)).read_bytes())
        except ModelError as error:
            raise ModelError(f"{os.fsdecode(name)}: {error}") from None

    def open_inmemory(self, value: bytes) -> closing[Tagger]:
        """The same, from the bytes of such a file.

        Example: `tagger.open_inmemory(Path("model.crfsuite").read_bytes())`
        """
        foreign = foreign_model(value, None, None)
        tagger = tagger_of(foreign) if foreign else from_bytes(value)
        if not isinstance(tagger, CRF) or tagger.info()["template"]:
            raise ModelError("this model does not read feature dicts")
        self.close()
        self._opened = tagger
        self._data = value if foreign else None
        return closing(self)

    def close(self) -> None:
        """Let go of the model. Example: `tagger.close()`"""
        self._opened = self._data = self._tokens = self._scored = None

    def labels(self) -> list[str]:
        """The model's labels. Example: `tagger.labels()` may give `["B-PER", "O"]`."""
        return self._tagger().labels

    def tag(self, xseq: Iterable[Any] | None = None) -> list[str]:
        """The labels of `xseq`, which becomes the current sequence; or of the current one.

        Example: `tagger.tag([{"word": "Ada"}, {"word": "writes"}])` may give `["B-PER", "O"]`.
        """
        if xseq is not None:
            self.set(xseq)
        return self._tagger().tag(self._tokens or [])

    def info(self) -> ModelInfo:
        """The model's `header`, `labels`, `attributes`, `transitions` and `state_features`.

        Example: `tagger.info().transitions["B-PER", "O"]`
        """
        if self._opened is None:
            raise RuntimeError("the tagger has no model: call open first")
        return ModelInfo(self._crf(), self._data, self._opened.info())

    def _tagger(self) -> CRF:
        if self._opened is None:
            raise ValueError("the tagger has no model: call open first")
        return self._opened

    def _crf(self) -> DenseCRF:
        return model_of(self._tagger()).dense()
