"""Rebuilds the bundled models that are named, or all of them, and prints their test scores."""

import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path

import fasttag
from scripts.corpora import ROOT, corpus_file


def crf(path: Path, corpus: str, label: str | None, features: int) -> str:
    train, test = (fasttag.read(corpus_file(corpus, x), label=label) for x in ("train", "test"))
    whole = fasttag.CRF().fit(train)
    whole.pruned(features).save(path)
    pruned, unpruned = (fasttag.evaluate(each, test) for each in (fasttag.load(path), whole))
    return f"accuracy {pruned.accuracy:.2%} (unpruned: {unpruned.accuracy:.2%})"


RECIPES: dict[str, Callable[[Path], str]] = {
    "en-upos": partial(crf, corpus="ewt", label="upos", features=90_000),
}

if __name__ == "__main__":
    for name in sys.argv[1:] or RECIPES:
        target = ROOT / "fasttag" / "models" / f"{name}.ftag"
        print(f"{name}: {RECIPES[name](target)}, {target.stat().st_size / 1e6:.1f} MB")
