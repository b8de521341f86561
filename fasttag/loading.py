"""Opens a model of any kind, by path or by its bundled name."""

import errno
import os
from pathlib import Path

from fasttag.compat.models import foreign_model
from fasttag.errors import ModelError
from fasttag.files.model_file import ModelFile
from fasttag.files.reading import FilePath
from fasttag.taggers import CRF, Tagger
from fasttag.taggers.base import tagger_from

_BUNDLED = Path(__file__).parent / "models"


def bundled_models() -> list[str]:
    return sorted(path.stem for path in _BUNDLED.glob("*.ftag"))


def model_path(model: FilePath) -> Path:
    """A file of that name wins over a bundled model."""
    if not os.path.isfile(model) and model in bundled_models():
        return _BUNDLED / f"{model}.ftag"
    if not os.path.exists(model):
        problem = f"no such file, nor one of the bundled models ({', '.join(bundled_models())})"
        raise FileNotFoundError(errno.ENOENT, problem, os.fspath(model))
    return Path(model)


def load(model: FilePath, *, encoding: str | None = None) -> Tagger:
    """Open a saved model, a bundled one such as "en-upos", or one from CRF++ or CRFsuite.

    `encoding` is that of the strings in another tool's model. It is guessed if not given.
    """
    return load_scaled(model, encoding, None)


def load_scaled(model: FilePath, encoding: str | None, factor: float | None) -> Tagger:
    """With a CRF's weights multiplied by `factor`."""
    data = model_path(model).read_bytes()
    try:
        if data[8:12] != b'{"__' and (foreign := foreign_model(data, encoding, factor)):
            return foreign
        tagger = tagger_from(ModelFile.from_bytes(data))
        if factor is None:
            return tagger
        if not isinstance(tagger, CRF):
            raise ModelError("only a CRF takes a cost factor")
        return tagger._become(tagger._schema, tagger._model.scaled(factor), tagger._report)
    except ModelError as error:
        raise ModelError(f"{os.fspath(model)}: {error}") from None
