"""Lists of strings, and sparse matrices, inside a model file."""

from typing import TypeVar

import numpy as np

from fasttag.errors import ModelError
from fasttag.files.byte_scans import is_whole_utf8
from fasttag.files.model_file import ModelFile, require
from fasttag.helpers import Floats, Sparse, require_memory
from fasttag.strings.native import Strings

AnyStrings = TypeVar("AnyStrings", bound=Strings)


def put_strings(file: ModelFile, name: str, strings: Strings) -> None:
    file.arrays[f"{name}.bytes"], offsets = strings.to_arrays()
    file.put_offsets(f"{name}.lengths", offsets)


def get_strings(
    file: ModelFile, name: str, kind: type[AnyStrings], count: int | None = None
) -> AnyStrings:
    data = file.array(f"{name}.bytes", np.uint8, None)
    offsets = file.offsets(f"{name}.lengths", len(data), count)
    firsts = data[offsets[offsets < len(data)]]
    require((firsts & 0xC0 != 0x80).all(), f"{name} is cut inside a character")
    try:
        if not is_whole_utf8(data.data):
            str(data.data, "utf-8", "surrogatepass")
        return kind.from_arrays(data, offsets)
    except ValueError as error:
        raise ModelError(f"the model is damaged: {name}: {error}") from None


def put_sparse(file: ModelFile, name: str, matrix: Sparse) -> None:
    file.put_offsets(f"{name}.lengths", matrix.starts)
    file.put_ids(f"{name}.ids", matrix.ids)
    if matrix.values is not None:
        file.put_floats(f"{name}.values", matrix.values)


def get_sparse(
    file: ModelFile, name: str, count: int, width: int, valued: bool = True, signed: bool = False
) -> Sparse:
    """Each item's ids must ascend, and unless `signed` the values must not be negative."""
    ids = file.ids(f"{name}.ids", width, None)
    values = file.array(f"{name}.values", np.float32, len(ids)) if valued else None
    matrix = Sparse(file.offsets(f"{name}.lengths", len(ids), count), ids, values)
    ordered = (np.diff(ids) > 0) | (np.diff(matrix.item_of_entries()) > 0)
    signs_fit = signed or (matrix.weights() >= 0).all()
    require(ordered.all() and signs_fit, f"{name} is out of order or negative")
    return matrix


def put_table(file: ModelFile, name: str, table: Floats) -> None:
    """Sparsely, if that takes less room."""
    if 2 * np.count_nonzero(table) + len(table) >= table.size:
        return file.put_floats(name, table)
    return put_sparse(file, name, Sparse.from_dense(table))


def get_table(file: ModelFile, name: str, count: int, width: int) -> Floats:
    if name in file.arrays:
        return file.array(name, np.float32, count, width)
    require_memory(4 * count * width, f"a model of {count * width:,} weights", "")
    return get_sparse(file, name, count, width, signed=True).to_dense(width, 0)
