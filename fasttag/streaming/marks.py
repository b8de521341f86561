"""The hidden file beside a shard's output, which says what that was made from."""

import json
import zlib
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from fasttag.files.writing import atomic_output
from fasttag.helpers import cached_property
from fasttag.streaming.shards import Shard

_LONGEST_NAME = 240  # bytes


def checksum(paths: Iterable[Path]) -> int:
    found = 0
    for path in paths:
        with open(path, "rb") as file:
            while chunk := file.read(1 << 20):
                found = zlib.crc32(chunk, found)
    return found


class Mark:
    """`settings` are the model's checksum and the options, as JSON values."""

    def __init__(self, shard: Shard, settings: dict[str, Any]) -> None:
        self.shard, self._settings = shard, settings
        name = shard.output.name
        if len(encoded := name.encode(errors="surrogateescape")) > _LONGEST_NAME:
            name = f"{name[:50]}{zlib.crc32(encoded):08x}"
        self._path = shard.output.with_name(f".{name}.done")
        self._files = shard.files()
        # Taken before the input is read, so that a change during the job shows in the next.
        states = [path.stat() for path in self._files]
        self._times = [[state.st_mtime_ns, state.st_ctime_ns] for state in states]
        self.size = sum(state.st_size for state in states)
        try:
            self._saved = dict(json.loads(self._path.read_bytes()))
        except (OSError, ValueError, TypeError):
            self._saved = {}

    @cached_property
    def contents(self) -> dict[str, Any]:
        names = [path.relative_to(self.shard.input.parent).as_posix() for path in self._files]
        return {"names": names, "bytes": self.size, "checksum": checksum(self._files)}

    def has_same_input(self) -> bool:
        """Only a file whose times have changed, as by a copy, is read to find that out."""
        return self._saved.get("times") == self._times or self._saved.get("input") == self.contents

    def is_up_to_date(self) -> bool:
        output = self.shard.output
        if not output.is_file() or self._saved.get("output_bytes") != output.stat().st_size:
            return False
        if self._saved.get("settings") != self._settings or not self.has_same_input():
            return False
        if self._saved.get("times") != self._times:
            self.write()
        return True

    def write(self) -> None:
        facts = {
            "input": self.contents,
            "times": self._times,
            "settings": self._settings,
            "output_bytes": self.shard.output.stat().st_size,
        }
        with atomic_output(self._path) as file:
            file.write(json.dumps(facts).encode())

    def remove(self) -> None:
        self._path.unlink(missing_ok=True)

    def paths(self) -> list[Path]:
        return [self.shard.output, self._path]
