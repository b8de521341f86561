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
UNSEEN = {"D": "some", "A": "tall", "N": "horse", "V": "hears", "P": "!"}
PATTERNS = ["DNVP", "DANVP", "DNVDNP", "DNVDANP", "DAANVDNP"]


def toy_sentences(count=200, seed=0):
    rng = random.Random(seed)
    labels = [list(rng.choice(PATTERNS)) for _ in range(count)]
    return [[rng.choice(WORDS[label]) for label in row] for row in labels], labels


def toy_corpus(count=200, seed=0):
    return fasttag.Corpus.from_sentences(*toy_sentences(count, seed))


def toy_vectors():
    """Words of one class lie close together. Each class has one that no toy sentence holds."""
    rng = random.Random(0)
    vectors = {}
    for k, (label, words) in enumerate(WORDS.items()):
        for word in [*words, UNSEEN[label]]:
            vectors.setdefault(word, [round((j == k) + rng.gauss(0, 0.05), 3) for j in range(6)])
    return vectors


def write_toy_vectors(path):
    rows = (" ".join([word, *map(str, vector)]) + "\n" for word, vector in toy_vectors().items())
    path.write_text("".join(rows), encoding="utf-8")
    return path


def as_columns(*columns, separator="\t"):
    sentences = (zip(*sentence, strict=True) for sentence in zip(*columns, strict=True))
    return "".join("".join(separator.join(row) + "\n" for row in s) + "\n" for s in sentences)
