"""Scores of the Chinese models from raw text, on the corpora that people labelled."""

from collections.abc import Callable
from itertools import accumulate, pairwise

import fasttag
from fasttag.teaching.sentences import Sentence
from scripts.chinese.everyday import Entity
from scripts.chinese.readings import typed
from scripts.chinese.spelling import clauses


def pinyin_accuracy(model: fasttag.Pinyin, corpus: fasttag.Corpus) -> float:
    texts = list(map("".join, clauses(corpus.words())))
    pairs = zip(texts, model.convert_many(map(typed, texts)), strict=True)
    right = sum(a == b for x, y in pairs for a, b in zip(x, y, strict=False))
    return right / sum(map(len, texts))


def f1(wanted: list[set], found: list[set]) -> float:
    right = sum(len(a & b) for a, b in zip(wanted, found, strict=True))
    return 2 * right / sum(map(len, wanted + found))


def _spans(words: list[str]) -> list[tuple[int, int]]:
    return list(pairwise([0, *accumulate(map(len, words))]))


def with_entities(sentences: list[Sentence]) -> list[tuple[str, set[Entity]]]:
    found = []
    for words, labels in sentences:
        entities: list[Entity] = []
        for (start, end), label in zip(_spans(words), labels["ner"], strict=True):
            if label.startswith("I-") and entities and entities[-1][1:] == (start, label[2:]):
                start = entities.pop()[0]
            if label != "O":
                entities.append((start, end, label[2:]))
        found.append(("".join(words), set(entities)))
    return found


def entity_f1(
    pipeline: fasttag.Pipeline,
    examples: list[tuple[str, set[Entity]]],
    spell: Callable[[str], str] = str,
) -> float:
    documents = pipeline.pipe(spell(text) for text, _ in examples)
    found = [{(x.start, x.end, x.type) for x in each.entities} for each in documents]
    return f1([entities for _, entities in examples], found)


def upos_f1(pipeline: fasttag.Pipeline, sentences: list[Sentence]) -> float:
    """A word counts if its borders and its tag are right."""
    wanted = [set(zip(_spans(x.words), x.labels["upos"], strict=True)) for x in sentences]
    documents = pipeline.pipe("".join(x.words) for x in sentences)
    return f1(wanted, [{((x.start, x.end), x.tag) for x in each} for each in documents])
