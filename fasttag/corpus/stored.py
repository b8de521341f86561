"""Lists of strings inside a model file."""

from typing import TypeVar

import numpy as np

from fasttag.corpus._strings import Strings
from fasttag.errors import ModelError
from fasttag.files.model_file import ModelFile

AnyStrings = TypeVar("AnyStrings", bound=Strings)


def put_strings(file: ModelFile, name: str, strings: Strings) -> None:
    file.arrays[f"{name}.bytes"], offsets = strings.to_arrays()
    file.put_offsets(f"{name}.lengths", offsets)


def get_strings(
    file: ModelFile, name: str, kind: type[AnyStrings], count: int | None = None
) -> AnyStrings:
    data = file.array(f"{name}.bytes", np.uint8, None)
    offsets = file.offsets(f"{name}.lengths", len(data), count)
    try:
        return kind.from_arrays(data, offsets)
    except ValueError as error:
        raise ModelError(f"the model is damaged: {name}: {error}") from None
