"""The Brill tagger's interface."""

from __future__ import annotations

from dataclasses import dataclass, replace
from itertools import islice

import numpy as np

from fasttag.corpus import Corpus
from fasttag.corpus.batch import Batch, concatenate
from fasttag.errors import FasttagError, FormatError
from fasttag.files.model_file import ModelFile, as_damage, require
from fasttag.files.reading import FilePath
from fasttag.files.saved import get_inner, is_trained, model_of, snapshot, with_model
from fasttag.files.syntax import text_and_name
from fasttag.helpers import Ids, cached_property, runs
from fasttag.helpers.options import check_count
from fasttag.optim.supervise import Progress
from fasttag.taggers.base import Tagger, tagger_of
from fasttag.taggers.baseline import Baseline
from fasttag.taggers.brill.learning import learn
from fasttag.taggers.brill.rules import parse_rules
from fasttag.taggers.brill.text import RuleList
from fasttag.taggers.model import Model, Schema, SpanFinder, TagsSentence
from fasttag.taggers.training import Training

_FOLDS = 10


def _labels_by(initial: Model, batch: Batch, schema: Schema) -> Ids:
    return initial.tagged(initial.inputs(batch)).gold().ids_in(schema.labels)


def _compiled(text: str, name: str, schema: Schema) -> RuleList:
    return RuleList(parse_rules(text, name, set(schema.labels)), schema.labels)


@dataclass(frozen=True, eq=False)
class BrillModel(Model):
    schema: Schema
    initial: Model
    initial_came_trained: bool
    text: str
    rules: RuleList

    @property
    def document_readers(self) -> list[SpanFinder]:
        return self.initial.document_readers

    def label(self, batch: Batch) -> Ids:
        first_labels = _labels_by(self.initial, batch, self.schema)
        return self.well_formed(self.rules.apply(batch, first_labels), batch)

    @cached_property
    def sentence_tagger(self) -> TagsSentence | None:
        initial = self.initial.sentence_tagger
        return self.if_well_formed(self.rules.after(initial)) if initial else None

    def steps(self, sentence: Batch) -> list[list[str]]:
        """For each token, its first label and the rules that changed it."""
        labels, names = _labels_by(self.initial, sentence, self.schema), list(self.schema.labels)
        steps = [[f"the {self.initial.schema.kind} tagger says {names[k]}"] for k in labels]
        for number, rule in enumerate(parse_rules(self.text, "rules", set(names)), 1):
            if names.index(rule.old) in labels:
                changed = RuleList([rule], self.schema.labels).apply(sentence, labels)
                for token in np.flatnonzero(changed != labels):
                    steps[token].append(f"rule {number}: {rule}")
                labels = changed
        return steps

    def write_to(self, file: ModelFile) -> None:
        file.header |= {"rules": self.text, "initial_came_trained": self.initial_came_trained}
        file.put_model("initial", self.initial.to_file())

    @classmethod
    def read_from(cls, file: ModelFile, schema: Schema) -> BrillModel:
        initial = model_of(get_inner(file, "initial", Tagger))
        fits = set(initial.schema.labels) <= set(schema.labels)
        require(fits, "the initial tagger has other labels")
        other_corpus = initial.schema.report.get("tokens") != schema.report.get("tokens")
        came_trained = bool(file.header.get("initial_came_trained", other_corpus))
        text = file.value("rules", str)
        with as_damage(FormatError):
            return cls(schema, initial, came_trained, text, _compiled(text, "rules", schema))


