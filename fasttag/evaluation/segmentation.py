"""Words as labelled characters, so that two ways to cut a text can be compared."""

import numpy as np

from fasttag.corpus import Batch, from_sentences
from fasttag.corpus.spans import character_labels
from fasttag.helpers import offsets_of
from fasttag.segmenting.segmenter import Segmenter
from fasttag.strings.codes import character_column, codes_of


def as_characters(batch: Batch) -> Batch:
    """White space inside a word is left out."""
    ids, vocabulary = batch.words
    texts = np.array(["".join(word.split()) for word in vocabulary], object)
    words = offsets_of(np.array(list(map(len, texts)), int)[ids])
    characters = character_column(codes_of("".join(texts[ids])))
    return Batch((characters,), words[batch.offsets], character_labels(words))


def cut_anew(segmenter: Segmenter, gold: Batch, threads: int | None) -> Batch:
    """The gold text as the segmenter cuts it, in characters."""
    lines = gold.words.vocabulary.joined(gold.words.ids, gold.offsets, b"")
    return as_characters(from_sentences(segmenter.cut_many(lines, threads=threads)))
