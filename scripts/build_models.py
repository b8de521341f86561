"""Rebuilds the bundled models that are named, or all of them, and prints their test scores."""

import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path

import fasttag
from scripts import chinese
from scripts.corpora import ROOT, corpus_file


def crf(path: Path, corpus: str, features: int) -> str:
    train, test = (fasttag.read(corpus_file(corpus, x)) for x in ("train", "test"))
    whole = fasttag.CRF().fit(train)
    whole.pruned(features).save(path)
    pruned, unpruned = (fasttag.evaluate(each, test) for each in (fasttag.load(path), whole))
    metric = "accuracy" if pruned.f1 is None else "f1"
    return f"{metric} {getattr(pruned, metric):.2%} (unpruned: {getattr(unpruned, metric):.2%})"


def english(path: Path, task: str) -> str:
    from scripts.english.build import build  # only these models need PyTorch

    return build(path, task)


RECIPES: dict[str, Callable[[Path], str]] = {
    "en-upos": partial(english, task="upos"),
    "en-xpos": partial(english, task="xpos"),
    "en-ner": partial(english, task="ner"),
    "zh-seg": chinese.build_segmenter,
    "zh-pos": partial(crf, corpus="pd98", features=320_000),
    "zh-pinyin": chinese.build_pinyin,
    "zh-encoding": chinese.build_encoding,
}

if __name__ == "__main__":
    for name in sys.argv[1:] or RECIPES:
        target = ROOT / "fasttag" / "models" / f"{name}.ftag"
        print(f"{name}: {RECIPES[name](target)}, {target.stat().st_size / 1e6:.1f} MB", flush=True)
