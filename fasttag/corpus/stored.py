"""Lists of strings, and sparse matrices, inside a model file."""

from typing import TypeVar

import numpy as np

from fasttag._sparse import Sparse
from fasttag.corpus._strings import Strings
from fasttag.errors import ModelError
from fasttag.files.model_file import ModelFile, require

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


def put_sparse(file: ModelFile, name: str, matrix: Sparse) -> None:
    file.put_offsets(f"{name}.lengths", matrix.starts)
    file.put_ids(f"{name}.ids", matrix.ids)
    if matrix.values is not None:
        file.arrays[f"{name}.values"] = matrix.values


def get_sparse(file: ModelFile, name: str, count: int, width: int, valued: bool = True) -> Sparse:
    """Each item's ids must ascend, and the values must not be negative."""
    ids = file.ids(f"{name}.ids", width, None)
    values = file.array(f"{name}.values", np.float32, len(ids)) if valued else None
    matrix = Sparse(file.offsets(f"{name}.lengths", len(ids), count), ids, values)
    ordered = (np.diff(ids) > 0) | (np.diff(matrix.item_of_entries()) > 0)
    require(ordered.all() and (matrix.weights() >= 0).all(), f"{name} is out of order or negative")
    return matrix
