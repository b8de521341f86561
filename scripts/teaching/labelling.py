"""Has a teacher label text, a shard at a time, in one process for each core."""

import multiprocessing
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import torch

from fasttag.helpers import thread_count
from scripts.teaching import teacher
from scripts.teaching.course import Course
from scripts.teaching.quantised import quantise
from scripts.teaching.sentences import write_shard

_SAMPLE_SENTENCES = 200
_SENTENCES_PER_SHARD = 5000
_quick_teachers: dict[Path, teacher.Teacher] = {}


def quick_teacher(course: Course, path: Path) -> teacher.Teacher:
    if path not in _quick_teachers:
        torch.set_num_threads(1)
        loaded = teacher.load(course, path)
        typical = course.typical()
        quantise(loaded, [x.words for x in typical[:: len(typical) // _SAMPLE_SENTENCES]])
        _quick_teachers[path] = loaded
    return _quick_teachers[path]


def _label_shard(
    course: Course, teacher_path: Path, path: Path, sentences: list[list[str]]
) -> None:
    write_shard(path, quick_teacher(course, teacher_path).label(sentences))
    print(f"labelled {path.name}", flush=True)


def label_text(
    course: Course, teacher_path: Path, sentences: list[list[str]], folder: Path
) -> list[Path]:
    """The shards. Those that exist already are kept."""
    folder.mkdir(exist_ok=True)
    size = _SENTENCES_PER_SHARD
    shards = {
        folder / f"{first // size:03}.tsv": sentences[first : first + size]
        for first in range(0, len(sentences), size)
    }
    print(f"{sum(map(len, sentences)):,} tokens in {len(shards)} shards", flush=True)
    missing = {path: shard for path, shard in shards.items() if not path.exists()}
    # PyTorch's threads do not survive a fork.
    with ProcessPoolExecutor(thread_count(None), multiprocessing.get_context("spawn")) as pool:
        list(pool.map(partial(_label_shard, course, teacher_path), missing, missing.values()))
    return list(shards)
