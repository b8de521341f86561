"""Segments files, line by line."""

from collections.abc import Iterable, Iterator
from itertools import chain, groupby

from fasttag.files.reading import FilePath, is_keyboard, line_batches
from fasttag.helpers import ordered_map, thread_count
from fasttag.segmenting.segmenter import LONG_TEXT, Segmenter, cut_in_windows


def segmented(
    segmenter: Segmenter, path: FilePath, search: bool, encoding: str | None, threads: int | None
) -> Iterator[bytes]:
    def long_line(line: str) -> bytes:
        windows = filter(None, cut_in_windows(segmenter, line, search))
        return b" ".join(" ".join(words).encode() for words in windows) + b"\n"

    def work(lines: list[str]) -> bytes:
        groups = groupby(lines, lambda line: len(line) > LONG_TEXT)
        parts = (map(long_line, own) if is_long else [short_lines(own)] for is_long, own in groups)
        return b"".join(chain.from_iterable(parts))

    def short_lines(lines: Iterable[str]) -> bytes:
        rows = segmenter.cut_many(lines, threads=1, search=search)
        return "\n".join([*map(" ".join, rows), ""]).encode()

    workers = 1 if is_keyboard(path) else thread_count(threads)
    return ordered_map(work, line_batches(path, encoding, chinese=True), workers)
