"""Where the public corpora and spaCy's models are. docs/benchmarks.md lists them."""

import os
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
WORK = ROOT / "build" / "models"  # where the stages of a model's build keep their results
CORPORA = Path(os.environ.get("FASTTAG_CORPORA", ROOT.parent / "shared" / "corpora"))


def corpus_file(name: str, part: str) -> Path:
    """Such as ("ewt", "train")."""
    found = sorted(CORPORA.glob(f"{name}/{part}.*gz"))
    if not found:
        raise SystemExit(f"{CORPORA / name} has no {part} file. Set FASTTAG_CORPORA.")
    return found[0]


def spacy_model(size: str = "sm", family: str = "en_core_web") -> str:
    """A model's installed package, or its folder in FASTTAG_SPACY_MODELS."""
    return os.path.join(os.environ.get("FASTTAG_SPACY_MODELS", ""), f"{family}_{size}")
