"""The one container for every kind of model: safetensors arrays and a JSON header.

docs/model-format.md describes the layout.
"""

from __future__ import annotations

import json
import re
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
import safetensors.numpy

from fasttag.errors import ModelError
from fasttag.helpers import Array, Offsets, offsets_of

FORMAT_VERSION = 2

Value = TypeVar("Value")

# The header as safetensors stores it: a JSON string inside JSON, so its quotes are escaped.
_SIGNATURE = re.compile(
    rb'"fasttag": ?"\{\\"format_version\\": ?(\d{1,9})(?:, ?\\"checksum\\": ?\\"(.{8}))?', re.DOTALL
)
_DTYPES = {"BOOL": "?", "F16": "<f2", "F32": "<f4", "F64": "<f8"}
_DTYPES |= {f"{kind}{8 * size}": f"<{kind.lower()}{size}" for kind in "IU" for size in (1, 2, 4, 8)}
_FIRST_KEY = b'{"__metadata__":'
_DEEPEST = 50
_MOST_EXPANSION = 100
_BLANK_CHECKSUM = "00000000"


@dataclass
class ModelFile:
    """A model's contents. The getters raise ModelError unless they find what they are asked for."""

    header: dict[str, Any] = field(default_factory=dict)
    arrays: dict[str, Array] = field(default_factory=dict)
    depth: int = 0  # how many models it is inside

    def value(self, key: str, expected: type[Value]) -> Value:
        found = self.header.get(key)
        require(type(found) is expected, f"{key} is not of type {expected.__name__}")
        return found  # type: ignore[return-value]

    def array(self, name: str, dtype: type, *shape: int | None) -> Array:
        """None in `shape` allows any size. Floats and ids may be stored in fewer bits than `dtype`."""
        require(name in self.arrays, f"the array {name} is missing")
        found = self.arrays[name]
        floats = found.dtype.kind == np.dtype(dtype).kind == "f" and np.can_cast(found.dtype, dtype)
        narrow = dtype is np.int32 and found.dtype in (np.uint8, np.uint16)
        require(floats or narrow or found.dtype == dtype, f"{name} has dtype {found.dtype}")
        sizes = zip(shape, found.shape, strict=True)
        fits = found.ndim == len(shape) and all(wanted in (None, size) for wanted, size in sizes)
        require(fits, f"{name} has shape {found.shape}, not {shape}")
        if found.dtype == dtype == np.int8:
            return found
        array: Array = np.array(found, dtype, order="C")  # a copy is aligned, and in huge pages
        require(not floats or np.isfinite(array).all(), f"{name} holds NaN or infinity")
        return array

    def probabilities(self, name: str, *shape: int | None) -> Array:
        values = self.array(name, np.float64, *shape)
        require(((values >= 0) & (values <= 1 + 1e-9)).all(), f"{name} is out of range")
        return values

    def ids(self, name: str, limit: int, *shape: int | None, lowest: int = 0) -> Array:
        """An int32 array of values from `lowest` up to, but not including, `limit`."""
        ids = self.array(name, np.int32, *shape)
        require(not ids.size or lowest <= ids.min() <= ids.max() < limit, f"{name} is out of range")
        return ids

    def offsets(self, name: str, total: int, count: int | None = None) -> Offsets:
        """Borders of `count` items that together span `total`, stored as the items' lengths."""
        offsets = offsets_of(self.ids(name, total + 1, count))
        require(offsets[-1] == total, f"{name} adds up to {offsets[-1]}, not {total}")
        return offsets

    def model(self, name: str) -> ModelFile:
        require(self.depth < _DEEPEST, "its models are nested too deep")
        data = self.array(name, np.uint8, None).tobytes()
        is_compressed = not self.depth and self.header.get("compressed") is True
        inner = ModelFile.from_bytes(_expanded(data) if is_compressed else data)
        inner.depth = self.depth + 1
        return inner

    def put_model(self, name: str, inner: ModelFile) -> None:
        self.arrays[name] = np.frombuffer(inner.to_bytes(), np.uint8)

    def compress_models(self) -> None:
        """That nearly halves the file, but it takes longer to open."""
        for name, array in self.arrays.items():
            data = array.tobytes()
            is_model = data.startswith(_FIRST_KEY, 8)  # after the length of its header
            if is_model:
                self.arrays[name] = np.frombuffer(zlib.compress(data, 9), np.uint8)
        self.header["compressed"] = True

    def put_offsets(self, name: str, offsets: Offsets) -> None:
        self.put_ids(name, np.diff(offsets))

    def put_ids(self, name: str, ids: Array) -> None:
        """Store numbers from 0 up in as few bytes as hold them."""
        largest = int(ids.max(initial=0))
        dtype = np.uint8 if largest < 1 << 8 else np.uint16 if largest < 1 << 16 else np.int32
        self.arrays[name] = ids.astype(dtype)

    def put_floats(self, name: str, values: Array) -> None:
        """Store them in 16 bits if that loses nothing."""
        with np.errstate(over="ignore"):
            parts = (values.ravel()[:1000], values)
            exact = all((part.astype(np.float16) == part).all() for part in parts)
        self.arrays[name] = values.astype(np.float16) if exact else values

    def to_bytes(self) -> bytes:
        header = {"format_version": FORMAT_VERSION, "checksum": _BLANK_CHECKSUM}
        header |= {key: value for key, value in self.header.items() if key not in header}
        # One metadata key only: safetensors writes several in no fixed order.
        metadata = {"fasttag": json.dumps(header, separators=(",", ":"))}
        arrays = {name: np.ascontiguousarray(array) for name, array in self.arrays.items()}
        data = safetensors.numpy.save(arrays, metadata)
        signature = _SIGNATURE.search(data)
        assert signature
        view, at = memoryview(data), signature.start(2)
        return b"".join([view[:at], _checksum(data, at), view[at + 8 :]])

    @classmethod
    def from_bytes(cls, data: bytes) -> ModelFile:
        _verify(data)
        with as_damage(ValueError, KeyError, TypeError, OverflowError):
            entries = dict(_outer_header(data))
            header = json.loads(entries.pop("__metadata__")["fasttag"])
            body = memoryview(data)[_header_end(data) :]
            return cls(header, {name: _view(body, **entry) for name, entry in entries.items()})


