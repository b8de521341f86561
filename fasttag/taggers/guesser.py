"""P(label | word) for words that training never saw."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from fasttag.corpus import Strings, Vocabulary
from fasttag.features.native import affixes, attribute, capitalised, lower
from fasttag.files.model_file import ModelFile, require
from fasttag.files.stored import get_sparse, get_strings, put_sparse, put_strings
from fasttag.helpers import Floats, Sparse
from fasttag.taggers.native import WordGuesser, openings

UNKNOWN_MODELS = ["suffixes", "hapax", "uniform"]
_RARE = 10
_LONGEST_SUFFIX = 6
_STRENGTH = 5.0  # how many observations the next shorter ending is worth
_RAREST = 5e-3


class Guesser(NamedTuple):
    """`counts` has two rows for each suffix (small, capitalised), then one for each of `words`."""

    prior: Floats
    suffixes: Vocabulary
    words: Vocabulary  # in lower case
    counts: Sparse

    @classmethod
    def from_prior(cls, weights: Floats) -> Guesser:
        nothing = Sparse(np.zeros(1, np.int64), np.zeros(0, np.int32), np.zeros(0, np.float32))
        prior = (weights / weights.sum()).astype(np.float32)
        return cls(prior, Vocabulary(), Vocabulary(), nothing)

    @classmethod
    def learn(cls, kind: str, words: Strings, counts: Sparse, n: int) -> Guesser:
        """`counts` has the labels of each word. "uniform" learns only how common each label is."""
        word, label, count = counts.item_of_entries(), counts.ids, counts.weights()
        frequency = np.bincount(word, count)[word]
        rare = frequency <= {"suffixes": _RARE, "hapax": 1, "uniform": np.inf}[kind]
        rare |= not rare.any()
        guesser = cls.from_prior(np.bincount(label[rare], count[rare], n).astype(np.float32))
        if kind != "suffixes":
            return guesser
        plain, rows = attribute(words, "word"), []
        rare_words, capital = plain.take(word[rare]), capitalised(plain)[word[rare]]
        for strings, longest in [(rare_words, _LONGEST_SUFFIX), (openings(rare_words), 3)]:
            for length in range(longest + 1):
                suffixes = affixes(strings, length, at_end=True)
                rows.append(2 * guesser.suffixes.add_all(suffixes) + capital)
        table = np.array(rows)
        # A short word is its own suffix at several lengths, but counts once.
        fresh = np.diff(table, axis=0, prepend=-1) != 0
        fresh[_LONGEST_SUFFIX + 1] = False
        entries = np.append(np.flatnonzero(rare)[fresh.nonzero()[1]], np.arange(len(word)))
        own_rows = 2 * len(guesser.suffixes) + guesser.words.add_all(lower(plain))[word]
        size = 2 * len(guesser.suffixes) + len(guesser.words)
        # Each pair of a word and a label counts once: new words resemble types, not tokens.
        found = Sparse.counted(np.append(table[fresh], own_rows), label[entries], size, n)
        weights = found.weights().copy()
        weights[found.starts[2 * len(guesser.suffixes)] :] *= _STRENGTH
        return guesser._replace(counts=found._replace(values=weights))

    def guess(self, words: Strings) -> Sparse:
        """The last evidence, after the endings, is the same word in another case."""
        return Sparse(*self.native().guess_all(words))

    def native(self) -> WordGuesser:
        return WordGuesser(self, _STRENGTH, _RAREST if len(self.suffixes) else 0)

    def put(self, file: ModelFile) -> None:
        file.arrays["guesser.prior"] = self.prior
        put_strings(file, "guesser.suffixes", self.suffixes)
        put_strings(file, "guesser.words", self.words)
        put_sparse(file, "guesser.counts", self.counts)

    @classmethod
    def get(cls, file: ModelFile, n: int) -> Guesser:
        prior = file.array("guesser.prior", np.float32, n)
        in_range = 0 <= prior.min() <= prior.max() <= 1 and prior.any()
        require(in_range, "guesser.prior is out of range")
        endings = get_strings(file, "guesser.suffixes", Vocabulary)
        words = get_strings(file, "guesser.words", Vocabulary)
        counts = get_sparse(file, "guesser.counts", 2 * len(endings) + len(words), n)
        return cls(prior, endings, words, counts)
