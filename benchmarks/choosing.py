"""Every tagger, with default options, on the same corpora."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

import fasttag
from benchmarks.measure import timed
from benchmarks.tagging import fresh_words, read, tag_many
from fasttag.taggers import TAGGERS

PEERS: list[str] = []
PAGE = "choosing.md"
HEADINGS = ["Corpus", "`-a`", "Accuracy", "Training, s", "Tokens/s", "MB"]
_KINDS = TAGGERS | {"crf --order 2": (fasttag.CRF, {"order": 2})}
_CORPORA = {
    "EWT UPOS (17 labels)": ("ewt", "upos"),
    "EWT XPOS (49)": ("ewt", "xpos"),
    "Hungarian (444)": ("hu-szeged", "upos+feats"),
}


def rows(folder: Path) -> Iterator[list[str]]:
    model = folder / "model"
    for title, (name, label) in _CORPORA.items():
        train, dev, test = (read(name, part, label) for part in ("train", "dev", "test"))
        for k, (algorithm, (kind, options)) in enumerate(sorted(_KINDS.items())):
            tagger, training = timed(partial(kind(**options).fit, train, threads=1))
            tagger.save(model)
            rate = (dev + test).token_count / tag_many(model, fresh_words(dev + test))[1]
            yield [
                "" if k else title,
                f"`{algorithm}`",
                f"{100 * fasttag.evaluate(tagger, test).accuracy:.2f}",
                f"{training:.1f}",
                f"{float(f'{rate:.2g}'):,.0f}",
                f"{model.stat().st_size / 1e6:.1f}",
            ]
