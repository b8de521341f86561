"""The word vectors that the English models start from, with the most useful words first."""

import gzip
import os
from pathlib import Path

from fasttag.corpus import Strings
from fasttag.features.vectors import WordVectors
from scripts.corpora import WORK, corpus_file
from scripts.vector_files import write_vectors

_ALL_WORDS = 10_000_000
_KEPT_IN_PLACE = 1000  # the frequency list lacks punctuation and clitics


def ranked_file() -> Path:
    path = WORK / "vectors.bin"
    if not path.exists():
        if not (source := os.environ.get("FASTTAG_VECTORS")):
            raise SystemExit(
                "set FASTTAG_VECTORS to a file of English vectors: see docs/english.md"
            )
        WORK.mkdir(parents=True, exist_ok=True)
        write_ranked(source, path)
    return path


def write_ranked(source: str, path: Path) -> None:
    """The source's capitalised words repeat the vectors of their lower case, and are left out.

    Its order is that of a web forum, in which names are rare, so wordfreq's replaces it.
    """
    words, table = WordVectors.read(source, Strings(["the"]), _ALL_WORDS)
    rows = {word: row for row, word in enumerate(words) if word == word.lower()}
    with gzip.open(corpus_file("word-lists", "wordfreq-en"), "rt", encoding="utf-8") as file:
        common = [line.split("\t")[0] for line in file]
    ranked = dict.fromkeys([*list(rows)[:_KEPT_IN_PLACE], *common, *rows])
    kept = [word for word in ranked if word in rows and word.split() == [word]]
    write_vectors(path, kept, table[[rows[word] for word in kept]])
