"""Word vectors, and the clusters that a linear model reads in their place."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from fasttag.corpus import Column, Strings, Vocabulary
from fasttag.errors import FormatError
from fasttag.features.characters import normalised
from fasttag.features.lexicon import Lexicon, WordTable
from fasttag.features.native import Describer, attribute
from fasttag.features.template import Source
from fasttag.files.reading import FilePath, display_name
from fasttag.files.vector_file import read_vectors
from fasttag.helpers import Floats, Ids, Sparse
from fasttag.helpers.matrices import product

MOST_DIMENSIONS = 128
_ROWS_PER_RUN = 2000
_WORDS_FOR_CENTRES = 50_000
_ROUNDS = 10  # of k-means


class WordVectors(NamedTuple):
    """The commonest words come first."""

    words: Vocabulary
    table: Floats  # [words, dimensions]

    @classmethod
    def read(cls, path: FilePath, corpus_words: Strings, most_words: int) -> WordVectors:
        """Of the file's first words and of the corpus's, centred and of length 1."""
        in_corpus = {*attribute(corpus_words, "word"), *attribute(corpus_words, "lower")}
        words: dict[str, None] = {}  # a set that keeps its order
        numbers = bytearray()

        def is_wanted(word: str) -> bool:
            word = normalised(word)
            return word not in words and (len(words) < most_words or word in in_corpus)

        for word, vector in read_vectors(path, is_wanted):
            words[normalised(word)] = None
            numbers += vector.data
        if in_corpus.isdisjoint(words):
            raise FormatError(
                f"{display_name(path)}: it has a vector for no word of the corpus. "
                "Check that it is the right file."
            )
        table = np.frombuffer(numbers, np.float32).reshape(len(words), -1)
        return cls(Vocabulary(words), _reduced(table))

    def clusters(self, sources: list[Source], seed: int) -> Lexicon:
        """For each %cluster macro, the number of each word's cluster."""
        tables = {}
        for count in {source.size for source in sources}:
            names = Strings(map(str, range(count)))
            tables[count] = WordTable(self.words, names.take(_k_means(self.table, count, seed)))
        return {source: tables[source.size] for source in sources}


def vector_ids(vector_words: Vocabulary, tokens: Column) -> Ids:
    """Each token's place among the words, or else that of its lower case, or -1."""
    describer = Describer([("any_case", 0, (vector_words, vector_words))])
    (spellings,) = describer.describe_all(tokens.vocabulary)
    return vector_words.find_all(spellings)[tokens.ids]


def _to_unit_length(table: Floats) -> Floats:
    """In place. A row of zeros stays as it is."""
    lengths = np.sqrt(np.einsum("ij,ij->i", table, table, dtype=np.float64))
    np.divide(table, lengths[:, None], out=table, where=lengths[:, None] > 0, casting="same_kind")
    return table


def _reduced(table: Floats) -> Floats:
    """Along their principal components, if they have too many dimensions."""
    table = _to_unit_length(table)
    table -= table.mean(0, dtype=np.float64).astype(np.float32)
    if table.shape[1] > MOST_DIMENSIONS:
        parts = np.array_split(table, len(table) // _ROWS_PER_RUN + 1)
        covariance = sum(product(part.T, part).astype(np.float64) for part in parts)
        _, axes = np.linalg.eigh(covariance)
        table = product(table, axes[:, ::-1][:, :MOST_DIMENSIONS])
    return _to_unit_length(table)


def _nearest(table: Floats, centres: Floats) -> Ids:
    columns = np.ascontiguousarray(centres.T)
    parts = np.array_split(table, len(table) // _ROWS_PER_RUN + 1)
    return np.concatenate([product(part, columns).argmax(1) for part in parts]).astype(np.int32)


def _k_means(table: Floats, count: int, seed: int) -> Ids:
    """By cosine. The commoner words alone move the centres."""
    common = table[:_WORDS_FOR_CENTRES]
    centres = common[np.random.RandomState(seed).permutation(len(common))[:count]]
    for _ in range(_ROUNDS):
        members = Sparse.from_matrix(_nearest(common, centres)[:, None]).transposed(len(centres))
        centres = _to_unit_length(members.times(common))
    return _nearest(table, centres)
