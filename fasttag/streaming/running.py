"""Runs a tagging job: into one output, or shard by shard into a folder."""

import os
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from fasttag.errors import FormatError, LimitError, NoPathError
from fasttag.files.folder import files_in, is_text_file
from fasttag.files.inputs import note_input
from fasttag.files.reading import STANDARD_STREAM, FilePath
from fasttag.files.writing import remove_leftovers, text_output
from fasttag.helpers import ordered_map, thread_count
from fasttag.reading.detect import format_of_name, is_parquet, output_format
from fasttag.streaming.marks import Mark
from fasttag.streaming.shards import files_for_one_output, shards_of
from fasttag.streaming.tagging import FileTagger
from fasttag.streaming.totals import Totals

_SMALL_SHARD = 4 << 20  # too few blocks to keep the threads busy


def _write(
    tagger: FileTagger,
    paths: Sequence[str],
    output: str,
    before_replacing: Callable[[], None] = lambda: None,
) -> None:
    to = tagger.to
    if any(map(is_parquet, [output, *paths])):
        to = to or ("jsonl" if output == STANDARD_STREAM else format_of_name(output) or "parquet")
    tagger = replace(tagger, to=to or output_format(output), output_name=output)
    with text_output(output, tagger.threads) as file:
        for part in tagger.output(paths):
            file.write(part)
            file.flush()
        before_replacing()


def _counting(tagger: FileTagger, totals: Totals) -> FileTagger:
    request = tagger.request._replace(progress=partial(totals.add, "bytes"))
    return replace(tagger, request=request, count_tokens=partial(totals.add, "tokens"))


def tag_into_one(tagger: FileTagger, paths: Sequence[str], output: str, totals: Totals) -> None:
    folders = list(filter(os.path.isdir, paths))
    paths = [file for path in paths for file in files_for_one_output(path, output)]
    texts = [x for path in filter(os.path.isdir, paths) for x in files_in(path) if is_text_file(x)]
    files: list[FilePath] = [*texts, *(path for path in paths if not os.path.isdir(path))]
    for file in files:
        note_input(file)  # so that an output among them is refused before the work
    if all(map(os.path.isfile, files)):
        totals.expected_bytes = sum(map(os.path.getsize, files))
    tagger = _telling_once(tagger) if folders else tagger
    _write(replace(_counting(tagger, totals), folders=folders), paths, output)
    totals.add("files", len(files))


def _telling_once(tagger: FileTagger) -> FileTagger:
    """Shards that are read in the same way get one note."""
    if not (tell := tagger.request.tell):
        return tagger
    told: dict[str, str] = {}

    def tell_if_new(note: str) -> None:
        if told.setdefault(note.partition(": reading it as ")[2] or note, note) is note:
            tell(note)

    return replace(tagger, request=tagger.request._replace(tell=tell_if_new))


def _tag_shard(tagger: FileTagger, totals: Totals, mark: Mark) -> None:
    source, output = map(os.fspath, mark.shard)
    mark.shard.output.parent.mkdir(parents=True, exist_ok=True)
    try:
        mark.contents  # noqa: B018  it must describe the input that is read, not a later one
        _write(tagger, [source], output, mark.remove)
    except (FormatError, LimitError, NoPathError, OSError) as error:
        if isinstance(error, OSError):
            if not os.fspath(error.filename or "").startswith(source):
                raise  # a full disk, say, would stop the other shards too
            error = FormatError(f"{error.filename}: {error.strerror}")
        elif not mark.has_same_input():  # a mistaken option must not cost earlier outputs
            mark.remove()
            mark.shard.output.unlink(missing_ok=True)
        totals.failures.append(str(error) if source in str(error) else f"{source}: {error}")
        totals.add("files", 0)
    else:
        mark.write()
        totals.add("files")


def tag_into_folder(
    tagger: FileTagger, paths: Sequence[str], output: str, settings: dict[str, Any], totals: Totals
) -> None:
    """`settings` has all that bears on an output, as JSON values. Failures go to the totals."""
    marks = [Mark(shard, settings) for shard in shards_of(paths, output, tagger.to)]
    remove_leftovers(path for mark in marks for path in mark.paths())
    needed = [mark for mark in marks if not mark.is_up_to_date()]
    totals.expected_bytes = sum(mark.size for mark in needed)
    totals.add("up_to_date", len(marks) - len(needed))

    tagger = _telling_once(_counting(tagger, totals))
    small = [mark for mark in needed if mark.size < _SMALL_SHARD]
    on_one_thread = partial(_tag_shard, replace(tagger, threads=1), totals)
    for _ in ordered_map(on_one_thread, small, thread_count(tagger.threads)):
        pass
    for mark in needed:
        if mark.size >= _SMALL_SHARD:
            _tag_shard(tagger, totals, mark)
