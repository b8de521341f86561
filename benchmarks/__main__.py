"""python -m benchmarks [SUITE...]: runs suites, and rewrites their tables and plots in docs/."""

import importlib
import platform
import re
import sys
import tempfile
from importlib.metadata import version
from pathlib import Path

from benchmarks.pages import as_markdown, write_block
from fasttag.helpers.simd import kernels
from scripts.corpora import ROOT

SUITES = [
    "overview",
    "drop_in",
    "hidden",
    "english",
    "english_full",
    "chinese",
    "hmm",
    "many_labels",
    "choosing",
    "crfpp",
    "entities",
    "brill",
    "language",
    "raw_text",
    "teaching",
    "redaction",
    "treebanks:ewt",
    "treebanks:pt-bosque",
    "treebanks:hu-szeged",
    "treebanks:ja-gsd",
    "languages",
    "one_call",
    "kernels",
    "corpus_jobs",
    "streaming",
    "robustness",
    "user_files",
    "arrow",
    "spark",
    "plots",
    "headlines",  # last, since it copies from the others
]


def machine(peers: list[str]) -> str:
    info = Path("/proc/cpuinfo")
    named = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    parts = [named[1] if named else platform.processor(), kernels().name]
    parts += [f"Python {platform.python_version()}", *(f"{x} {version(x)}" for x in peers)]
    return ", ".join(parts)


def run(name: str) -> None:
    """What follows a colon in the name is passed to the suite."""
    module, *arguments = name.split(":")
    suite = importlib.import_module(f"benchmarks.{module}")
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        for row in suite.rows(Path(folder), *arguments):
            rows.append(row)
            print(" | ".join(row), flush=True)
    if rows:
        where = "" if suite.PEERS is None else f"\nMeasured with: {machine(suite.PEERS)}.\n"
        write_block(
            ROOT / getattr(suite, "PAGE", "docs/benchmarks.md"), name, as_markdown(rows) + where
        )


if __name__ == "__main__":
    for chosen in sys.argv[1:] or SUITES:
        parts = [name for name in SUITES if name.startswith(f"{chosen}:")]
        for name in parts or [chosen]:
            run(name)
