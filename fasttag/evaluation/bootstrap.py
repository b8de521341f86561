"""Whether two taggers really differ: the paired bootstrap over sentences."""

from dataclasses import dataclass

import numpy as np

from fasttag.corpus import Batch, Corpus, batch_of
from fasttag.evaluation.scores import check_same_words, has_spans
from fasttag.evaluation.spans import Matching
from fasttag.helpers import Array
from fasttag.helpers.options import check_count


@dataclass(frozen=True, kw_only=True)
class Difference:
    """What `bootstrap` found.

    Attributes:
        metric: "f1" for span labels, and otherwise "accuracy".
        first: The score of the first labelling.
        second: The score of the second.
        interval: The 95% confidence interval of second - first.
        p_value: The two-sided p-value.

    Example:
        >>> import fasttag
        >>> words = [["Ada", "saw", "Oslo"]]
        >>> gold = fasttag.Corpus.from_sentences(words, [["B-PER", "O", "B-LOC"]])
        >>> predicted = fasttag.Corpus.from_sentences(words, [["B-PER", "O", "O"]])
        >>> difference = fasttag.bootstrap(gold, predicted, gold)
        >>> difference.metric, round(difference.first, 2), difference.second
        ('f1', 0.67, 1.0)
    """

    metric: str
    first: float
    second: float
    interval: tuple[float, float]
    p_value: float

    @property
    def significant(self) -> bool:
        """Whether the difference is significant at the 5% level.

        Example:
            >>> import fasttag
            >>> gold = fasttag.Corpus.from_sentences([["a"], ["b"]], [["X"], ["Y"]])
            >>> fasttag.bootstrap(gold, gold, gold).significant
            False
        """
        return self.p_value < 0.05


def _fractions(gold: Batch, predicted: Batch, spans: bool, strict: bool) -> list[Array]:
    """Each sentence's part of the score's numerator and denominator."""
    check_same_words(gold, predicted)
    truth, offsets = gold.gold(), gold.offsets

    def by_sentence(tokens: Array) -> Array:
        return np.diff(np.searchsorted(tokens, offsets))

    if not spans:
        right = truth.ids == predicted.gold().ids_in(truth.vocabulary)
        return [by_sentence(np.flatnonzero(right)), np.diff(offsets)]
    found = Matching.of(truth, predicted.gold(), offsets, strict)
    both = by_sentence(found.gold.starts) + by_sentence(found.predicted.starts)
    return [2 * by_sentence(found.predicted.starts[found.correct()]), both]


def bootstrap(
    gold: Corpus,
    first: Corpus,
    second: Corpus,
    *,
    samples: int = 2000,
    seed: int = 0,
    strict: bool = False,
) -> Difference:
    """Test whether two labellings really differ in quality, by a paired bootstrap over sentences.

    Args:
        gold: The corpus with the right labels.
        first: The same text with other labels, such as those from `tag_corpus`.
        second: The same text with yet other labels.
        samples: How many times the sentences are resampled.
        seed: Decides the samples.
        strict: Whether ill-formed spans are dropped. By default they count as in conlleval.

    Returns:
        Both scores, with a confidence interval and a two-sided p-value.

    Raises:
        FasttagError: If the corpora do not have the same text.

    Example:
        >>> import fasttag
        >>> gold = fasttag.Corpus.from_sentences([["a", "b"]] * 30, [["X", "Y"]] * 30)
        >>> worse = fasttag.Corpus.from_sentences([["a", "b"]] * 30, [["X", "X"]] * 30)
        >>> fasttag.bootstrap(gold, worse, gold).significant
        True
    """
    check_count("samples", samples)
    check_count("the number of sentences", len(gold))
    truth, *guesses = map(batch_of, (gold, first, second))
    spans, random = has_spans(truth, *guesses), np.random.RandomState(seed)
    parts = np.array([_fractions(truth, guess, spans, strict) for guess in guesses], float)

    def scores(times: Array) -> Array:
        sums = parts @ times
        return sums[:, 0] / np.maximum(sums[:, 1], 1)

    size = len(gold)
    draws = (np.bincount(random.randint(size, size=size), minlength=size) for _ in range(samples))
    gains = np.array([np.diff(scores(times))[0] for times in draws])
    one, other = scores(np.ones(len(gold))).tolist()
    as_large = int((abs(gains - (other - one)) >= abs(other - one)).sum())
    low, high = np.percentile(gains, [2.5, 97.5]).tolist()
    metric, p_value = "f1" if spans else "accuracy", (as_large + 1) / (samples + 1)
    return Difference(metric=metric, first=one, second=other, interval=(low, high), p_value=p_value)
