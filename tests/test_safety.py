"""Signals, full disks and limits: a quick, clear stop, with nothing lost."""

import os
import resource
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import pytest

import fasttag
from fasttag import Corpus, LimitError
from fasttag._kernels import Cancellation
from fasttag.formats.base import Request
from fasttag.helpers import limits, memory, threads
from fasttag.pipeline.training import trained_parts
from fasttag.reading import file as corpus_file
from fasttag.reading.treebanks import read_treebank
from tests.support.data import as_columns, toy_corpus, toy_sentences
from tests.support.treebanks import toy_treebank

FASTTAG = [sys.executable, "-m", "fasttag"]
# Left alone, each would run for minutes.
LONG_CALLS = {
    "viterbi": "lattice.viterbi(np.zeros((40_000, 3000), 'f'), np.zeros((3000, 3000)))",
    "two threads": "lattice.forward_backward(np.zeros((40_000, 3000), 'f'), np.zeros((3000, 3000)), "
    "lengths=[2100, 37_900], threads=2)",
    "viterbi2": "lattice.viterbi2(np.zeros((40_000, 300), 'f'), np.zeros((300,) * 3, 'f'), lengths=[100] * 400)",
    "worker threads": "memm.tag_many([['new'] * 50] * 6000, threads=2)",
}
PRELUDE = """
import fasttag, numpy as np
from fasttag import lattice
labels = [[str(k * j % 200) for k in range(200)] for j in range(3)]
memm = fasttag.MEMM(beam=0, epochs=1).fit(fasttag.Corpus.from_sentences([["a"] * 200] * 3, labels))
print(flush=True)
"""


@pytest.mark.parametrize("name", LONG_CALLS)
@pytest.mark.slow
def test_ctrl_c_stops_a_long_call(name):
    command = [sys.executable, "-c", PRELUDE + LONG_CALLS[name]]
    with subprocess.Popen(
        command,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        try:
            process.stdout.readline()
            time.sleep(2)
            process.send_signal(signal.SIGINT)
            assert b"KeyboardInterrupt" in process.communicate(timeout=20)[1]
        finally:
            process.kill()


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_a_signal_leaves_the_old_output(file, tmp_path, toy_model, number):
    old = file("kept", "old")
    command = [*FASTTAG, "tag", "-m", toy_model, "-j1", "-qo", old]
    with subprocess.Popen(
        command,
        stdin=subprocess.PIPE,
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        process.stdin.write(b"the dog runs .\n" * 400_000)
        process.stdin.flush()
        process.send_signal(number)
        assert process.communicate()[1].strip() == b""
    assert old.read_text() == "kept"
    assert number == signal.SIGKILL or os.listdir(tmp_path) == ["old"]


@pytest.mark.parametrize("command", ["train", "tag"])
def test_a_full_disk_leaves_the_old_output(file, tmp_path, command):
    file(as_columns(*toy_sentences(2000)))
    old = file("kept", "old")
    done = subprocess.run(
        [*FASTTAG, command, "corpus.txt", "-qo", "old"],
        cwd=tmp_path,
        capture_output=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000)),
    )
    assert (done.returncode, done.stderr) == (1, b"fasttag: old: File too large\n")
    assert (old.read_text(), sorted(os.listdir(tmp_path))) == ("kept", ["corpus.txt", "old"])


def capped():
    resource.setrlimit(resource.RLIMIT_AS, (2 << 30, 2 << 30))
    resource.setrlimit(resource.RLIMIT_CPU, (30, 30))


@pytest.mark.parametrize(
    ("make", "arguments", "message"),
    [
        (
            lambda: b"a" * (limits.LINE_BYTES + (2 << 20)),
            ["tag", "big"],
            "big:1: the line has more than",
        ),
        (
            lambda: b"a\tX\n" * (limits.SENTENCE_BYTES // 4 + (1 << 20)),
            ["stats", "big"],
            "big:1: the sentence has more than",
        ),
        (
            lambda: b"a " * (limits.SENTENCE_TOKENS + 1),
            ["tag", "big"],
            "sentence has more than 10,000,000 tokens",
        ),
        (
            lambda: b"".join(b"a\t%d\n" % k for k in range(10_001)),
            ["train", "big", "-om"],
            "more than 10,000 labels",
        ),
        (
            lambda: b"U%x[0,0]\n" * 20_000,
            ["train", "small", "-om", "--template", "big"],
            "template has more than",
        ),
        (None, ["info", "big"], "big: the file has more than"),
    ],
)
@pytest.mark.slow
def test_past_a_limit_comes_a_refusal(file, tmp_path, make, arguments, message):
    path, _ = file(make() if make else b"", "big"), file("a X\n", "small")
    if not make:
        os.truncate(path, limits.MODEL_BYTES + 1)
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    done = subprocess.run(
        [*FASTTAG, *arguments],
        cwd=tmp_path,
        capture_output=True,
        text=True,
        preexec_fn=capped,
        env=environment,
    )
    path.unlink()
    assert done.returncode == 1
    assert message in done.stderr.splitlines()[-1]


def test_a_million_tokens_need_no_sentence_break(toy_model):
    assert len(fasttag.load(toy_model).tag(["the", "dog"] * 500_000)) == 1_000_000
    assert "".join(fasttag.load("zh-seg").cut("哈" * 1_000_000)) == "哈" * 1_000_000


def test_raw_text_with_no_full_stop_is_still_read_in_blocks(file, monkeypatch):
    monkeypatch.setattr(corpus_file, "BLOCK_BYTES", 100)
    monkeypatch.setattr(corpus_file.limits, "DOCUMENT_BYTES", 0)
    monkeypatch.setattr(corpus_file, "_LONGEST_RAW_SENTENCE", 300)
    assert len(list(fasttag.read_batches(file("and so on\n" * 500), format="text"))) > 5


def test_pair_features_of_many_labels_are_refused_by_their_line(monkeypatch):
    monkeypatch.setattr(memory, "memory_limit", lambda: 1 << 30)
    corpus = Corpus.from_sentences(
        [list(map(str, range(20_000)))], [[str(k % 200) for k in range(20_000)]]
    )
    with pytest.raises(LimitError, match="template line 2"):
        fasttag.CRF(template="U%x[0,0]\nB1:%x[0,0]").fit(corpus)


SHARED = []


def tag_shared(words):
    return SHARED[0].tag_many(words * 500, threads=2)[: len(words)]


@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_a_used_tagger_works_after_fork():
    words = toy_sentences(100, seed=1)[0]
    SHARED[:] = [fasttag.CRF().fit(toy_corpus())]
    expected = tag_shared(words)
    with ProcessPoolExecutor(1, get_context("fork")) as pool:
        assert pool.submit(tag_shared, words).result() == expected


def test_ctrl_c_stops_every_part_of_a_pipeline_in_training(file, monkeypatch, request):
    """Each part's thread gives up at its next check, and does not finish its epochs."""
    treebank, epochs = read_treebank(file(toy_treebank(60), "toy.conllu"), Request()), []
    interrupted = threading.Event()

    def listener(progress):
        if not epochs:
            signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)
        epochs.append(progress.epoch)
        interrupted.wait()

    class Noticed(Cancellation):
        def cancel(self):
            super().cancel()
            interrupted.set()

    monkeypatch.setattr(threads, "Cancellation", Noticed)
    usual = signal.signal(signal.SIGINT, signal.default_int_handler)
    request.addfinalizer(lambda: signal.signal(signal.SIGINT, usual))
    with pytest.raises(KeyboardInterrupt):
        trained_parts(treebank, 2, lambda part: listener)
    assert 1 <= len(epochs) <= 4
