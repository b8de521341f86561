"""fasttag.compat.sklearn.CRF against sklearn_crfsuite.CRF: the same features and the same optimiser."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import sklearn_crfsuite
from seqeval.metrics import f1_score

from benchmarks.measure import SLOW_RUNS, in_turns, limited, timed
from benchmarks.rows import Row, score_row, time_row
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

    def run(crf: Any) -> tuple[float, float, float]:
        tokens, labels = list(map(_dicts, train.words())), train.labels()
        unseen = list(map(_dicts, test.words()))
        _, fitting = timed(lambda: crf.fit(tokens, labels))
        crf.predict(tokens[:1])
        found, predicting = timed(lambda: crf.predict(unseen))
        return f1_score(test.labels(), found.tolist()), fitting, predicting

    sides = in_turns(
        lambda: limited(lambda: run(CRF(n_jobs=1, **OPTIONS))),
        lambda: limited(lambda: run(sklearn_crfsuite.CRF(**OPTIONS))),
        runs=SLOW_RUNS,
    )
    scores, fitting, predicting = zip(*(zip(*runs, strict=True) for runs in sides), strict=True)
    yield score_row("Entity F1", scores[0][0], scores[1][0], PEER)
    yield time_row("`fit`", *fitting, PEER)
    yield time_row("`predict`", *predicting, PEER)
