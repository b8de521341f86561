"""A tiny made-up language, in which `fish` and `runs` are nouns or verbs by their context."""

import random

import fasttag

WORDS = {
    "D": ["the", "a", "every"],
    "A": ["old", "green", "quiet", "élan"],
    "N": ["dog", "cat", "fish", "runs", "river", "北京"],
    "V": ["sees", "likes", "fish", "runs"],
    "P": ["."],
}
PATTERNS = ["DNVP", "DANVP", "DNVDNP", "DNVDANP", "DAANVDNP"]


def toy_sentences(count=200, seed=0):
    rng = random.Random(seed)
    labels = [list(rng.choice(PATTERNS)) for _ in range(count)]
    return [[rng.choice(WORDS[label]) for label in row] for row in labels], labels


def toy_corpus(count=200, seed=0):
    return fasttag.Corpus.from_sentences(*toy_sentences(count, seed))


def as_columns(*columns, separator="\t"):
    sentences = (zip(*sentence, strict=True) for sentence in zip(*columns, strict=True))
    return "".join("".join(separator.join(row) + "\n" for row in s) + "\n" for s in sentences)
