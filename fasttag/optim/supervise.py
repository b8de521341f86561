"""Runs a trainer: reports its progress, scores it on dev data and stops it early."""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias

from fasttag._kernels import check_interrupt
from fasttag.optim.problem import Trainer, Weights


class Progress(NamedTuple):
    """How far training has come. `fit` passes it to its `progress` function.

    Attributes:
        epoch: How many epochs are done. It has a fraction in the middle of one.
        epochs: The most that will run.
        loss: The epoch's loss, or None in the middle of an epoch.
        dev_score: The score on dev data, or None.

    Example:
        >>> import fasttag
        >>> words = [["the", "dog", "barks"], ["a", "cat", "sleeps"]]
        >>> corpus = fasttag.Corpus.from_sentences(words, [["DET", "NOUN", "VERB"]] * 2)
        >>> reports = []
        >>> tagger = fasttag.CRF(epochs=2).fit(corpus, progress=reports.append)
        >>> [(int(x.epoch), x.epochs) for x in reports if x.loss is not None]
        [(1, 2), (2, 2)]
    """

    epoch: float
    epochs: int
    loss: float | None = None
    dev_score: float | None = None


Listener: TypeAlias = Callable[[Progress], object]


def supervise(
    trainer: Trainer,
    judge: Callable[[Weights], float] | None,
    patience: int | None,
    listener: Listener,
) -> tuple[Weights, dict[str, Any]]:
    """The last weights or, with a judge and patience, the best; and a report on the run."""
    report: dict[str, Any] = {}
    waited = 0
    while patience is None or waited < patience:
        check_interrupt()
        try:
            step = next(trainer)
        except StopIteration as stop:
            report["stopped"] = stop.value
            break
        score = None
        if step.loss is not None:
            score = judge(step.weights) if judge else None
            waited = 0 if score is None or score > report.get("dev_score", -1) else waited + 1
            if score is None or not patience or score >= report.get("dev_score", -1):
                best = step.weights.copy() if judge else step.weights
                report = {"epochs": round(step.epoch), "loss": step.loss}
                report |= {} if score is None else {"dev_score": score}
        listener(Progress(step.epoch, step.epochs, step.loss, score))
    else:
        report["stopped"] = f"the dev score has not risen for {patience} epochs"
    return best, report
