"""Has the teacher label the text, a shard at a time, in one process for each core."""

import multiprocessing
from concurrent.futures import ProcessPoolExecutor
from functools import cache, partial
from pathlib import Path

import torch

from fasttag.helpers import thread_count
from scripts.english import gold, teacher, text
from scripts.english.quantised import quantise

_SAMPLE_SENTENCES = 200


@cache
def quick_teacher(path: Path) -> teacher.Teacher:
    torch.set_num_threads(1)
    loaded = teacher.load(path)
    treebank = gold.ewt("train") + gold.gum("train")
    quantise(loaded, [x.words for x in treebank[:: len(treebank) // _SAMPLE_SENTENCES]])
    return loaded


def _label_shard(teacher_path: Path, path: Path, sentences: list[list[str]]) -> None:
    text.write_shard(path, quick_teacher(teacher_path).label(sentences))
    print(f"labelled {path.name}", flush=True)


def label_text(teacher_path: Path, folder: Path) -> list[Path]:
    """The shards. Those that exist already are kept."""
    folder.mkdir(exist_ok=True)
    sentences, size = text.sentences(), text.SENTENCES_PER_SHARD
    shards = {
        folder / f"{first // size:03}.tsv": sentences[first : first + size]
        for first in range(0, len(sentences), size)
    }
    print(f"{sum(map(len, sentences)):,} tokens in {len(shards)} shards", flush=True)
    missing = {path: shard for path, shard in shards.items() if not path.exists()}
    # PyTorch's threads do not survive a fork.
    with ProcessPoolExecutor(thread_count(None), multiprocessing.get_context("spawn")) as pool:
        list(pool.map(partial(_label_shard, teacher_path), missing, missing.values()))
    return list(shards)
