"""Reading what users bring: single sentences, a model of characters, and a large table."""

import csv
import gzip
import re
import warnings
from collections.abc import Iterator
from itertools import cycle
from pathlib import Path

import fasttag
from benchmarks.measure import FASTTAG, SLOW_RUNS, command, megabytes_in, seconds_in, usages_of
from benchmarks.rows import Row, growth_row, time_row
from fasttag.formats.base import Request
from fasttag.streaming.tagging import FileTagger
from scripts.corpora import CORPORA

PEERS: list[str] = []


def _text(name: str) -> str:
    return gzip.decompress((CORPORA / name).read_bytes()).decode()


def _alone(what: str, lines: list[str], model: str, folder: Path) -> Row:
    pipeline = fasttag.load(model)
    path = folder / "line"
    differing = silent = 0
    for line in lines:
        path.write_text(line + "\n", encoding="utf-8")
        notes: list[str] = []
        requests = [Request(tell=notes.append), Request(format="text")]
        taggers = (FileTagger(model=pipeline, request=x, threads=1) for x in requests)
        guessed, as_text = (b"".join(tagger.output([path])) for tagger in taggers)
        differing += guessed != as_text
        silent += guessed != as_text and not notes
    return Row(
        f"{what}, each alone: differ from `--format text`",
        f"{differing} of {len(lines):,}; {silent} without a note",
    )


def _by_character(corpus: fasttag.Corpus) -> fasttag.Corpus:
    labels = [
        [
            x if k == 0 else x.replace("B-", "I-")
            for word, x in zip(*pair, strict=True)
            for k in range(len(word))
        ]
        for pair in zip(corpus.words(), corpus.labels(), strict=True)
    ]
    return fasttag.Corpus.from_sentences([list("".join(x)) for x in corpus.words()], labels)


def _characters() -> Row:
    train, test = (
        _by_character(fasttag.read(CORPORA / f"zh-gsd/{x}.tsv.gz")) for x in ("train", "test")
    )
    tagger = fasttag.CRF().fit(train)
    pipeline = fasttag.Pipeline(entities=tagger)
    in_rows = in_both = 0
    for characters in test.words():
        expected = {(x.type, x.start, x.end) for x in tagger.entities(characters)}
        found = {(x.type, x.start, x.end) for x in pipeline("".join(characters)).entities}
        in_rows += len(expected)
        in_both += len(expected & found)
    return Row(
        "zh-gsd, a character a row: the same entities in raw text",
        f"{in_both / in_rows:.1%} of {in_rows:,}",
    )


def _write(texts: list[str], megabytes: int, table: Path, plain: Path | None) -> None:
    with (
        open(table, "w", encoding="utf-8", newline="") as cells,
        open(plain or "/dev/null", "w", encoding="utf-8") as lines,
    ):
        writer = csv.writer(cells)
        writer.writerow(["id", "stars", "review"])
        size = 0
        for number, text in enumerate(cycle(texts)):
            writer.writerow([number, number % 5, text])
            lines.write(text + "\n\n")
            if (size := size + len(text.encode())) > megabytes * 1e6:
                break


def _table(what: str, texts: list[str], folder: Path, large: bool) -> Iterator[Row]:
    table, plain = folder / "texts.csv", folder / "texts.txt"
    _write(texts, 100, table, plain)
    usages = usages_of(*([*FASTTAG, "tag", "-q", path] for path in (table, plain)), runs=SLOW_RUNS)
    yield time_row(
        f"Tagging 100 MB of {what} in a CSV column", *map(seconds_in, usages), "a plain file"
    )
    if large:
        _write(texts, 1000, table, None)
        peak = command(*FASTTAG, "tag", "-q", table).megabytes
        yield growth_row(
            "Peak memory for 1 GB of them", [peak], megabytes_in(usages[0]), "100 MB:", "MB"
        )


def rows(folder: Path) -> Iterator[Row]:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        sentences = re.findall("(?m)^# text = (.*)", _text("ewt/test.conllu.gz"))
        yield _alone("EWT's test sentences", sentences, "en", folder)
        lines = list(filter(None, _text("pku2005/test.raw.txt.gz").splitlines()))
        yield _alone("pku2005's raw lines", lines, "zh", folder)
    yield _characters()
    paragraphs = list(filter(str.strip, _text("en-text/wikipedia-long.txt.gz").split("\n")))
    short = [
        sentence for text in paragraphs for sentence in re.split(r"(?<=[a-z]\.) (?=[A-Z])", text)
    ]
    yield from _table("sentences", short, folder, large=False)
    yield from _table("paragraphs", paragraphs, folder, large=True)
