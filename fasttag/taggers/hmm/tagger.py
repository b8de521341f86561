"""The HMM's interface."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from fasttag.corpus import Corpus, Strings, Vocabulary, batch_of
from fasttag.corpus.sentences import Sentence, from_sentences, one_sentence
from fasttag.errors import FasttagError
from fasttag.files.model_file import ModelFile
from fasttag.files.saved import stored_options, with_model
from fasttag.helpers import Sparse, require_memory, thread_count
from fasttag.helpers.arrays import Doubles, Floats, Ids, trigrams_of
from fasttag.helpers.options import check_choice, check_count
from fasttag.taggers.guesser import Guesser
from fasttag.taggers.hmm.baum_welch import BaumWelch
from fasttag.taggers.hmm.counts import TagCounts
from fasttag.taggers.hmm.emissions import Emissions
from fasttag.taggers.hmm.generative import GenerativeModel, GenerativeTagger
from fasttag.taggers.hmm.tables import EmissionTable, Tables, TransitionTable
from fasttag.taggers.hmm.transitions import Transitions, logarithm
from fasttag.taggers.model import Schema
from fasttag.taggers.training import schema_for


@dataclass(frozen=True, eq=False)
class HMMModel(GenerativeModel):
    transitions: Transitions

    @property
    def moves(self) -> tuple[Ids | None, Floats]:
        return self.transitions.table

    def write_to(self, file: ModelFile) -> None:
        self.transitions.put(file)
        self.emissions.put(file)

    @classmethod
    def read_from(cls, file: ModelFile, schema: Schema) -> HMMModel:
        transitions = Transitions.get(file, len(schema.labels), schema.options["order"])
        transitions.table  # noqa: B018 - built now, so that no thread waits for it
        return cls(schema, Emissions.get(file, len(schema.words), len(schema.labels)), transitions)


@dataclass(kw_only=True, eq=False)
class HMM(GenerativeTagger[HMMModel]):
    """A hidden Markov model. It is trained by counting, and is fast with any number of labels.

    Args:
        order: How many earlier labels a label depends on, 1 or 2.
        interpolate: Whether to mix in shorter histories, with weights from deleted interpolation.
        add_k: Added to the count of each known word with each label.
        unknown: How other words are scored: "suffixes", "hapax" or "uniform".

    Raises:
        FasttagError: If an option is out of range.

    Example:
        >>> import fasttag
        >>> words = [["the", "dog", "barks"], ["a", "cat", "sleeps"]]
        >>> corpus = fasttag.Corpus.from_sentences(words, [["DET", "NOUN", "VERB"]] * 2)
        >>> fasttag.HMM().fit(corpus).tag(["the", "bird", "sleeps"])
        ['DET', 'NOUN', 'VERB']
    """

    _kind = "hmm"
    _read_model = HMMModel.read_from

    order: int = 2
    interpolate: bool = True

    def __post_init__(self) -> None:
        super().__post_init__()
        check_count("order", self.order, 1, 2)
        check_choice("interpolate", self.interpolate, [True, False])

    @classmethod
    def from_probabilities(cls, transitions: TransitionTable, emissions: EmissionTable) -> HMM:
        """Make an HMM from tables of probabilities. Entries that are missing are 0.

        Args:
            transitions: Such as {("MD", "VB"): P(VB | MD)}. Keys of three labels give second order.
                None stands for the border of the sentence. A table that never names the start, or
                the end, leaves it unscored.
            emissions: Such as {("MD", "will"): P(will | MD)}.

        Returns:
            The trained tagger.

        Raises:
            FasttagError: If a key or a number does not fit.

        Example:
            >>> import fasttag
            >>> hmm = fasttag.HMM.from_probabilities(
            ...     {(None, "N"): 1.0, ("N", "V"): 0.7, ("N", "N"): 0.3},
            ...     {("N", "fish"): 0.6, ("N", "sleep"): 0.4, ("V", "sleep"): 1.0},
            ... )
            >>> hmm.tag(["fish", "sleep"])
            ['N', 'V']
        """
        tables = Tables(transitions, emissions, 1)
        tagger = cls(order=tables.order, interpolate=False, unknown="uniform")
        return tagger._with_tables(tables.labels, tables.words, *tables.as_probabilities())

    @classmethod
    def from_counts(
        cls,
        transitions: TransitionTable,
        emissions: EmissionTable,
        *,
        totals: Mapping[str, float] | None = None,
        interpolate: bool = False,
        add_k: float = 0.0,
        unknown: str = "suffixes",
    ) -> HMM:
        """Make an HMM from tables of counts.

        Args:
            transitions: Counts, with the keys that `from_probabilities` takes.
            emissions: The count of each pair of a label and a word.
            totals: Each label's count, if the tables are partial.
            interpolate: As for the class.
            add_k: As for the class.
            unknown: As for the class.

        Returns:
            The trained tagger.

        Raises:
            FasttagError: If a key or a number does not fit.

        Example:
            >>> import fasttag
            >>> hmm = fasttag.HMM.from_counts(
            ...     {(None, "N"): 4, ("N", "V"): 3, ("N", "N"): 1}, {("N", "fish"): 5, ("V", "fish"): 3}
            ... )
            >>> hmm.tag(["fish", "fish"])
            ['N', 'V']
        """
        tables = Tables(transitions, emissions, 1e18)
        tagger = cls(order=tables.order, interpolate=interpolate, add_k=add_k, unknown=unknown)
        parts = tables.as_counts(totals or {}, interpolate, add_k, unknown)
        return tagger._with_tables(tables.labels, tables.words, *parts)

    @classmethod
    def from_dictionary(cls, dictionary: Mapping[str, Iterable[str]]) -> HMM:
        """Make a starting point for `baum_welch`, with uniform probabilities.

        Args:
            dictionary: The labels that each word may take.

        Returns:
            The tagger.

        Example:
            >>> import fasttag
            >>> fasttag.HMM.from_dictionary({"the": ["D"], "fish": ["N", "V"]}).labels
            ['D', 'N', 'V']
        """
        listed = {word: [x] if isinstance(x, str) else set(x) for word, x in dictionary.items()}
        emissions = {(label, word): 1.0 for word, labels in listed.items() for label in labels}
        labels = [None, *{label for label, _ in emissions}]
        moves = {(a, b): 1.0 for a in labels for b in labels if a or b}
        return cls.from_counts(moves, emissions)

    @classmethod
    def random(cls, labels: int | Sequence[str], words: Iterable[str], *, seed: int = 0) -> HMM:
        """Make a random starting point for `baum_welch`. It leaves the ends of sentences unscored.

        Args:
            labels: The labels, or their number.
            words: The words that it knows.
            seed: Decides the probabilities.

        Returns:
            The tagger.

        Example:
            >>> import fasttag
            >>> fasttag.HMM.random(["A", "B"], ["the", "fish"]).labels
            ['A', 'B']
        """
        names = Vocabulary(map(str, range(labels)) if isinstance(labels, int) else labels)
        vocabulary, n = Vocabulary(dict.fromkeys(words)), len(names)
        check_count("the number of labels and of words", min(n, len(vocabulary)))
        draw = np.random.RandomState(seed).uniform
        moves, emitted = draw(0.5, 1.5, (n + 1, n + 1)), draw(0.5, 1.5, (len(vocabulary), n))
        moves[:, n] = 0
        moves /= moves.sum(1, keepdims=True)
        moves[:n, n] = 1
        even = Guesser.from_prior(np.ones(n, np.float32))
        emissions = Emissions.estimate(Sparse.from_dense(emitted), emitted.sum(0), 0, even)
        transitions = Transitions.first_order(moves)
        tagger = cls(order=1, interpolate=False, unknown="uniform")
        return tagger._with_tables(names, vocabulary, transitions, emissions)

    def baum_welch(
        self,
        sentences: Iterable[Sentence] | Corpus,
        *,
        iterations: int = 10,
        tolerance: float = 1e-6,
        threads: int | None = None,
    ) -> HMM:
        """Fit a first-order HMM to unlabelled text, starting from this one's probabilities.

        Args:
            sentences: Any iterable of sentences, or a Corpus.
            iterations: The most iterations of expectation-maximisation.
            tolerance: It stops when the log-likelihood rises by less than this fraction.
            threads: How many threads to use. Default: one for each core.

        Returns:
            A new HMM. Its `info()["training"]["log_likelihoods"]` has the value before each
            iteration.

        Raises:
            NoPathError: If this model gives a sentence no probability.

        Example:
            >>> import fasttag
            >>> start = fasttag.HMM.from_dictionary({"the": ["D"], "dog": ["N"], "fish": ["N", "V"]})
            >>> hmm = start.baum_welch([["the", "dog"], ["the", "dog", "fish"]])
            >>> hmm.tag(["the", "dog", "fish"])
            ['D', 'N', 'V']
        """
        check_count("iterations", iterations)
        model = self._model
        text = batch_of(sentences) if isinstance(sentences, Corpus) else from_sentences(sentences)
        if not text.token_count:
            raise FasttagError("no training tokens")
        words, n = text.words.vocabulary, len(model.schema.labels)
        require_memory(40 * n * len(words), f"Baum-Welch on {len(words):,} words", "Use less text.")
        lists, ids = model.emissions.of(words, model.schema.words)
        start = lists.take(ids).to_dense(n, 0)
        start /= np.maximum(start.sum(0, dtype=float), 1)  # guesses come on top of the known words
        text = text.without_empty_sentences()
        em = BaumWelch(text, model.transitions.matrix(), start, thread_count(threads))
        history, reason = [em.step()], f"all {iterations} iterations are done"
        while len(history) < iterations:
            history.append(em.step())
            if history[-1] - history[-2] < tolerance * abs(history[-1]):
                reason = f"the likelihood rose by less than {tolerance:g} of itself"
                break
        per_token = 1 / np.maximum(em.label_counts, 1)
        guesser = model.emissions.guesser
        emissions = Emissions(Sparse.from_dense(em.emissions), np.zeros(n), guesser, per_token)
        tagger = HMM(order=1, interpolate=False, unknown=model.schema.options["unknown"])
        report = {"tokens": text.token_count, "log_likelihoods": history, "stopped": reason}
        schema = model.schema._replace(options=stored_options(tagger), words=words, report=report)
        transitions = Transitions.first_order(em.transitions)
        return with_model(tagger, HMMModel(schema, emissions, transitions))

    @property
    def interpolation_weights(self) -> tuple[float, ...]:
        """The weights of the unigram, the bigram and, in second order, the trigram estimate.

        Example:
            >>> import fasttag
            >>> words = [["the", "dog", "barks"], ["a", "cat", "sleeps"]]
            >>> corpus = fasttag.Corpus.from_sentences(words, [["DET", "NOUN", "VERB"]] * 2)
            >>> weights = fasttag.HMM().fit(corpus).interpolation_weights
            >>> len(weights), round(sum(weights), 3)
            (3, 1.0)
        """
        return tuple(self._model.transitions.weights.tolist())

    def transition_probability(self, *labels: str | None) -> float:
        """Look up a transition probability.

        Args:
            *labels: The history, as long as the model's `order`, and then the next label. None
                stands for the border of the sentence.

        Returns:
            P(the last label | those before it).

        Raises:
            FasttagError: If a label is unknown, or there are too few or too many.

        Example:
            >>> import fasttag
            >>> hmm = fasttag.HMM.from_probabilities(
            ...     {(None, "N"): 1.0, ("N", "V"): 0.7, ("N", "N"): 0.3},
            ...     {("N", "fish"): 0.6, ("N", "sleep"): 0.4, ("V", "sleep"): 1.0},
            ... )
            >>> round(hmm.transition_probability("N", "V"), 2)
            0.7
        """
        order = self._model.schema.options["order"]
        if len(labels) != order + 1:
            raise FasttagError(f"found {len(labels)} labels, but order {order} takes {order + 1}")
        m = len(self._model.schema.labels) + 1
        code = np.ravel_multi_index(tuple(self._ids(labels)[:, None]), [m] * len(labels))
        return float(self._model.transitions.probabilities(code)[0])

    def emission_probability(self, label: str, word: str) -> float:
        """Look up an emission probability.

        Args:
            label: One of the model's labels.
            word: Any word.

        Returns:
            P(word | label).

        Raises:
            FasttagError: If the label is unknown.

        Example:
            >>> import fasttag
            >>> hmm = fasttag.HMM.from_probabilities(
            ...     {(None, "N"): 1.0, ("N", "V"): 0.7, ("N", "N"): 0.3},
            ...     {("N", "fish"): 0.6, ("N", "sleep"): 0.4, ("V", "sleep"): 1.0},
            ... )
            >>> round(hmm.emission_probability("N", "fish"), 2)
            0.6
        """
        return float(self._emitted([word], self._ids([label]))[0])

    def score(self, words: Sequence[str], labels: Sequence[str]) -> float:
        """Score one labelling of a sentence.

        Args:
            words: The sentence.
            labels: A label for each word.

        Returns:
            The natural logarithm of P(words, labels).

        Raises:
            FasttagError: If a label is unknown, or the lengths differ.

        Example:
            >>> import fasttag
            >>> hmm = fasttag.HMM.from_probabilities(
            ...     {(None, "N"): 1.0, ("N", "V"): 0.7, ("N", "N"): 0.3},
            ...     {("N", "fish"): 0.6, ("N", "sleep"): 0.4, ("V", "sleep"): 1.0},
            ... )
            >>> round(hmm.score(["fish", "sleep"], ["N", "V"]), 2)
            -0.87
        """
        tagged = from_sentences([one_sentence(words)], [labels])
        ids = self._ids(tagged.label_lists()[0])
        trigrams = trigrams_of(ids, tagged.offsets, len(self.labels))
        moves = self._model.transitions.probabilities(trigrams)
        emitted = self._emitted(tagged.word_lists()[0], ids)
        return float(logarithm(moves).sum() + logarithm(emitted).sum())

    def _ids(self, labels: Sequence[str | None]) -> Ids:
        ids = {label: k for k, label in enumerate([*self.labels, None])}
        if unknown := set(labels) - ids.keys():
            raise FasttagError(f"the model has no label {unknown.pop()!r}")
        return np.array([ids[label] for label in labels], np.int32)

    def _emitted(self, words: Sequence[str], labels: Ids) -> Doubles:
        lists, ids = self._model.emissions.of(Strings(words), self._model.schema.words)
        return lists.to_dense(len(self._model.schema.labels), 0)[ids, labels].astype(float)

    def _with_tables(
        self, labels: Vocabulary, words: Vocabulary, transitions: Transitions, emissions: Emissions
    ) -> HMM:
        return with_model(self, HMMModel(schema_for(self, labels, words), emissions, transitions))

    def _with_moves(self, schema: Schema, emissions: Emissions, counts: TagCounts) -> HMMModel:
        n = len(schema.labels)
        moves = Transitions.estimate(counts.codes, counts.trigrams, n, self.order, self.interpolate)
        return HMMModel(schema, emissions, moves)
