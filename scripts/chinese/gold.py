"""The Chinese corpora that people labelled."""

import re
from itertools import pairwise

import fasttag
from fasttag.teaching.sentences import Sentence
from scripts.corpora import CORPORA, corpus_file

TASKS = ("word", "upos", "ner")
# What `fasttag info` calls an ideograph: a character, but a Latin word or a number is one unit.
UNIT = re.compile(r"[0-9A-Za-z]+|\S")
# Only the dev and test sets have parts of speech, so most of the dev set is for learning them.
UPOS_TRAINING_SENTENCES = 400


def daily(part: str) -> fasttag.Corpus:
    return fasttag.read(corpus_file("pd98", part))


def _gsd_layer(file: str, task: str, label: str | None = None) -> list[Sentence]:
    corpus = fasttag.read(CORPORA / "zh-gsd" / file, label=label)
    pairs = zip(corpus.words(), corpus.labels(), strict=True)
    return [Sentence(words, {task: labels}) for words, labels in pairs]


def gsd_entities(part: str) -> list[Sentence]:
    return _gsd_layer(f"{part}.tsv.gz", "ner")


def gsd_upos(part: str) -> list[Sentence]:
    if part == "test":
        return _gsd_layer("test.conllu.gz", "upos", "upos")
    sentences = _gsd_layer("dev.conllu.gz", "upos", "upos")
    border = UPOS_TRAINING_SENTENCES
    return sentences[:border] if part == "train" else sentences[border:]


def by_unit(sentence: Sentence) -> Sentence:
    """Each unit has its word's labels, and the task "word" says whether it is the word's first."""
    units: list[str] = []
    labels: dict[str, list[str]] = {task: [] for task in ["word", *sentence.labels]}
    for k, word in enumerate(sentence.words):
        own = UNIT.findall(word)
        units += own
        labels["word"] += ["first"] + ["later"] * (len(own) - 1)
        for task, each in sentence.labels.items():
            later = each[k].replace("B-", "I-")
            labels[task] += [each[k]] + [later] * (len(own) - 1)
    return Sentence(units, labels)


def by_word(sentence: Sentence) -> Sentence:
    """The reverse of `by_unit`, for parts of speech."""
    starts = [k for k, label in enumerate(sentence.labels["word"]) if label == "first" or not k]
    words = ["".join(sentence.words[a:b]) for a, b in pairwise([*starts, None])]
    return Sentence(words, {"upos": [sentence.labels["upos"][k] for k in starts]})
