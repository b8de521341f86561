"""fasttag.compat.sklearn.CRF beside sklearn_crfsuite.CRF."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import sklearn_crfsuite
from seqeval.metrics import f1_score

from benchmarks.measure import Row, limited, score_row, time_row, timed
from benchmarks.tagging import read
from fasttag.compat.sklearn import CRF

PEERS = [PEER := "sklearn-crfsuite"]
OPTIONS = {"c1": 0.1, "c2": 0.1, "max_iterations": 100, "all_possible_transitions": True}


def _dicts(words: list[str]) -> list[dict[str, Any]]:
    tokens = []
    for t, word in enumerate(words):
        token = {"bias": 1.0, "end2": word[-2:], "end3": word[-3:], "digits": word.isdigit()}
        for offset in (-1, 0, 1):
            if not 0 <= t + offset < len(words):
                token[f"{offset}:outside"] = True
                continue
            near = words[t + offset]
            token[f"{offset}:lower"] = near.lower()
            token[f"{offset}:title"], token[f"{offset}:upper"] = near.istitle(), near.isupper()
        tokens.append(token)
    return tokens


def rows(folder: Path) -> Iterator[Row]:
    train, test = read("conll2002-es", "train"), read("conll2002-es", "test")
    tokens, unseen, labels = (
        [*map(_dicts, train.words())],
        [*map(_dicts, test.words())],
        train.labels(),
    )

    def run(crf: Any) -> tuple[float, float, float]:
        _, fitting = timed(lambda: crf.fit(tokens, labels))
        found, predicting = timed(lambda: crf.predict(unseen), repeat=5)
        return f1_score(test.labels(), found.tolist()), fitting, predicting

    ours = limited(lambda: run(CRF(n_jobs=1, **OPTIONS)))
    theirs = limited(lambda: run(sklearn_crfsuite.CRF(**OPTIONS)))
    yield score_row("Entity F1", ours[0], theirs[0], PEER)
    yield time_row("`fit`", ours[1], theirs[1], PEER)
    yield time_row("`predict`", ours[2], theirs[2], PEER)
