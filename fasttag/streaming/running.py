"""Runs a job on files: into one output, or shard by shard into a folder."""

import os
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, ClassVar, Protocol

from fasttag.errors import FormatError, LimitError, NoPathError
from fasttag.files.folder import files_in, is_text_file, note_links
from fasttag.files.inputs import note_input
from fasttag.files.reading import FilePath
from fasttag.files.writing import remove_leftovers, text_output
from fasttag.formats.base import Request
from fasttag.helpers import ordered_map, thread_count
from fasttag.streaming.marks import Mark
from fasttag.streaming.shards import Shard, names_folder
from fasttag.streaming.totals import Totals

_SMALL_SHARD = 4 << 20  # too few blocks to keep the threads busy


class FileJob(Protocol):
    """A frozen dataclass that turns files into an output. It has `count_tokens` and `folders` too."""

    __dataclass_fields__: ClassVar[dict[str, Any]]

    @property
    def request(self) -> Request: ...

    @property
    def threads(self) -> int | None: ...

    def shards(self, paths: Sequence[str], output: str) -> list[Shard]: ...

    def files_for_one_output(self, path: str, output: str) -> list[str]: ...

    def written_to(self, output: str, paths: Sequence[str]) -> Iterator[bytes]: ...


def run_job(
    job: FileJob,
    paths: Sequence[str],
    output: str,
    settings: Callable[[], dict[str, Any]],
    totals: Totals,
) -> None:
    """`settings` gives all that bears on an output, as JSON values. A shard's failure goes to the totals."""
    for folder in filter(os.path.isdir, paths):
        note_links(folder)
    if names_folder(output, paths):
        _into_folder(job, paths, output, settings(), totals)
    else:
        _into_one(job, paths, output, totals)


def _write(
    job: FileJob,
    paths: Sequence[str],
    output: str,
    before_replacing: Callable[[], None] = lambda: None,
) -> None:
    with text_output(output, job.threads) as file:
        for part in job.written_to(output, paths):
            file.write(part)
            file.flush()
        before_replacing()


def _counting(job: FileJob, totals: Totals) -> FileJob:
    request = job.request._replace(progress=partial(totals.add, "bytes"))
    return replace(job, request=request, count_tokens=partial(totals.add, "tokens"))


def _into_one(job: FileJob, paths: Sequence[str], output: str, totals: Totals) -> None:
    folders = list(filter(os.path.isdir, paths))
    paths = [file for path in paths for file in job.files_for_one_output(path, output)]
    texts = [x for path in filter(os.path.isdir, paths) for x in files_in(path) if is_text_file(x)]
    files: list[FilePath] = [*texts, *(path for path in paths if not os.path.isdir(path))]
    for file in files:
        note_input(file)  # so that an output among them is refused before the work
    if all(map(os.path.isfile, files)):
        totals.expected_bytes = sum(map(os.path.getsize, files))
    job = _telling_once(job) if folders else job
    _write(replace(_counting(job, totals), folders=folders), paths, output)
    totals.add("files", len(files))


def _telling_once(job: FileJob) -> FileJob:
    """Shards that are read in the same way get one note."""
    if not (tell := job.request.tell):
        return job
    told: dict[str, str] = {}

    def tell_if_new(note: str) -> None:
        if told.setdefault(note.partition(": reading it as ")[2] or note, note) is note:
            tell(note)

    return replace(job, request=job.request._replace(tell=tell_if_new))


def _run_shard(job: FileJob, totals: Totals, mark: Mark) -> None:
    source, output = map(os.fspath, mark.shard)
    mark.shard.output.parent.mkdir(parents=True, exist_ok=True)
    try:
        mark.contents  # noqa: B018  it must describe the input that is read, not a later one
        _write(job, [source], output, mark.remove)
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


def _into_folder(
    job: FileJob, paths: Sequence[str], output: str, settings: dict[str, Any], totals: Totals
) -> None:
    marks = [Mark(shard, settings) for shard in job.shards(paths, output)]
    remove_leftovers(path for mark in marks for path in mark.paths())
    needed = [mark for mark in marks if not mark.is_up_to_date()]
    totals.expected_bytes = sum(mark.size for mark in needed)
    totals.add("up_to_date", len(marks) - len(needed))

    job = _telling_once(_counting(job, totals))
    small = [mark for mark in needed if mark.size < _SMALL_SHARD]
    on_one_thread = partial(_run_shard, replace(job, threads=1), totals)
    for _ in ordered_map(on_one_thread, small, thread_count(job.threads)):
        pass
    for mark in needed:
        if mark.size >= _SMALL_SHARD:
            _run_shard(job, totals, mark)
