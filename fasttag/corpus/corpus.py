"""The public face of a batch."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from fasttag.corpus.batch import Batch, concatenate, counted
from fasttag.corpus.sentences import Labels, Sentence, from_features, from_sentences


@dataclass(frozen=True, eq=False, repr=False)
class Corpus:
    """Sentences of tokens, with or without labels.

    Make one with `fasttag.read` or `from_sentences`. `len` counts the sentences, a slice gives a
    smaller corpus, and `+` joins two.

    Example:
        >>> import fasttag
        >>> words = [["the", "dog", "barks"], ["a", "cat", "sleeps"]]
        >>> corpus = fasttag.Corpus.from_sentences(words, [["DET", "NOUN", "VERB"]] * 2)
        >>> len(corpus), corpus[1:].words()
        (2, [['a', 'cat', 'sleeps']])
    """

    _batch: Batch

    @classmethod
    def from_sentences(cls, words: Iterable[Sentence], labels: Labels | None = None) -> Corpus:
        """Make a corpus from lists.

        Args:
            words: The sentences. A token is a str, or a tuple of its columns with the word first.
            labels: A list for each sentence. For a CRF, a label may also be a set of allowed ones,
                or None if it is unknown.

        Returns:
            The corpus.

        Raises:
            FasttagError: If a sentence and its labels differ in length.
            TypeError: If a sentence is a str, or a token is of the wrong type.

        Example:
            >>> import fasttag
            >>> fasttag.Corpus.from_sentences([["Dogs", "bark"]], [["NOUN", "VERB"]]).labels()
            [['NOUN', 'VERB']]
        """
        return Corpus(from_sentences(words, labels))

    @classmethod
    def from_features(cls, tokens: Iterable[Iterable[Any]], labels: Labels | None = None) -> Corpus:
        """Make a corpus whose tokens come with their features, for a CRF with no template.

        Args:
            tokens: The sentences. A token is a dict of features, a list of their names, or a
                vector.
            labels: A list for each sentence.

        Returns:
            The corpus.

        Raises:
            FasttagError: If a sentence and its labels differ in length.
            TypeError: If a feature is of the wrong type.

        Example:
            >>> import fasttag
            >>> corpus = fasttag.Corpus.from_features([[{"title": True}, {"length": 5}]], [["PER", "O"]])
            >>> fasttag.CRF().fit(corpus).tag([{"title": True}])
            ['PER']
        """
        return Corpus(from_features(tokens, labels))

    @property
    def token_count(self) -> int:
        """The number of tokens in all sentences.

        Example:
            >>> import fasttag
            >>> fasttag.Corpus.from_sentences([["Dogs", "bark"], ["Hello"]]).token_count
            3
        """
        return self._batch.token_count

    def words(self) -> list[list[str]]:
        """List the words.

        Returns:
            A list of words for each sentence.

        Example:
            >>> import fasttag
            >>> fasttag.Corpus.from_sentences([[("Dogs", "NNS"), ("bark", "VBP")]]).words()
            [['Dogs', 'bark']]
        """
        return self._batch.word_lists()

    def labels(self) -> list[list[str]]:
        """List the labels.

        Returns:
            A list of labels for each sentence.

        Raises:
            FasttagError: If the corpus has no labels.

        Example:
            >>> import fasttag
            >>> fasttag.Corpus.from_sentences([["Dogs", "bark"]], [["NOUN", "VERB"]]).labels()
            [['NOUN', 'VERB']]
        """
        return self._batch.label_lists()

    def __len__(self) -> int:
        return len(self._batch)

    def __getitem__(self, sentences: slice) -> Corpus:
        if not isinstance(sentences, slice) or sentences.step not in (None, 1):
            raise TypeError("a corpus takes a slice such as [:100]; words() gives its sentences")
        return Corpus(self._batch[sentences])

    def __add__(self, other: Corpus) -> Corpus:
        if not isinstance(other, Corpus):
            return NotImplemented
        return Corpus(concatenate([self._batch, other._batch]))

    def __repr__(self) -> str:
        gold = self._batch.labels
        labels = counted(len(gold.vocabulary), "label") if gold else "no labels"
        sizes = f"{counted(len(self), 'sentence')}, {counted(self.token_count, 'token')}"
        return f"<Corpus: {sizes}, {labels}>"

    def __setstate__(self, state: dict[str, Any]) -> None:
        if "_batch" not in state:  # the first release pickled the batch's fields
            state = {"_batch": Batch(**{name[1:]: value for name, value in state.items()})}
        vars(self).update(state)


def batch_of(corpus: Corpus) -> Batch:
    if not isinstance(corpus, Corpus):
        raise TypeError("this call takes a Corpus: see fasttag.read and Corpus.from_sentences")
    return corpus._batch
