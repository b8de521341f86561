"""Which files are the shards of a job, and where the output of each goes."""

import os
import warnings
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

from fasttag.errors import FasttagError, FormatError
from fasttag.files.compression import compression_suffix
from fasttag.files.folder import files_in, is_text_file
from fasttag.files.reading import STANDARD_STREAM
from fasttag.reading.detect import format_of_name, is_parquet, suffix_of

_SUFFIXES = {"doccano": "jsonl", "slash": "txt", "tokens": "txt", "text": "txt", "brackets": "txt"}


class Shard(NamedTuple):
    input: Path  # a file, or a folder of plain texts
    output: Path

    def files(self) -> list[Path]:
        if not self.input.is_dir():
            return [self.input]
        return list(filter(is_text_file, files_in(self.input)))


def _is_shard(path: Path) -> bool:
    return bool(is_parquet(path) or format_of_name(path.name))


def _is_bookkeeping(path: Path) -> bool:
    """Spark's _SUCCESS and _temporary, say. A partition may be named _key=value."""
    return any(part.startswith("_") and "=" not in part for part in path.parts)


def _data_files(folder: str, output: str | None = None) -> list[Path]:
    """Without the outputs, if they go to a folder within this one."""
    found = [x for x in files_in(folder) if not _is_bookkeeping(x.relative_to(folder))]
    if output and Path(output).resolve().is_relative_to(Path(folder).resolve()):
        return [x for x in found if not x.resolve().is_relative_to(Path(output).resolve())]
    return found


def _is_shard_or_text(path: Path) -> bool:
    return _is_shard(path) or is_text_file(path)


def _shards_in(
    folder: str, output: str | None, is_wanted: Callable[[Path], bool] = _is_shard
) -> list[Path]:
    every = _data_files(folder, output)
    shards = list(filter(is_wanted, every))
    # A shard whose name starts with an underscore may be a user's own, so it is mentioned.
    hidden = [x for x in files_in(folder) if _is_bookkeeping(x.relative_to(folder))]
    others = [x for x in every if not is_wanted(x)] + list(filter(_is_shard, hidden))
    if shards and others:
        warnings.warn(
            f"{folder}: left out {len(others):,} of its files, whose names are not those of shards. "
            f"The first is {others[0]}",
            stacklevel=2,
        )
    return shards


def _holds_shards(path: str) -> bool:
    """With one output, a folder that also has plain texts stands for those."""
    files = _data_files(path) if os.path.isdir(path) else []
    return any(map(_is_shard, files)) and not any(map(is_text_file, files))


def names_folder(output: str, inputs: Sequence[str]) -> bool:
    """A `Path` drops its last slash, so a name with no suffix counts too, for shards."""
    if output == STANDARD_STREAM:
        return False
    if output.endswith(("/", os.sep)) or os.path.exists(output):
        return not os.path.exists(output) or os.path.isdir(output)
    return not Path(output).suffix and any(map(_holds_shards, inputs))


def files_for_one_output(path: str, output: str) -> list[str]:
    return list(map(os.fspath, _shards_in(path, output))) if _holds_shards(path) else [path]


def files_of_any_kind(folder: str, output: str) -> list[Path]:
    """Its shards and its plain texts."""
    if not (found := _shards_in(folder, output, _is_shard_or_text)):
        raise FormatError(f"{folder}: the folder has no JSON Lines, CSV, Parquet or text files")
    return found


def _output_name(name: Path, to: str | None) -> Path:
    """The same, unless the output has another format."""
    if to in (None, "parquet" if is_parquet(name) else format_of_name(name.name)):
        return name
    if to == "csv" and suffix_of(name.name) == "tsv":
        return name
    compression = compression_suffix(name.name)
    stem = Path(name.name.removesuffix(compression)).stem
    compression = "" if to in ("parquet", "xlsx") else compression
    return name.with_name(f"{stem}.{_SUFFIXES.get(str(to), to)}{compression}")


def _named_shards(
    path: str, output: str, to: str | None, is_alone: bool, joins_texts: bool
) -> list[Shard]:
    if path == STANDARD_STREAM:
        raise FasttagError(f"{output}: standard input needs a file as its output, not a folder")
    if not os.path.isdir(path):
        os.stat(path)  # a name that is mistyped stops the job before it starts
        return [Shard(Path(path), output / _output_name(Path(Path(path).name), to))]
    folder = Path(path).resolve()
    if folder == Path(output).resolve():
        raise FasttagError(f"{output}: the outputs would replace the inputs. Name another folder.")
    if shards := _shards_in(path, output) if joins_texts else files_of_any_kind(path, output):
        target = Path(output) if is_alone else Path(output, folder.name)
        return [Shard(x, target / _output_name(x.relative_to(path), to)) for x in shards]
    if not any(map(is_text_file, _data_files(path))):
        raise FormatError(f"{path}: the folder has no JSON Lines, CSV, Parquet or text files")
    return [Shard(Path(path), output / _output_name(Path(f"{folder.name}.jsonl"), to))]


def shards_of(
    paths: Sequence[str], output: str, to: str | None, joins_texts: bool = True
) -> list[Shard]:
    """Of several folders, each keeps its name. If it `joins_texts`, a folder of those makes one table."""
    shards = [
        x for path in paths for x in _named_shards(path, output, to, len(paths) == 1, joins_texts)
    ]
    inputs = {shard.input.resolve() for shard in shards}
    sources: dict[Path, Path] = {}
    for shard in shards:
        if shard.output.resolve() in inputs:
            raise FasttagError(f"{shard.output}: the output would replace an input. Name another.")
        if shard.output in sources:
            pair = f"{sources[shard.output]} and {shard.input}"
            raise FasttagError(f"{shard.output}: both {pair} would be written there")
        sources[shard.output] = shard.input
    return shards
