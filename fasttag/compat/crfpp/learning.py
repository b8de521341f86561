"""What crf_learn does, with the lines that it prints."""

import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from fasttag.compat.crfpp.data import Columns
from fasttag.corpus.file import CorpusFile
from fasttag.corpus.formats.base import Request
from fasttag.corpus.io import join_corpora
from fasttag.features.extractor import Extractor
from fasttag.features.template import Template
from fasttag.files.reading import FilePath, read_text
from fasttag.helpers.arrays import Array
from fasttag.optim.batch import CalmLoss, lbfgs
from fasttag.optim.likelihood import Likelihood
from fasttag.optim.margin import MarginLearner, Rule
from fasttag.optim.problem import Problem, Weights
from fasttag.taggers.crf import CRF
from fasttag.taggers.crf.fitting import COPIES_OF_WEIGHTS
from fasttag.taggers.crf.model import Model
from fasttag.taggers.crf.setup import new_problem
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
        started, request, tagger = time.perf_counter(), Request(labelled=True), self._tagger()
        extractor = Extractor(Template.parse(read_text(template, encodings[0])).for_crf())
        corpus = join_corpora(CorpusFile(data, request, Columns, encodings[1]).corpora(request))
        training = prepared(corpus, None, self.threads, None, spans=False)
        problem = new_problem(training, extractor, self.freq, COPIES_OF_WEIGHTS[tagger.trainer])
        self.say(f"reading training data: \nDone!{time.perf_counter() - started:.2f} s\n")
        count = sum(array.size for array in problem.start[: 2 + problem.learn_transitions])
        settings = {
            "Number of sentences": len(corpus),
            "Number of features": count,
            "Number of thread(s)": training.threads,
            "Freq": self.freq,
            "eta": f"{self.eta:.5f}",
            "C": f"{self.cost:.5f}",
            "shrinking size": self.shrinking_size,
        }
        self.say("\n".join(f"{name + ':':21}{value}" for name, value in settings.items()))
        steps = (
            self._mira(problem) if tagger.trainer == "mira" else self._lbfgs(problem, tagger, count)
        )
        for iteration, (weights, wrong, rest) in enumerate(steps):  # noqa: B007
            rates = f"terr={wrong.sum() / corpus.token_count:.5f} serr={np.count_nonzero(wrong) / len(corpus):.5f}"
            self.say(f"iter={iteration} {rates} {rest}")
        self.say(f"\nDone!{time.perf_counter() - started:.2f} s\n")
        schema = training.schema()._replace(columns=extractor.template.columns)
        report = {"sentences": len(corpus), "tokens": corpus.token_count, "epochs": iteration + 1}
        model = Model(extractor, weights).without_unused(problem.data.features)
        return tagger._become(schema, model, report | {"encoding": encodings[1]})

    def _tagger(self) -> CRF:
        if self.algorithm == "MIRA":
            return CRF(
                trainer="mira", epochs=self.maxiter, min_count=self.freq, largest_step=self.cost
            )
        l1, l2 = (1 / self.cost, 0.0) if self.algorithm == "CRF-L1" else (0.0, 1 / self.cost)
        return CRF(
            trainer="lbfgs",
            epochs=self.maxiter,
            min_count=self.freq,
            l1=l1,
            l2=l2,
            tolerance=self.eta,
        )

    def _lbfgs(
        self, problem: Problem, tagger: CRF, count: int
    ) -> Iterator[tuple[Weights, Array, str]]:
        likelihood, calm, data = Likelihood(problem), CalmLoss(self.eta), problem.data
        options = {"l1": tagger.l1, "l2": tagger.l2}
        for step in lbfgs(problem, calm, epochs=self.maxiter - 1, likelihood=likelihood, **options):
            point = problem.memory["point"]
            wrong = np.add.reduceat(
                likelihood.best_labels(point) != data.gold, data.offsets[:-1], dtype=int
            )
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
