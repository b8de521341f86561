"""Every tagger, with default options, on the same corpora."""

from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path

import fasttag
from benchmarks.measure import SLOW_RUNS, fresh_times_of
from benchmarks.rows import Headings, percent, rate, spread
from benchmarks.tagging import read, tag_many
from fasttag.taggers import TAGGERS

PEERS: list[str] = []
PAGE = "docs/choosing.md"
_KINDS = TAGGERS | {"crf --order 2": (fasttag.CRF, {"order": 2})}
_CORPORA = {
    "EWT XPOS, 49 labels": ("ewt", "xpos"),
    "Hungarian, 444 labels": ("hu-szeged", "upos+feats"),
}


def _train(algorithm: str, corpus: fasttag.Corpus, model: Path) -> None:
    kind, options = _KINDS[algorithm]
    kind(**options).fit(corpus, threads=1).save(model)


def rows(folder: Path) -> Iterator[Sequence[str]]:
    models = {algorithm: folder / algorithm for algorithm in sorted(_KINDS)}
    for title, (name, label) in _CORPORA.items():
        train, dev = (read(name, part, label) for part in ("train", "dev"))
        trainings = [
            partial(partial, _train, algorithm, train, x) for algorithm, x in models.items()
        ]
        training = fresh_times_of(*trainings, runs=SLOW_RUNS)
        tagging = fresh_times_of(*(tag_many(model, dev.words()) for model in models.values()))
        yield Headings([title, "Accuracy", "Training", "Tokens", "Model"])
        for k, (algorithm, model) in enumerate(models.items()):
            yield [
                f"`{algorithm}`",
                percent(fasttag.evaluate(fasttag.load(model), dev).accuracy),
                spread(training[k], "s"),
                rate(dev.token_count, tagging[k]),
                f"{model.stat().st_size / 1e6:.1f} MB",
            ]
