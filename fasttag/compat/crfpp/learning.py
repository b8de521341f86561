"""What crf_learn does, with the lines that it prints."""

import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from fasttag.compat.crfpp.data import Columns
from fasttag.corpus import Corpus
from fasttag.features.template import Template
from fasttag.files.reading import FilePath, read_text
from fasttag.files.saved import with_model
from fasttag.formats.base import Request
from fasttag.helpers import Array
from fasttag.optim.batch import CalmLoss, lbfgs
from fasttag.optim.likelihood import Likelihood
from fasttag.optim.margin import MarginLearner, Rule
from fasttag.optim.problem import Problem, Step, Trainer, Weights
from fasttag.taggers.crf import CRF
from fasttag.taggers.crf.fitting import Custom, train_crf
from fasttag.taggers.training import prepared

_MIRA_SENTENCES_PER_CALL = 2000


@dataclass(kw_only=True)
class Learning:
    algorithm: str  # CRF, CRF-L2, CRF-L1 or MIRA
    freq: int
    maxiter: int
    cost: float
    eta: float
    shrinking_size: int
    threads: int | None
    say: Callable[[str], object]

    def run(self, template: FilePath, data: FilePath, encodings: tuple[str, str]) -> CRF:
        started, request = time.perf_counter(), Request(labelled=True, encoding=encodings[1])
        tagger = self._tagger(Template.parse(read_text(template, encodings[0])).for_crf().text)
        batch = Columns.open(data, request).read(request)
        training = prepared(tagger, Corpus(batch), threads=self.threads, spans=False)
        training = training._replace(schema=training.schema.reporting(encoding=encodings[1]))
        custom = Custom(lambda problem: self._reporting_trainer(problem, tagger, started))
        return with_model(tagger, train_crf(training, tagger, custom))

    def _tagger(self, template: str) -> CRF:
        shared: dict[str, Any] = {
            "template": template,
            "epochs": max(self.maxiter, 1),
            "min_count": max(self.freq, 1),
        }
        if self.algorithm == "MIRA":
            return CRF(trainer="mira", largest_step=self.cost, **shared)
        l1, l2 = (1 / self.cost, 0.0) if self.algorithm == "CRF-L1" else (0.0, 1 / self.cost)
        return CRF(trainer="lbfgs", l1=l1, l2=l2, tolerance=self.eta, **shared)

    def _reporting_trainer(self, problem: Problem, tagger: CRF, started: float) -> Trainer:
        self.say(f"reading training data: \nDone!{time.perf_counter() - started:.2f} s\n")
        count = sum(array.size for array in problem.start[: 2 + problem.learn_transitions])
        sentences, tokens = len(problem.data.offsets) - 1, len(problem.data.gold)
        settings = {
            "Number of sentences": sentences,
            "Number of features": count,
            "Number of thread(s)": problem.threads,
            "Freq": self.freq,
            "eta": f"{self.eta:.5f}",
            "C": f"{self.cost:.5f}",
            "shrinking size": self.shrinking_size,
        }
        self.say("\n".join(f"{name + ':':21}{value}" for name, value in settings.items()))
        is_mira = tagger.trainer == "mira"
        steps = self._mira(problem) if is_mira else self._lbfgs(problem, tagger, count)
        if not self.maxiter:  # as in CRF++, every weight stays 0
            steps = iter(())
            yield Step(0, 0, problem.start, 0)
        for iteration, (weights, wrong, rest) in enumerate(steps):
            rates = wrong.sum() / tokens, np.count_nonzero(wrong) / sentences
            self.say(f"iter={iteration} terr={rates[0]:.5f} serr={rates[1]:.5f} {rest}")
            yield Step(iteration + 1, self.maxiter, weights, int(wrong.sum()))
        self.say(f"\nDone!{time.perf_counter() - started:.2f} s\n")
        return "CRF++'s stopping rule was met"

    def _lbfgs(
        self, problem: Problem, tagger: CRF, count: int
    ) -> Iterator[tuple[Weights, Array, str]]:
        likelihood, calm, data = Likelihood(problem), CalmLoss(self.eta), problem.data
        options = {"l1": tagger.l1, "l2": tagger.l2}
        for step in lbfgs(problem, calm, epochs=self.maxiter - 1, likelihood=likelihood, **options):
            point = problem.memory["point"]
            mistakes = likelihood.best_labels(point) != data.gold
            wrong = np.add.reduceat(mistakes, data.offsets[:-1], dtype=int)
            active = np.count_nonzero(point) if tagger.l1 else count
            yield step.weights, wrong, f"act={active} obj={step.loss:.5f} diff={calm.change:.5f}"

    def _mira(self, problem: Problem) -> Iterator[tuple[Weights, Array, str]]:
        """A sentence that was right `shrinking_size` times running rests until all else is right."""
        learner = MarginLearner(problem, Rule(averaged=False, budget=self.cost))
        times_right, calm = np.zeros(len(problem.data.offsets) - 1, int), 0
        for _ in range(self.maxiter):
            order = np.flatnonzero(times_right < self.shrinking_size).astype(np.int64)
            parts = np.array_split(order, 1 + len(order) // _MIRA_SENTENCES_PER_CALL)
            wrong, costs = map(np.concatenate, zip(*map(learner.visit, parts), strict=True))
            times_right[order] = np.where(wrong, 0, times_right[order] + 1)
            weights, capped = learner.weights(), np.count_nonzero((wrong > 0) & (costs == 0))
            size, worst = sum(np.square(x).sum(dtype=float) for x in weights), costs.max(initial=0)
            yield weights, wrong, f"act={len(order)} uact={capped} obj={size:.5f} kkt={worst:.5f}"
            times_right *= worst > 0
            if (calm := 0 if worst > 0 else calm + 1) == 2:
                return
