"""The Brill tagger's interface."""

from __future__ import annotations

import copy
from dataclasses import dataclass
from itertools import islice
from typing import Any

import numpy as np

from fasttag.corpus.corpus import Corpus
from fasttag.errors import FasttagError, FormatError
from fasttag.files.model_file import ModelFile, require
from fasttag.files.reading import FilePath
from fasttag.files.saved import get_inner, put_inner
from fasttag.files.syntax import text_and_name
from fasttag.helpers.arrays import Ids, runs
from fasttag.helpers.options import check_count
from fasttag.optim.supervise import Progress
from fasttag.taggers.base import Tagger
from fasttag.taggers.baseline import Baseline
from fasttag.taggers.brill.learning import learn
from fasttag.taggers.brill.rules import parse_rules
from fasttag.taggers.brill.text import RuleList
from fasttag.taggers.training import Training

_FOLDS = 10


@dataclass(kw_only=True, eq=False)
class Brill(Tagger):
    """Readable rules that mend another tagger's output.

    initial: that tagger. If it is trained, it is used as it is. If not, it is trained too, and
        the rules learn from its errors on parts of the corpus that it did not see.
        Default: the baseline, with the suffix guesser.
    max_rules, min_gain: learning stops at this many rules, or when none mends this many errors.
    """

    _kind = "brill"

    initial: Tagger | None = None
    max_rules: int = 1000
    min_gain: int = 2

    def __post_init__(self) -> None:
        super().__post_init__()
        if not isinstance(self.initial, Tagger | None):
            raise FasttagError(
                f"initial is {self.initial!r}, but must be a tagger, such as fasttag.HMM()"
            )
        check_count("max_rules", self.max_rules, 0)
        check_count("min_gain", self.min_gain)

    @property
    def rules(self) -> str:
        """A rule a line, in the order in which they apply, each with its gain in training."""
        self._schema  # noqa: B018 - raises if untrained
        return self._text

    def with_rules(self, rules: FilePath) -> Brill:
        """A copy with other rules, from a file or from text with a line break."""
        edited = Brill(**self._options())
        edited._trained, edited._report, edited._start = self._schema, self._report, self._start
        edited._use(*text_and_name(rules))
        return edited

    def _use(self, text: str, name: str) -> None:
        self._text, self._rules = (
            text,
            RuleList(parse_rules(text, name, set(self.labels)), self._schema.labels),
        )

    def _more_labels(self) -> list[str]:
        return self.initial.labels if self.initial and self.initial._trained else []

    def _fit(self, training: Training) -> dict[str, Any]:
        corpus, initial = training.corpus, self.initial or Baseline(unknown="suffixes")
        self._start: Tagger = (
            copy.copy(initial) if initial._trained else self._like(initial, corpus)
        )
        self._trained = self._schema._replace(columns=self._start._schema.columns)
        folds = runs(corpus._offsets, -(-corpus.token_count // _FOLDS))
        if initial._trained or len(folds) == 1:
            start = self._first_labels(self._start, corpus)
        else:
            parts = [
                self._first_labels(self._like(initial, corpus[:a] + corpus[b:]), corpus[a:b])
                for a, b in folds
            ]
            start = np.concatenate(parts)
        found = []
        for rule, gain in islice(learn(corpus, start, self.min_gain), self.max_rules):
            found.append(f"{rule}  # gain {gain}\n")
            training.progress(Progress(len(found), self.max_rules))
        self._use("".join(found), "rules")
        full = len(found) == self.max_rules
        reason = (
            f"it has all {len(found)} rules" if full else f"no rule gains {self.min_gain} or more"
        )
        return {"rules": len(found), "stopped": reason}

    @staticmethod
    def _like(initial: Tagger, corpus: Corpus) -> Tagger:
        return type(initial)(**initial._options()).fit(corpus)

    def _first_labels(self, start: Tagger, corpus: Corpus) -> Ids:
        return start._tagged(start._inputs(corpus))._gold().ids_in(self._schema.labels)

    def _label(self, corpus: Corpus) -> Ids:
        return self._legal(
            self._rules.apply(corpus, self._first_labels(self._start, corpus)), corpus
        )

    def _history(self, sentence: Corpus) -> list[list[str]]:
        """For each token, its first label and the rules that changed it."""
        labels, names = self._first_labels(self._start, sentence), self.labels
        steps = [[f"the {self._start._kind} tagger says {names[k]}"] for k in labels]
        for number, rule in enumerate(parse_rules(self._text, "rules", set(names)), 1):
            if names.index(rule.old) in labels:
                before, labels = (
                    labels,
                    RuleList([rule], self._schema.labels).apply(sentence, labels),
                )
                for token in np.flatnonzero(labels != before):
                    steps[token].append(f"rule {number}: {rule}")
        return steps

    def _put(self, file: ModelFile) -> None:
        file.header["rules"] = self._text
        put_inner(file, "initial", self._start)

    def _get(self, file: ModelFile) -> None:
        self._start = get_inner(file, "initial", Tagger)
        require(set(self._start.labels) <= set(self.labels), "the initial tagger has other labels")
        try:
            self._use(file.value("rules", str), "rules")
        except FormatError as error:
            require(False, str(error))