@dataclass(kw_only=True, eq=False)
class Brill(Tagger[BrillModel]):
    """A tagger that learns readable rules to correct another tagger's output.

    Args:
        initial: That other tagger. If it is trained, it is used as it is. If not, it is trained
            too, and the rules learn from its errors on parts of the corpus that it did not see.
            Default: the baseline, with the suffix guesser.
        max_rules: Learning stops at this many rules.
        min_gain: Learning also stops when no rule fixes this many errors.

    Raises:
        FasttagError: If an option is out of range.

    Example:
        >>> import fasttag
        >>> words = [["to", "run"], ["a", "run"], ["the", "run"]] * 10
        >>> labels = [["TO", "VB"], ["DT", "NN"], ["DT", "NN"]] * 10
        >>> brill = fasttag.Brill().fit(fasttag.Corpus.from_sentences(words, labels))
        >>> brill.tag(["to", "run"])
        ['TO', 'VB']
    """

    _kind = "brill"
    _read_model = BrillModel.read_from

    initial: Tagger | None = None
    max_rules: int = 1000
    min_gain: int = 2

    def __post_init__(self) -> None:
        if not isinstance(self.initial, Tagger | None):
            raise FasttagError(
                f"initial is {self.initial!r}, but must be a tagger, such as fasttag.HMM()"
            )
        check_count("max_rules", self.max_rules, 0)
        check_count("min_gain", self.min_gain)

    @property
    def rules(self) -> str:
        """The rules as text, one a line, in the order in which they apply.

        Each has a comment with its gain in training.

        Example:
            >>> import fasttag
            >>> words = [["to", "run"], ["a", "run"], ["the", "run"]] * 10
            >>> labels = [["TO", "VB"], ["DT", "NN"], ["DT", "NN"]] * 10
            >>> print(fasttag.Brill().fit(fasttag.Corpus.from_sentences(words, labels)).rules.strip())
            NN -> VB if tag[-1] = TO  # gain 10
        """
        return self._model.text

    def with_rules(self, rules: FilePath) -> Brill:
        r"""Make a copy with other rules.

        Args:
            rules: A file, or the rules' text if it holds a line break.

        Returns:
            The new tagger.

        Raises:
            FormatError: If a rule cannot be read. The message names its line and column.

        Example:
            >>> import fasttag
            >>> words = [["the", "dog", "barks"], ["a", "cat", "sleeps"]]
            >>> corpus = fasttag.Corpus.from_sentences(words, [["DET", "NOUN", "VERB"]] * 2)
            >>> brill = fasttag.Brill().fit(corpus).with_rules("NOUN -> VERB if tag[-1] = EDGE\n")
            >>> brill.tag(["dog", "the", "cat"])
            ['VERB', 'DET', 'NOUN']
        """
        model = self._model
        text, name = text_and_name(rules)
        compiled = _compiled(text, name, model.schema)
        schema = model.schema.reporting(rules=len(compiled), stopped="the rules were replaced")
        return with_model(snapshot(self), replace(model, schema=schema, text=text, rules=compiled))

    def _more_labels(self) -> list[str]:
        return self.initial.labels if self.initial and is_trained(self.initial) else []

    def _train(self, training: Training) -> BrillModel:
        batch, schema = training.batch, training.schema
        tagger = self.initial or Baseline(unknown="suffixes")

        def trained_on(*parts: Batch) -> Model:
            return model_of(replace(tagger).fit(Corpus(concatenate(list(parts)))))

        initial = model_of(tagger) if is_trained(tagger) else trained_on(batch)
        folds = runs(batch.offsets, -(-batch.token_count // _FOLDS))
        if is_trained(tagger) or len(folds) == 1:
            start = [_labels_by(initial, batch, schema)]
        else:
            start = [
                _labels_by(trained_on(batch[:a], batch[b:]), batch[a:b], schema) for a, b in folds
            ]
        lines = []
        for rule, gain in islice(
            learn(batch, np.concatenate(start), self.min_gain), self.max_rules
        ):
            lines.append(f"{rule}  # gain {gain}\n")
            training.progress(Progress(len(lines), self.max_rules))
        reason = f"no rule gains {self.min_gain} or more"
        if len(lines) == self.max_rules:
            reason = f"it has all {len(lines)} rules"
        schema = schema._replace(columns=initial.schema.columns)
        schema = schema.reporting(rules=len(lines), stopped=reason)
        text = "".join(lines)
        rules = _compiled(text, "rules", schema)
        return BrillModel(schema, initial, is_trained(tagger), text, rules)

    @classmethod
    def _holding(cls, model: BrillModel) -> Brill:
        tagger, initial = super()._holding(model), tagger_of(model.initial)
        if model.initial_came_trained:
            tagger.initial = initial
        elif not (isinstance(initial, Baseline) and initial.unknown == "suffixes"):
            tagger.initial = replace(initial)
        return tagger
