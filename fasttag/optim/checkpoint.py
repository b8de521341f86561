"""Saves a trainer's memory as it goes, so that a killed run can resume."""

import os
import time
import zlib
from pathlib import Path

import numpy as np

from fasttag.errors import ModelError
from fasttag.files.model_file import ModelFile
from fasttag.files.reading import FilePath
from fasttag.files.writing import atomic_output, check_writable
from fasttag.optim.problem import Problem, Trainer

# Saving takes at most about one part in this many of the time.
_WORK_PER_SAVE = 10


def _fingerprint(problem: Problem, options: str) -> int:
    data, total = problem.data, zlib.crc32(options.encode())
    arrays = [data.offsets, data.gold, data.label_sets, data.weights, *data.features]
    for array in [*arrays, *(data.pair_features or ()), *problem.start]:
        total = total if array is None else zlib.crc32(np.ascontiguousarray(array).data, total)
    return total


class Checkpoint:
    def __init__(self, path: FilePath, problem: Problem, options: str) -> None:
        """If the file exists, `problem` takes up where it was saved."""
        check_writable(path)
        self._path, self._problem = path, problem
        self._header = {"kind": "checkpoint", "fingerprint": _fingerprint(problem, options)}
        if not os.path.exists(path):
            return
        try:
            file = ModelFile.from_bytes(Path(path).read_bytes())
            if not self._header.items() <= file.header.items():
                raise ModelError("this is no checkpoint of this corpus with these options")
            problem.epochs_done = file.value("epochs_done", int)
        except ModelError as error:
            raise ModelError(f"{os.fspath(path)}: {error}. Delete it or name another.") from None
        problem.memory = {name: np.array(array) for name, array in file.arrays.items()}

    def watch(self, trainer: Trainer) -> Trainer:
        due = 0.0
        while True:
            try:
                step = next(trainer)
            except StopIteration as stop:
                return stop.value
            if step.loss is not None and step.epoch < step.epochs and time.monotonic() >= due:
                started = time.monotonic()
                file = ModelFile(
                    self._header | {"epochs_done": int(step.epoch)}, self._problem.memory
                )
                with atomic_output(self._path) as output:
                    output.write(file.to_bytes())
                due = started + _WORK_PER_SAVE * (time.monotonic() - started)
            yield step
