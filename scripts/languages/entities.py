"""The entity corpora that people labelled, in Universal NER's three types."""

import gzip
import json
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

import fasttag
from fasttag.teaching.sentences import Sentence
from scripts.corpora import corpus_file
from scripts.languages import treebanks
from scripts.languages.descriptions import Language
from scripts.languages.splitting import first_pipeline

# A type that is not listed marks no entity.
_TYPES = {
    **dict.fromkeys(["PER", "PERSON", "Person", "人名"], "PER"),
    **dict.fromkeys(["LOC", "GPE", "FAC", "Location", "地名", "施設名"], "LOC"),
    **dict.fromkeys(["ORG", "Organization", "法人名", "政治的組織名", "その他の組織名"], "ORG"),
}
Span = tuple[int, int, str]  # in characters, and the type


class LabelledText(NamedTuple):
    text: str
    spans: list[Span]


def in_three_types(labels: list[str]) -> list[str]:
    """As BIO."""
    letters = ("B" if label[0] in "BU" else "I" for label in labels)
    kinds = (_TYPES.get(label[2:]) for label in labels)
    return [f"{x}-{kind}" if kind else "O" for x, kind in zip(letters, kinds, strict=True)]


@cache
def as_given(name: str, part: str) -> list[Sentence]:
    """With the corpus's own tokens. `name` is its folder."""
    corpus = fasttag.read(corpus_file(name, part))
    pairs = zip(corpus.words(), corpus.labels(), strict=True)
    return [Sentence(words, {"ner": in_three_types(labels)}) for words, labels in pairs]


def text_of(sentence: Sentence, between: str) -> LabelledText:
    spans: list[Span] = []
    start = 0
    for word, label in zip(sentence.words, sentence.labels["ner"], strict=True):
        end = start + len(word)
        if label[0] == "I" and spans and spans[-1][1:] == (start - len(between), label[2:]):
            spans[-1] = (spans[-1][0], end, label[2:])
        elif label != "O":
            spans.append((start, end, label[2:]))
        start = end + len(between)
    return LabelledText(between.join(sentence.words), spans)


def texts(language: Language, name: str, part: str) -> list[LabelledText]:
    """A corpus of tokens has a space between them, if the language has spaces."""
    path = corpus_file(name, part)
    if ".jsonl" not in path.suffixes:
        return [text_of(x, " " if language.has_spaces else "") for x in as_given(name, part)]
    with gzip.open(path, "rt", encoding="utf-8") as file:
        records = list(map(json.loads, file))
    return [
        LabelledText(x["text"], [(*y[:2], _TYPES[y[2]]) for y in x["label"] if y[2] in _TYPES])
        for x in records
    ]


def _sentences(document: fasttag.Document, spans: list[Span]) -> Iterator[Sentence]:
    """A span takes the words that overlap it, and keeps them in one sentence."""
    tokens, labels = document.tokens, ["O"] * len(document)
    for start, end, kind in spans:
        inside = [k for k, x in enumerate(tokens) if x.start < end and x.end > start]
        for k in inside:
            labels[k] = ("B-" if k == inside[0] else "I-") + kind
    first = end = 0
    for sentence in document.sentences:
        end += len(sentence)
        if end == len(tokens) or labels[end][0] != "I":
            yield Sentence([x.text for x in tokens[first:end]], {"ner": labels[first:end]})
            first = end


@cache
def in_words(language: Language, part: str, name: str | None = None) -> list[Sentence]:
    """An entity corpus, by default the language's own, in the words of its treebank."""
    if not (name or language.entities):
        return []
    name = name or f"entities/{language.entities}"
    if name.endswith("-uner"):  # which labels the treebank itself
        return as_given(name, part)
    labelled = texts(language, name, part)
    documents = first_pipeline(language).pipe([x.text for x in labelled], fields=["tokens"])
    pairs = zip(documents, labelled, strict=True)
    return [sentence for document, x in pairs for sentence in _sentences(document, x.spans)]


def in_treebank(language: Language) -> dict[tuple[str, ...], list[str]]:
    """The entity labels of the treebank's training sentences that have them, by their words."""
    if language.entities and language.entities.endswith("-uner"):
        return {tuple(x.words): x.labels["ner"] for x in in_words(language, "train")}
    found = {}
    for entry in treebanks.entries(language, "train"):
        if all(labels := entry.in_misc("NE")):
            found[tuple(entry.values("form"))] = in_three_types(list(map(str, labels)))
    return found
