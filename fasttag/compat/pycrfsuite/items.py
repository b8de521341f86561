"""One sequence's features."""

from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import Any

from fasttag.corpus.sentences import from_features


class ItemSequence:
    """The features of a sequence, as flat names with values.

    Args:
        pyseq: A dict or a list of features for each token.

    Example:
        >>> from fasttag.compat import pycrfsuite
        >>> len(pycrfsuite.ItemSequence([{"word": "Ada", "suffix": ["a", "da"]}]))
        1
    """

    def __init__(self, pyseq: Iterable[Any]) -> None:
        matrix, names = from_features([pyseq]).given_features()
        keys = list(names.take(matrix.ids))
        # Nine digits would show the noise of 32 bits.
        values = matrix.weights().astype(str).astype(float).tolist()
        self._tokens = [
            list(zip(keys[first:last], values[first:last], strict=True))
            for first, last in pairwise(matrix.starts.tolist())
        ]

    def items(self) -> list[dict[str, float]]:
        """Return a dict of names and values for each token.

        Example:
            >>> from fasttag.compat import pycrfsuite
            >>> pycrfsuite.ItemSequence([{"word": "Ada"}]).items()
            [{'word:Ada': 1.0}]
        """
        return list(map(dict, self._tokens))

    def __iter__(self) -> Iterator[dict[str, float]]:
        """As a model reads them: a name that is given twice counts twice."""
        for pairs in self._tokens:
            features = dict(pairs)
            if len(features) < len(pairs):
                features = {name: sum(x for key, x in pairs if key == name) for name in features}
            yield features

    def __len__(self) -> int:
        return len(self._tokens)

    def __repr__(self) -> str:
        return f"<ItemSequence of size {len(self)}>"
