"""python -m benchmarks [SUITE...]: runs suites, and rewrites their tables and plots in docs/."""

import importlib
import platform
import re
import sys
import tempfile
from importlib.metadata import version
from pathlib import Path

from fasttag.helpers.simd import kernels
from scripts.corpora import ROOT

SUITES = [
    "crf",
    "xpos",
    "hidden",
    "english",
    "chinese",
    "hmm",
    "other_taggers",
    "many_labels",
    "choosing",
    "crfpp",
    "drop_in",
    "entities",
    "brill",
    "language",
    "raw_text",
    "treebanks",
    "one_call",
    "kernels",
    "streaming",
    "robustness",
    "user_files",
    "arrow",
    "spark",
    "plots",
]


def machine(peers: list[str]) -> str:
    info = Path("/proc/cpuinfo")
    named = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    parts = [named[1] if named else platform.processor(), kernels().name]
    parts += [f"Python {platform.python_version()}", *(f"{x} {version(x)}" for x in peers)]
    return ", ".join(parts)


def run(name: str) -> None:
    suite = importlib.import_module(f"benchmarks.{name}")
    headings = getattr(suite, "HEADINGS", ["What", "fasttag", "Beside", "Ratio"])
    path = ROOT / "docs" / getattr(suite, "PAGE", "benchmarks.md")
    lines = [f"| {' | '.join(headings)} |", "|---" * len(headings) + "|"]
    with tempfile.TemporaryDirectory() as folder:
        for row in suite.rows(Path(folder)):
            lines.append(f"| {' | '.join(row)} |")
            print(lines[-1], flush=True)
    table = "\n".join([*lines, "", f"{machine(suite.PEERS)}."])
    page = path.read_text(encoding="utf-8")
    marked = re.compile(f"(<!-- {name} -->\n).*?(<!-- end -->)", re.DOTALL)
    path.write_text(marked.sub(lambda m: f"{m[1]}{table}\n{m[2]}", page), encoding="utf-8")


if __name__ == "__main__":
    for chosen in sys.argv[1:] or SUITES:
        run(chosen)
