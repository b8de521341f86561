"""Scores one way to cut a text into words against another."""

import numpy as np

from fasttag.corpus.codes import character_column, codes_of
from fasttag.corpus.column import Column
from fasttag.corpus.corpus import Corpus
from fasttag.corpus.strings import Vocabulary
from fasttag.evaluation.scores import Evaluation, compare
from fasttag.helpers.arrays import Offsets, offsets_of


def character_labels(words: Offsets) -> Column:
    """B, M, E or S for each character of the words between these offsets."""
    words = np.unique(words)
    labels = np.full(words[-1], 2, np.int32)
    labels[words[1:] - 1] = 1
    labels[words[:-1]] = 3 * (np.diff(words) == 1)
    return Column(labels, Vocabulary("BEMS"))


def as_characters(corpus: Corpus) -> Corpus:
    """White space inside a word is left out."""
    ids, vocabulary = corpus._columns[0]
    texts = np.array(["".join(word.split()) for word in vocabulary], object)
    words = offsets_of(np.array(list(map(len, texts)), int)[ids])
    return Corpus(
        (character_column(codes_of("".join(texts[ids]))),),
        words[corpus._offsets],
        character_labels(words),
    )


def compare_segmentations(gold: Corpus, predicted: Corpus) -> Evaluation:
    """Its tokens are characters; its precision, recall and F1 count words."""
    return compare(as_characters(gold), as_characters(predicted))
