"""Rebuilds the bundled models that are named, or all of them, and prints their test scores."""

import sys
from collections.abc import Callable
from functools import partial
from importlib import import_module
from pathlib import Path

import fasttag
from scripts.corpora import ROOT, corpus_file


def crf(path: Path, corpus: str, features: int) -> str:
    train, test = (fasttag.read(corpus_file(corpus, x)) for x in ("train", "test"))
    whole = fasttag.CRF().fit(train)
    whole.pruned(features).save(path)
    pruned, unpruned = (fasttag.evaluate(each, test) for each in (fasttag.load(path), whole))
    metric = "accuracy" if pruned.f1 is None else "f1"
    return f"{metric} {getattr(pruned, metric):.2%} (unpruned: {getattr(unpruned, metric):.2%})"


def later(module: str, function: str = "build", **options: str) -> Callable[[Path], str]:
    """Imported only when it is called, as most models need PyTorch and some do not."""
    return lambda path: getattr(import_module(f"scripts.{module}"), function)(path, **options)


# A model may need those above it.
RECIPES: dict[str, Callable[[Path], str]] = {
    "en-upos": later("english.build", task="upos"),
    "en-xpos": later("english.build", task="xpos"),
    "en-ner": later("english.entities", "build_three_types"),
    "en-ner18": later("english.entities", "build_eighteen_types"),
    "en-chunks": later("english.chunks"),
    "en-morphology": later("english.morphology"),
    "zh-seg": later("chinese.segmenters", "build_pku"),
    "zh-pos": partial(crf, corpus="pd98", features=320_000),
    "zh-open-seg": later("chinese.segmenters", "build_open"),
    "zh-upos": later("chinese.upos"),
    "zh-ner": later("chinese.entities"),
    "zh-pinyin": later("chinese.pinyin"),
    "zh-encoding": later("chinese.encoding"),
}

if __name__ == "__main__":
    for name in sys.argv[1:] or RECIPES:
        target = ROOT / "fasttag" / "models" / f"{name}.ftag"
        print(f"{name}: {RECIPES[name](target)}, {target.stat().st_size / 1e6:.1f} MB", flush=True)
