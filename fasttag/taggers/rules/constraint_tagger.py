"""A lexicon gives each word its labels, and ordered rules narrow them by context."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from fasttag.corpus import Batch, Column, Corpus, Strings, Vocabulary
from fasttag.errors import FasttagError, FormatError
from fasttag.features.native import attribute
from fasttag.files.model_file import ModelFile, as_damage
from fasttag.files.reading import FilePath
from fasttag.files.saved import with_model
from fasttag.files.stored import get_sparse, get_strings, put_sparse, put_strings
from fasttag.files.syntax import text_and_name
from fasttag.helpers import Array, Floats, Ids, Mask, Sparse, cached_property, offsets_of
from fasttag.taggers.guided import Guide, GuideModel
from fasttag.taggers.model import Schema
from fasttag.taggers.rules.constraint_language import Action, Condition, Grammar, Rule, Test
from fasttag.taggers.rules.short_constraints import ShortConstraints
from fasttag.taggers.training import prepared, schema_for

_CELLS_PER_RUN = 1 << 22


class _Text:
    """Sentences, with the labels that each token still has. A rule acts on all tokens at once."""

    def __init__(self, words: Column, offsets: Array, left: Mask, labels: Vocabulary) -> None:
        self._words, self.left, self._labels = words, left, labels
        self._firsts = np.repeat(offsets[:-1], np.diff(offsets))
        self._ends = np.repeat(offsets[1:], np.diff(offsets))

    def apply(self, rule: Rule) -> None:
        tokens = np.arange(len(self.left))
        tokens = tokens[self._passes(rule.target, tokens)] if rule.target else tokens
        holds = np.ones(len(tokens), bool)
        for condition in rule.conditions:
            holds &= self._holds(condition, tokens) != condition.negated
        self._act(rule.action, tokens[holds])
        if rule.otherwise:
            self._act(rule.otherwise, tokens[~holds])

    def _among(self, chosen: Iterable[str], names: Vocabulary) -> Mask:
        mask = np.zeros(len(names) + 1, bool)
        mask[names.find_all(Strings(chosen))] = True
        return mask[:-1]

    def _passes(self, test: Test, tokens: Array) -> Mask:
        passes = self._among(test.words, self._words.vocabulary)[self._words.ids[tokens]]
        if test.labels:
            left, wanted = self.left[tokens], self._among(test.labels, self._labels)
            passes |= ~left[:, ~wanted].any(1) if test.only else left[:, wanted].any(1)
        return passes

    def _holds(self, condition: Condition, tokens: Array) -> Mask:
        (place, test, _), firsts, ends = condition, self._firsts[tokens], self._ends[tokens]
        if isinstance(place, int):
            inside = (firsts <= tokens + place) & (tokens + place < ends)
            neighbours = np.where(inside, tokens + place, tokens)
            return np.where(inside, self._passes(test, neighbours), test.edge)
        before = offsets_of(self._passes(test, np.arange(len(self.left))))
        on_left, on_right = before[tokens] > before[firsts], before[ends] > before[tokens + 1]
        return (on_left & (place != "right")) | (on_right & (place != "left")) | test.edge

    def _act(self, action: Action, tokens: Array) -> None:
        narrowed = self.left[tokens] & (self._among(action.labels, self._labels) == action.selects)
        survives = narrowed.any(1)  # no rule removes a token's last label
        self.left[tokens[survives]] = narrowed[survives]


@dataclass(frozen=True, eq=False)
class ConstraintModel(GuideModel):
    schema: Schema
    text: str
    rules: list[Rule]
    words: Vocabulary  # in lower case
    counts: Sparse  # of each word's labels

    def frequencies(self, batch: Batch) -> Floats:
        """[tokens, labels]: how frequent each label is that is left. Unknown words start with all."""
        n = len(self.schema.labels)
        words = Column.from_strings(attribute(batch.words.vocabulary, "lower"), batch.words.ids)
        known = self.words.find_all(words.vocabulary)
        totals = np.bincount(self.counts.ids, self.counts.weights(), n).astype(np.float32)
        table = np.tile(totals, (len(known), 1))
        table[known >= 0] = self.counts.take(known[known >= 0]).to_dense(n, 0)
        text = _Text(words, batch.offsets, (table > 0)[words.ids], self.schema.labels)
        for rule in self.rules:
            text.apply(rule)
        return table[words.ids] * text.left

    def _parts(self, batch: Batch) -> Iterable[Floats]:
        return map(self.frequencies, batch.parts(_CELLS_PER_RUN // len(self.schema.labels)))

    def label(self, batch: Batch) -> Ids:
        return np.concatenate([part.argmax(1) for part in self._parts(batch)]).astype(np.int32)

    @cached_property
    def sentence_tagger(self) -> ShortConstraints:
        return ShortConstraints(self.rules, self.schema.labels, self.words, self.counts)

    def allowed(self, batch: Batch, other: Schema) -> Mask:
        """A token that keeps all labels is left wholly free."""
        left = np.concatenate([part > 0 for part in self._parts(batch)])
        with_free = np.hstack([left, left.all(1, keepdims=True)])
        return with_free[:, self.schema.labels.find_all(other.labels)]

    def write_to(self, file: ModelFile) -> None:
        file.header["rules"] = self.text
        put_strings(file, "lexicon.words", self.words)
        put_sparse(file, "lexicon.counts", self.counts)

    @classmethod
    def read_from(cls, file: ModelFile, schema: Schema) -> ConstraintModel:
        text = file.value("rules", str)
        words = get_strings(file, "lexicon.words", Vocabulary)
        counts = get_sparse(file, "lexicon.counts", len(words), len(schema.labels))
        with as_damage(FormatError):
            rules = Grammar.parse(text, "rules", set(schema.labels)).rules
        return cls(schema, text, rules, words, counts)


@dataclass(kw_only=True, eq=False)
class ConstraintRules(Guide[ConstraintModel]):
    r"""A tagger whose lexicon gives each word its labels, and whose rules narrow them by context.

    Make one with `from_rules`. Of the labels that are left, the word's most frequent one wins.

    Example:
        >>> import fasttag
        >>> text = 'word the = DET\nword run = VERB NOUN\n"run": select NOUN if -1 DET'
        >>> rules = fasttag.ConstraintRules.from_rules(text)
        >>> rules.tag(["the", "run"]), rules.tag(["run"])
        (['DET', 'NOUN'], ['VERB'])
    """

    _kind = "constraints"
    _read_model = ConstraintModel.read_from

    @classmethod
    def from_rules(cls, rules: FilePath, *, lexicon: Corpus | None = None) -> ConstraintRules:
        r"""Make a tagger from a lexicon and rules.

        Args:
            rules: A file, or the rules' text if it holds a line break.
            lexicon: A labelled corpus, whose words and labels are added to the lexicon.

        Returns:
            The tagger.

        Raises:
            FormatError: If a rule cannot be read. The message names its line and column.
            FasttagError: If there is no lexicon at all.

        Example:
            >>> import fasttag
            >>> text = 'word the = DET\nword run = VERB NOUN\n"run": select NOUN if -1 DET'
            >>> rules = fasttag.ConstraintRules.from_rules(text)
            >>> rules.tag(["the", "run"])
            ['DET', 'NOUN']
        """
        text, name = text_and_name(rules)
        tagger = cls()
        batch = None if lexicon is None else prepared(tagger, lexicon, spans=False).batch
        seen_labels = set(batch.gold().vocabulary if batch else ())
        grammar = Grammar.parse(text, name, seen_labels)
        labels = Vocabulary(sorted(grammar.labels | seen_labels))
        if not len(labels):
            remedy = "Add `word` lines, or give a labelled corpus."
            raise FasttagError(f"{name}: there is no lexicon. {remedy}")
        words = Vocabulary(grammar.lexicon)
        rows = list(grammar.lexicon.values())
        word_ids = np.array([w for w, row in enumerate(rows) for _ in row], int)
        label_ids = labels.find_all(Strings(label for row in rows for label in row))
        # Earlier labels in a `word` line count as more frequent, but as less than one token.
        values = np.array([0.5 / (k + 1) for row in rows for k in range(len(row))])
        schema = schema_for(tagger, labels, words)
        if batch:
            ids, seen_words = batch.words
            word_ids = np.append(word_ids, words.add_all(attribute(seen_words, "lower"))[ids])
            label_ids = np.append(label_ids, batch.gold().ids_in(labels))
            values = np.append(values, np.ones(len(ids)))
            schema = schema._replace(words=seen_words, label_name=batch.label_name)
        counts = Sparse.counted(word_ids, label_ids, len(words), len(labels), values)
        return with_model(tagger, ConstraintModel(schema, text, grammar.rules, words, counts))

    @property
    def rules(self) -> str:
        r"""The text that the tagger was made from.

        Example:
            >>> import fasttag
            >>> fasttag.ConstraintRules.from_rules("word the = DET\n").rules
            'word the = DET\n'
        """
        return self._model.text

    def candidates(self, words: Iterable[str]) -> list[set[str]]:
        r"""Apply the rules without choosing among the labels that are left.

        Args:
            words: One sentence.

        Returns:
            A set of labels for each token.

        Example:
            >>> import fasttag
            >>> text = 'word the = DET\nword run = VERB NOUN\n"run": select NOUN if -1 DET'
            >>> rules = fasttag.ConstraintRules.from_rules(text)
            >>> [sorted(labels) for labels in rules.candidates(["run", "the", "run"])]
            [['NOUN', 'VERB'], ['DET'], ['NOUN']]
        """
        (batch,) = self._model.batches([words])
        labels = self.labels
        return [{labels[k] for k in np.flatnonzero(row)} for row in self._model.frequencies(batch)]
