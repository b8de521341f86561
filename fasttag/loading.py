"""Opens a model of any kind, by path or by its bundled name."""

import errno
import os
from pathlib import Path

from fasttag.errors import ModelError
from fasttag.files.model_file import ModelFile
from fasttag.files.reading import FilePath
from fasttag.taggers import TAGGERS, Tagger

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


def load(model: FilePath) -> Tagger:
    """Open a saved model, or a bundled one such as "en-upos"."""
    try:
        file = ModelFile.from_bytes(model_path(model).read_bytes())
        kinds = {tagger._kind: tagger for tagger, _ in TAGGERS.values()}
        if (kind := file.value("kind", str)) not in kinds:
            raise ModelError(f"this fasttag has no model of the kind {kind!r}. Upgrade fasttag.")
        return kinds[kind]._from_file(file)
    except ModelError as error:
        raise ModelError(f"{os.fspath(model)}: {error}") from None
