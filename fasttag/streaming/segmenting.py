"""Segments files, line by line."""

from collections.abc import Iterator

from fasttag.files.reading import FilePath, is_keyboard, line_batches
from fasttag.helpers import ordered_map, thread_count
from fasttag.text import Segmenter


def segmented(
    segmenter: Segmenter, path: FilePath, search: bool, encoding: str | None, threads: int | None
) -> Iterator[bytes]:
    def work(lines: list[str]) -> bytes:
        rows = segmenter.cut_many(lines, threads=1, search=search)
        return "\n".join([*map(" ".join, rows), ""]).encode()

    workers = 1 if is_keyboard(path) else thread_count(threads)
    return ordered_map(work, line_batches(path, encoding, chinese=True), workers)