def header_of(path: Path) -> dict[str, Any]:
    """Without reading the arrays, and so without checking the file."""
    with open(path, "rb") as file:
        start = file.read(8)
        data = start + file.read(min(int.from_bytes(start, "little"), path.stat().st_size))
    with as_damage(ValueError, KeyError, TypeError):
        return dict(json.loads(json.loads(data[8:])["__metadata__"]["fasttag"]))


def _expanded(data: bytes) -> bytes:
    from isal import isal_zlib  # it is twice as fast as zlib

    with as_damage(isal_zlib.error):  # type: ignore[arg-type]  # its stub is wrong
        return isal_zlib.decompressobj().decompress(data, _MOST_EXPANSION * len(data))


def _view(body: memoryview, dtype: str, shape: list[int], data_offsets: list[int]) -> Array:
    """safetensors' own loader would copy the array, which takes an eighth of a model's loading."""
    start, end = data_offsets
    if not 0 <= start <= end <= len(body) or min(shape, default=0) < 0:
        raise ValueError("an array lies outside the file")
    return np.frombuffer(body[start:end], _DTYPES[dtype]).reshape(shape)


def require(condition: object, otherwise: str) -> None:
    if not condition:
        raise ModelError(f"the model is damaged: {otherwise}")


@contextmanager
def as_damage(*kinds: type[Exception]) -> Iterator[None]:
    """Errors of these kinds, met while reading a model, mean that it is damaged."""
    try:
        yield
    except kinds as error:
        cause = str(error).removeprefix("the model is damaged: ")
        raise ModelError(f"the model is damaged: {cause}") from None


def _header_end(data: bytes) -> int:
    return 8 + int.from_bytes(data[:8], "little")


def _outer_header(data: bytes) -> Any:
    return json.loads(data[8 : _header_end(data)])


def _checksum(data: bytes, at: int) -> bytes:
    """The CRC-32 of the whole file, with the checksum's own eight digits read as zeros."""
    head = zlib.crc32(data[:at] + _BLANK_CHECKSUM.encode())
    return b"%08x" % zlib.crc32(memoryview(data)[at + 8 :], head)


def _announced_size(data: bytes) -> int:
    try:
        ends = [entry.get("data_offsets", [0])[-1] for entry in _outer_header(data).values()]
        return _header_end(data) + max(ends)
    except (ValueError, TypeError, AttributeError, LookupError):
        return _header_end(data)


def _verify(data: bytes) -> None:
    if not data:
        raise ModelError("the file is empty, not a model")
    signature = _SIGNATURE.search(data, 0, 1 << 16)
    intact = signature and signature[2] and signature[2] == _checksum(data, signature.start(2))
    if signature and int(signature[1]) > FORMAT_VERSION:
        doubt = "" if intact else ", or it is damaged"
        raise ModelError(
            f"the model has format version {int(signature[1])}, which is newer than this "
            f"fasttag's ({FORMAT_VERSION}). Upgrade fasttag{doubt}."
        )
    if intact:
        return
    if not signature and data[8:24] != _FIRST_KEY[: len(data[8:24])]:
        raise ModelError("this is not a fasttag model, or its first bytes are damaged")
    if len(data) < _announced_size(data) < 1 << 40:
        raise ModelError(
            f"the model is cut short: found {len(data):,} bytes of at least "
            f"{_announced_size(data):,}. Copy or train it again."
        )
    if not signature:
        raise ModelError("this is not a fasttag model, or its header is damaged")
    raise ModelError("the model is damaged: its checksum does not match. Copy or train it again.")
