"""Folders of shards: their outputs, what a second run does, and compression."""

import bz2
import gzip
import json
import lzma
import os
import random
import subprocess
import sys
import time

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import fasttag
from fasttag.files import compression
from fasttag.helpers import threads
from fasttag.streaming import planning

LINES = b'{"id": 1, "text": "The old dog runs."}\n{"id": 2, "text": "A fish swims."}\n'
TABLE = pa.table({"id": [1, 2], "text": ["The old dog runs.", "A fish swims."]})
TOKENS = [["The", "old", "dog", "runs", "."], ["A", "fish", "swims", "."]]


def unzstd(data):
    return pa.input_stream(pa.py_buffer(data), "zstd").read()


def put(path, data):
    path.parent.mkdir(parents=True, exist_ok=True)
    pq.write_table(data, path) if isinstance(data, pa.Table) else path.write_bytes(data)


def files_in(folder):
    found = (x for x in folder.rglob("*") if x.is_file() and x.suffix != ".done")
    return {x.relative_to(folder).as_posix(): x.read_bytes() for x in found}


@pytest.fixture
def shards(tmp_path):
    put(tmp_path / "in/a.jsonl", LINES)
    put(tmp_path / "in/2026/05/b.jsonl.gz", gzip.compress(LINES))
    put(tmp_path / "in/2026/c.jsonl.zst", pa.compress(LINES, "zstd", asbytes=True))
    put(tmp_path / "in/d.csv", b"id,text\n1,The old dog runs.\n2,A fish swims.\n")
    put(tmp_path / "in/e.parquet", TABLE)
    return tmp_path / "in"


@pytest.fixture
def tag(shards, toy_model):
    def run(model=toy_model, fields=("tokens",)):
        totals = fasttag.tag_files(shards, shards.parent / "out", model, fields=fields)
        return totals["files"], totals["up_to_date"]

    return run


def test_each_shard_gets_an_output_of_its_own_name_and_format(shards, tag):
    assert tag() == (5, 0)
    found = files_in(shards.parent / "out")
    assert found.keys() == files_in(shards).keys()
    assert [json.loads(line)["tokens"] for line in found["a.jsonl"].splitlines()] == TOKENS
    assert gzip.decompress(found["2026/05/b.jsonl.gz"]) == found["a.jsonl"]
    assert unzstd(found["2026/c.jsonl.zst"]) == found["a.jsonl"]
    assert found["d.csv"].startswith(b"id,text,tokens\n1,The old dog runs.,")
    assert pq.read_table(shards.parent / "out/e.parquet")["tokens"].to_pylist() == TOKENS


def test_a_second_run_does_only_what_is_missing_or_has_changed(shards, tag, toy_model):
    assert [tag(), tag()] == [(5, 0), (0, 5)]
    (shards.parent / "out/d.csv").unlink()
    assert tag() == (1, 4)
    times = (shards / "a.jsonl").stat()
    put(shards / "a.jsonl", LINES.replace(b"dog", b"cat"))
    os.utime(shards / "a.jsonl", ns=(times.st_atime_ns, times.st_mtime_ns))
    assert tag() == (1, 4)
    (shards / "e.parquet").touch()
    assert tag() == (0, 5)
    assert tag(fields=["offsets"]) == (5, 0)
    assert tag("en-upos", ["offsets"]) == (5, 0)


def test_a_model_in_memory_is_the_same_one_after_it_has_been_used(tag, toy_model):
    model = fasttag.load(toy_model)
    assert [tag(model), tag(model), tag(fasttag.load(toy_model))] == [(5, 0), (0, 5), (0, 5)]


def test_a_damaged_shard_is_named_and_the_others_are_finished(shards, cli, toy_model):
    good = set(files_in(shards))
    put(shards / "0.jsonl.gz", gzip.compress(LINES * 100)[:-20])
    put(shards / "1.jsonl", LINES + b'{"id": 3, "te')
    put(shards / "2.parquet", b"PAR1 and no more")
    notes = cli("tag", "in", "-m", toy_model, "-o", "out/", status=1).stderr
    assert all(name in notes for name in ("0.jsonl.gz", "1.jsonl:3", "2.parquet"))
    assert notes.splitlines()[-1].startswith("fasttag: tagged 5 files")
    assert notes.endswith("3 failed\n")
    assert set(files_in(shards.parent / "out")) == good


