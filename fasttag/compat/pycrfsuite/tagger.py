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
    """Labels sequences of feature dicts, with a model in CRFsuite's format.

    Example:
        >>> from fasttag.compat import pycrfsuite
        >>> trainer = pycrfsuite.Trainer(verbose=False)
        >>> trainer.append([{"word": "Ada"}, {"word": "sings"}], ["PER", "O"])
        >>> trainer.train("tiny.crfsuite")
        >>> tagger = pycrfsuite.Tagger()
        >>> _ = tagger.open("tiny.crfsuite")
        >>> tagger.tag([{"word": "Ada"}, {"word": "sings"}])
        ['PER', 'O']
    """

    _opened: CRF | None = None
    _data: bytes | None = None  # the file, if it is in CRFsuite's format

    def open(self, name: FilePath) -> closing[Tagger]:
        """Read a model.

        Args:
            name: Its file.

        Returns:
            A context manager that closes the model.

        Raises:
            ValueError: If the file is not a model.

        Example:
            >>> from fasttag.compat import pycrfsuite
            >>> trainer = pycrfsuite.Trainer(verbose=False)
            >>> trainer.append([{"word": "Ada"}, {"word": "sings"}], ["PER", "O"])
            >>> trainer.train("tiny.crfsuite")
            >>> tagger = pycrfsuite.Tagger()
            >>> with tagger.open("tiny.crfsuite"):
            ...     print(tagger.tag([{"word": "Ada"}]))
            ['PER']
        """
        try:
            return self.open_inmemory(Path(os.fsdecode(name)).read_bytes())
        except ModelError as error:
            raise ModelError(f"{os.fsdecode(name)}: {error}") from None

    def open_inmemory(self, value: bytes) -> closing[Tagger]:
        """Read a model from memory.

        Args:
            value: The bytes of its file.

        Returns:
            A context manager that closes the model.

        Raises:
            ValueError: If the bytes are not a model.

        Example:
            >>> from pathlib import Path
            >>> from fasttag.compat import pycrfsuite
            >>> trainer = pycrfsuite.Trainer(verbose=False)
            >>> trainer.append([{"word": "Ada"}, {"word": "sings"}], ["PER", "O"])
            >>> trainer.train("tiny.crfsuite")
            >>> tagger = pycrfsuite.Tagger()
            >>> with tagger.open_inmemory(Path("tiny.crfsuite").read_bytes()):
            ...     print(tagger.tag([{"word": "Ada"}]))
            ['PER']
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
        """Let go of the model.

        Example:
            >>> from fasttag.compat import pycrfsuite
            >>> pycrfsuite.Tagger().close()
        """
        self._opened = self._data = self._current = None

    def labels(self) -> list[str]:
        """Return the model's labels.

        Example:
            >>> from fasttag.compat import pycrfsuite
            >>> trainer = pycrfsuite.Trainer(verbose=False)
            >>> trainer.append([{"word": "Ada"}, {"word": "sings"}], ["PER", "O"])
            >>> trainer.train("tiny.crfsuite")
            >>> tagger = pycrfsuite.Tagger()
            >>> _ = tagger.open("tiny.crfsuite")
            >>> sorted(tagger.labels())
            ['O', 'PER']
        """
        return self._tagger().labels

    def tag(self, xseq: Iterable[Any] | None = None) -> list[str]:
        """Label a sequence, which becomes the current one.

        Args:
            xseq: A dict or a list of features for each token. Default: the current sequence.

        Returns:
            A label for each token.

        Example:
            >>> from fasttag.compat import pycrfsuite
            >>> trainer = pycrfsuite.Trainer(verbose=False)
            >>> trainer.append([{"word": "Ada"}, {"word": "sings"}], ["PER", "O"])
            >>> trainer.train("tiny.crfsuite")
            >>> tagger = pycrfsuite.Tagger()
            >>> _ = tagger.open("tiny.crfsuite")
            >>> tagger.tag([{"word": "Ada"}, {"word": "sings"}])
            ['PER', 'O']
        """
        if xseq is None:
            return self._current_labels()
        self.set(tokens := list(xseq))
        return self._tagger().tag(tokens)

    def info(self) -> ModelInfo:
        """Return the model's `header`, `labels`, `attributes`, `transitions` and `state_features`.

        Example:
            >>> from fasttag.compat import pycrfsuite
            >>> trainer = pycrfsuite.Trainer(verbose=False)
            >>> trainer.append([{"word": "Ada"}, {"word": "sings"}], ["PER", "O"])
            >>> trainer.train("tiny.crfsuite")
            >>> tagger = pycrfsuite.Tagger()
            >>> _ = tagger.open("tiny.crfsuite")
            >>> list(tagger.info().transitions)
            [('PER', 'O')]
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
