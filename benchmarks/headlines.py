"""The README's tables and picture, copied from the manual's. It measures nothing."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from benchmarks.pages import read_rows
from benchmarks.picture import draw_speed_and_accuracy
from benchmarks.rows import Headings
from benchmarks.systems import SYSTEMS
from scripts.corpora import ROOT

PAGE = "README.md"
PEERS = None


def _table(page: str, suite: str) -> dict[str, list[str]]:
    return read_rows(ROOT / "docs" / f"{page}.md", suite)


def _scores(row: list[str]) -> str:
    return f"{row[0]} against {row[1].split()[-1]}"


def _same_work() -> Iterator[Sequence[str]]:
    yield Headings(["The same features and optimiser", "Peer", "Score", "Training", "Tagging"])
    table = _table("benchmarks", "drop_in")
    yield [
        "Spanish entities",
        "sklearn-crfsuite",
        _scores(table["Entity F1"]),
        table["`fit`"][2],
        table["`predict`"][2],
    ]
    table = _table("benchmarks", "crfpp")
    training = f"{table['One iteration of `crf-learn`'][2]} an iteration"
    tagging = table["`crf-test` on CRF++'s model, tokens"][2]
    yield ["English chunks", "CRF++", _scores(table["Chunk F1"]), training, tagging]


def _usual_set_ups() -> Iterator[Sequence[str]]:
    yield Headings(["Each tool's usual set-up", "Peer", "Score", "Training", "Tagging"])
    table = _table("benchmarks", "overview")
    for task, ours, peer in [
        ("English parts of speech, CRF", "fasttag CRF", "python-crfsuite"),
        ("The same with a hidden layer", "fasttag hidden layer", "python-crfsuite"),
        ("The same with the bundled model", "fasttag en-upos", "spaCy small"),
    ]:
        yield [
            task,
            peer,
            f"{table[ours][0]} against {table[peer][0]}",
            *table[f"{ours} against {peer}"][:2],
        ]
    table = _table("english", "english")
    tagging = table["Tags and entities from raw text, characters"][2]
    yield [
        "English entities, bundled model",
        "spaCy small",
        _scores(table["Entities, EWT"]),
        "",
        tagging,
    ]
    table = _table("treebanks", "treebanks:hu-szeged")
    tagging = table["hu-szeged: raw text to CoNLL-U, words"][2]
    yield [
        "Hungarian from raw text (UPOS F1)",
        "UDPipe 1",
        _scores(table["hu-szeged: UPOS F1"]),
        "",
        tagging,
    ]
    table = _table("chinese", "chinese")
    tagging = (
        f"{table['`zh-seg`, `cut_many`, characters'][2]}; {table['The same against rjieba'][2]}"
    )
    yield [
        "Chinese words, bundled model",
        "jieba; rjieba",
        table["`zh-seg`, F1 on PKU 2005"][0],
        "",
        tagging,
    ]


def _whole_jobs() -> Iterator[Sequence[str]]:
    yield Headings(
        [
            "English JSON Lines, from file to file",
            "On 300 MB",
            "On 4 MB",
            "Against spaCy small, on 4 MB",
        ]
    )
    table = _table("benchmarks", "corpus_jobs")
    for job in ("Tags and entities", "Entities alone"):
        small, large = table[f"{job}, 4 MB"], table[f"{job}, 300 MB on two threads"]
        speeds = [large[1].removeprefix("one thread "), small[0]]
        yield [job, *(speed.partition(" (")[0] for speed in speeds), small[2]]


def _draw() -> None:
    table = _table("benchmarks", "overview")
    points = {}
    for name in SYSTEMS:
        accuracy, _, _, speed, *_ = table[name]
        number, unit, *_ = speed.split()
        points[name] = float(number) * {"k/s": 1e3, "M/s": 1e6}[unit], float(accuracy)
    draw_speed_and_accuracy(points, ROOT / "docs/plots/overview.svg")


def rows(folder: Path) -> Iterator[Sequence[str]]:
    _draw()
    yield from _same_work()
    yield from _usual_set_ups()
    yield from _whole_jobs()
