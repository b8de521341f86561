"""A trained network in integers: the form that is stored, and the form that the kernels run."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from fasttag.files.model_file import ModelFile, require
from fasttag.helpers import Array, Doubles, Floats
from fasttag.helpers.matrices import aligned_zeros, product
from fasttag.optim.network import LARGEST_CODE, WINDOW, Network

# These four are those of csrc/network.hpp.
MOST_UNITS = 1024
BLOCK = 32
LARGEST_UNIT = 2047
WINDOW_SHIFT = 12

MOST_ROWS = 256  # of one word, so that their sum fits 16 bits
_LARGEST_BYTE = 127
_LARGEST_BIAS = LARGEST_UNIT - WINDOW * (_LARGEST_BYTE + 1)
_HEADROOM = 1.25  # for words whose rows exceed any that training saw
_SMALLEST_STEP = 1e-12


class KernelArrays(NamedTuple):
    """The fields are those of `IntegerNetwork` in csrc/network.hpp."""

    labels: int
    embeddings: Array
    window: Array
    bias: Array
    outputs: Array
    last_outputs: Array
    output_steps: Floats
    direct_steps: Floats
    units: int


class StoredNetwork(NamedTuple):
    """A step is the value of 1 in an integer. A word's vector is one more row of embeddings."""

    embeddings: Array  # int8 [features + words with vectors, C + N]
    steps: Floats  # [C + N]
    window: Floats  # [5, C, H]
    bias: Floats  # [H]
    unit_steps: Floats  # [H]
    outputs: Floats  # [H, N]
    transitions: Doubles

    @classmethod
    def of(cls, network: Network, usual_sums: Floats) -> StoredNetwork:
        """`usual_sums` are those of many words, and show what range each hidden unit needs."""
        window, bias, outputs, projection = network.layers
        tables = network.weights.states, product(network.vectors, projection)
        largest = np.max([_largest(table) for table in tables], 0)
        steps = _steps(largest / _LARGEST_BYTE)
        embeddings = np.concatenate([np.rint(table / steps).astype(np.int8) for table in tables])

        codes = np.maximum(usual_sums[:, : network.code], 0)
        rows = np.max([_largest(product(codes, weights)) for weights in window], 0)
        per_step = _largest((window * steps[: network.code, None]).reshape(-1, network.hidden))
        # A unit's step must let each of these fit its integers.
        needs = [
            _HEADROOM * rows / _LARGEST_BYTE,
            abs(bias) / _LARGEST_BIAS,
            per_step * 2**WINDOW_SHIFT / largest_weight(network.code),
        ]
        unit_steps = _steps(np.max(needs, 0))
        return cls(
            embeddings, steps, window, bias, unit_steps, outputs, network.weights.transitions
        )

    @property
    def code(self) -> int:
        return self.window.shape[1]

    def rows(self, ids: Array | slice) -> Floats:
        return self.embeddings[ids] * self.steps

    def scaled(self, factor: float) -> StoredNetwork:
        steps = self.steps.copy()
        steps[self.code :] *= factor
        outputs = self.outputs * np.float32(factor)
        return self._replace(steps=steps, outputs=outputs, transitions=self.transitions * factor)

    def for_kernels(self) -> KernelArrays:
        """Padded, and rounded to weights that no input can make overflow."""
        hidden, n = self.outputs.shape
        code, units, direct = (_padded(size) for size in (self.code, hidden, n))
        embeddings = aligned_zeros((len(self.embeddings), code + direct), np.int8)
        embeddings[:, : self.code] = self.embeddings[:, : self.code]
        embeddings[:, code : code + n] = self.embeddings[:, self.code :]

        unit_steps = self.unit_steps.astype(float)
        window = np.zeros((code, WINDOW, units))
        gains = self.steps[: self.code, None] / unit_steps * 2**WINDOW_SHIFT
        window[: self.code, :, :hidden] = (self.window * gains).swapaxes(0, 1)
        bias = np.zeros(units, np.int16)
        bias[:hidden] = np.rint(self.bias / unit_steps).clip(-_LARGEST_BIAS, _LARGEST_BIAS)

        outputs = np.zeros((units, direct))
        outputs[:hidden, :n] = self.outputs * unit_steps[:, None]
        output_steps = _steps(_largest(outputs) / largest_weight(units))
        paired = in_pairs(outputs / output_steps)
        return KernelArrays(
            n,
            embeddings,
            in_pairs(window.reshape(code, -1)),
            bias,
            paired,
            paired[:, n - 1].flatten(),
            output_steps,
            np.pad(self.steps[self.code :], (0, direct - n)),
            hidden + hidden % 2,
        )

    def write_to(self, file: ModelFile) -> None:
        file.arrays |= {f"network.{name}": array for name, array in self._asdict().items()}

    @classmethod
    def read_from(cls, file: ModelFile, rows: int, hidden: int, n: int) -> StoredNetwork:
        window = file.array("network.window", np.float32, WINDOW, None, hidden)
        code = window.shape[1]
        require(0 < code <= LARGEST_CODE, "its codes have the wrong size")
        network = cls(
            file.array("network.embeddings", np.int8, rows, code + n),
            file.array("network.steps", np.float32, code + n),
            window,
            file.array("network.bias", np.float32, hidden),
            file.array("network.unit_steps", np.float32, hidden),
            file.array("network.outputs", np.float32, hidden, n),
            file.array("network.transitions", np.float64, n, n),
        )
        require((network.unit_steps > 0).all(), "a unit's step is not positive")
        return network


def largest_weight(inputs: int) -> int:
    """With it, the sum over this many inputs fits 32 bits, and so does its rounding."""
    return min(2**15 - 1, (2**31 - 1 - 2**WINDOW_SHIFT) // (LARGEST_UNIT * _padded(inputs)))


def in_pairs(matrix: Array) -> Array:
    """[K, W] as int16 [K / 2, W, 2], which is how processors multiply and add them."""
    limit = largest_weight(len(matrix))
    pairs = aligned_zeros((len(matrix) // 2, matrix.shape[1], 2), np.int16)
    pairs[:] = np.rint(matrix).clip(-limit, limit).reshape(len(pairs), 2, -1).swapaxes(1, 2)
    return pairs


def _padded(size: int) -> int:
    return -(-size // BLOCK) * BLOCK


def _largest(table: Array) -> Array:
    return np.maximum(table.max(0, initial=0), -table.min(0, initial=0))


def _steps(values: Array) -> Floats:
    return values.clip(_SMALLEST_STEP, np.finfo(np.float32).max).astype(np.float32)