def test_a_folder_that_spark_wrote_is_read(tmp_path, toy_model):
    put(tmp_path / "in/year=2025/part-0.snappy.parquet", TABLE)
    put(tmp_path / "in/year=2026/part-0.snappy.parquet", TABLE)
    put(tmp_path / "in/year=2026/.part-0.snappy.parquet.crc", b"crc")
    put(tmp_path / "in/_SUCCESS", b"")
    for output in ("out", "all.parquet"):
        fasttag.tag_files(tmp_path / "in", tmp_path / output, toy_model, fields=["tokens"])
        table = pq.read_table(tmp_path / output)
        assert table["tokens"].to_pylist() == TOKENS * 2
        assert list(map(str, table["year"].to_pylist())) == ["2025", "2025", "2026", "2026"]


def test_a_link_that_is_left_out_is_named(shards, tag):
    (shards / "again").symlink_to(".")
    with pytest.warns(UserWarning, match="left out 1 links.*again"):
        assert tag() == (5, 0)


def test_a_bundled_model_is_loaded_once(shards, monkeypatch):
    loads, load = [], planning.bundled_pipeline
    monkeypatch.setattr(
        planning, "bundled_pipeline", lambda *a, **k: loads.append(a) or load(*a, **k)
    )
    with pytest.warns(UserWarning, match="using the bundled English model"):
        fasttag.tag_files(shards, shards.parent / "out", fields=["upos"])
    assert loads == [("en",)]


@pytest.mark.skipif(sys.platform == "win32", reason="needs SIGKILL")
@pytest.mark.slow
def test_a_job_that_is_killed_and_run_again_gives_the_same_files(tmp_path, cli, toy_model):
    for k in range(40):
        put(tmp_path / f"in/{k % 3}/{k}.jsonl{['', '.gz', '.zst'][k % 3]}", LINES * (2000 + k))
    arguments = ["tag", "in", "-m", str(toy_model), "-o"]
    cli(*arguments, "clean/")
    rng, kills = random.Random(0), 0
    for _ in range(5):
        done = len(list(tmp_path.glob("killed/*/.*.done")))
        command = [sys.executable, "-m", "fasttag", *arguments, "killed/", "-q"]
        with subprocess.Popen(command, cwd=tmp_path) as job:
            while job.poll() is None and len(list(tmp_path.glob("killed/*/.*.done"))) == done:
                time.sleep(0.002)
            time.sleep(rng.uniform(0, 0.02))
            job.kill()
        kills += job.returncode < 0
    cli(*arguments, "killed/")
    assert kills
    assert files_in(tmp_path / "killed") == files_in(tmp_path / "clean")


@pytest.mark.parametrize(
    ("suffix", "decompress"),
    [("gz", gzip.decompress), ("zst", unzstd), ("bz2", bz2.decompress), ("xz", lzma.decompress)],
)
@pytest.mark.parametrize("count", [1, 3])
def test_compressed_output_is_the_plain_output(
    tmp_path, toy_model, monkeypatch, suffix, decompress, count
):
    monkeypatch.setattr(compression, "_PIECE_BYTES", 1000)
    put(tmp_path / "in.jsonl", LINES * 200)
    for name in ("out.jsonl", f"out.jsonl.{suffix}"):
        fasttag.tag_files(tmp_path / "in.jsonl", tmp_path / name, toy_model, threads=count)
    found = files_in(tmp_path)
    assert decompress(found[f"out.jsonl.{suffix}"]) == found["out.jsonl"]


@pytest.mark.parametrize(
    ("files", "cores"),
    [
        ({"cpu.max": "150000 100000"}, 2),
        ({"cpu.max": "max 100000"}, 1024),
        ({"cpu.max": "max 100000", "pod/cpu.max": "50000 100000", "pod/job/cpu.max": "max 1"}, 1),
        ({"cpu/cpu.cfs_quota_us": "300000", "cpu/cpu.cfs_period_us": "100000"}, 3),
        ({"cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "100000"}, 1024),
    ],
)
def test_the_default_threads_respect_a_quota(tmp_path, files, cores):
    put(tmp_path / "proc/self/cgroup", b"0::/pod/job\n")
    for name, text in files.items():
        put(tmp_path / "sys/fs/cgroup" / name, f"{text}\n".encode())
    assert threads._cpu_quota(tmp_path) == cores
