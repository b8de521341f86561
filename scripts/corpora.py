"""Where the public corpora are. docs/benchmarks.md lists them."""

import os
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
CORPORA = Path(os.environ.get("FASTTAG_CORPORA", ROOT.parent / "shared" / "corpora"))


def corpus_file(name: str, part: str) -> Path:
    """Such as ("ewt", "train")."""
    found = sorted(CORPORA.glob(f"{name}/{part}.*gz"))
    if not found:
        raise SystemExit(f"{CORPORA / name} has no {part} file. Set FASTTAG_CORPORA.")
    return found[0]
