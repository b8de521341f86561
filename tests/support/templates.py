"""Template expansion with plain strings."""

import re
from collections import Counter, defaultdict
from itertools import groupby

from fasttag.features.characters import character_class, normalised


def lower(word):
    return "".join(character.lower()[0] for character in normalised(word))


def classes(word, keep):
    kinds = [(character, character_class(character)) for character in normalised(word)]
    marks = [
        c if kind in keep else kind for k, (c, kind) in enumerate(kinds) if kind != "m" or not k
    ]
    return "".join(mark for mark, _ in groupby(marks))


def attribute(name, word, size=None):
    return {
        "x": lambda: word,
        "word": lambda: normalised(word),
        "lower": lambda: lower(word),
        "shape": lambda: classes(word, "ps"),
        "class": lambda: classes(word, ""),
        "prefix": lambda: lower(word)[:size],
        "suffix": lambda: lower(word)[-size:],
    }[name]()


def lexicon(words, labels):
    """The attributes `tags` and `likeliest`, as functions of a word."""
    by_lower, by_word = defaultdict(Counter), defaultdict(Counter)
    for word, label in zip(sum(words, []), sum(labels, []), strict=True):  # noqa: RUF017
        by_lower[lower(word)][label] += 1
        by_word[normalised(word)][label] += 1

    def tags(word):
        counts = by_lower[lower(word)]
        return "+".join(sorted(tag for tag in counts if counts[tag] > 0.01 * counts.total()))

    def likeliest(word):
        counts = by_word[normalised(word)]
        return max(sorted(counts), key=counts.get, default="")

    return {"tags": tags, "likeliest": likeliest}


def expand(line, sentence, t, learned=None):
    """`sentence` holds a tuple of columns for each token."""

    def cell(match):
        row, column, *size = map(int, match[2].split(","))
        if t + row < 0:
            return f"_B{t + row}"
        if t + row >= len(sentence):
            return f"_B+{t + row - len(sentence) + 1}"
        word = sentence[t + row][column]
        return (
            learned[match[1]](word)
            if match[1] in (learned or ())
            else attribute(match[1], word, *size)
        )

    return re.sub(r"%([a-z]+)\[(.*?)\]", cell, line)
