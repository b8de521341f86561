"""The tokenizer of a language that has no spaces between its words.

A CRF segmenter with a word list finds words better than a pipeline's tokenizer, but it finds no
sentences. So it cuts the unlabelled text, and the tokenizer learns from that too.
"""

from collections import Counter
from dataclasses import replace

import numpy as np

import fasttag
from fasttag.formats.base import Request
from fasttag.ranking.classifier import BinaryClassifier
from fasttag.reading.treebanks import read_treebank
from fasttag.tokenizing.training import train_tokenizer
from scripts.corpora import WORK
from scripts.languages import text, treebanks
from scripts.languages.descriptions import Language
from scripts.languages.splitting import as_written
from scripts.languages.treebanks import Entry

_FEWEST_USES = 2  # of a word in the list
_COPIES_OF_TREEBANK = 2
_MOST_WEIGHTS = 1_200_000


def _segmenter(language: Language, texts: list[str]) -> fasttag.CRFSegmenter:
    """Its list has the words that a first segmenter finds in the texts."""
    corpus = fasttag.Corpus.from_sentences([x.values("form") for x in as_written(language)])
    first = fasttag.CRFSegmenter().fit(corpus)
    counts = Counter(word for words in first.cut_many(texts) for word in words)
    lines = [f"{word} {n}\n" for word, n in counts.items() if n >= _FEWEST_USES and len(word) > 1]
    path = WORK / language.code / "words.txt"
    path.write_text("".join(lines), encoding="utf-8")
    return fasttag.CRFSegmenter(word_lists=[path]).fit(corpus)


def _entry(sentence: str, words: list[str]) -> Entry:
    rows, end = [], 0
    for number, word in enumerate(words, 1):
        end = sentence.index(word, end) + len(word)
        spacing = "_" if sentence[end : end + 1].isspace() else "SpaceAfter=No"
        rows.append([str(number), word, "_", "X", *"_____", spacing])
    return Entry("segmenter", rows)


def _pruned(classifier: BinaryClassifier) -> BinaryClassifier:
    """Its small weights become zeros, which compress well."""
    values = classifier.weights.values
    sizes = np.abs(values)
    largest_dropped = np.sort(sizes)[-min(_MOST_WEIGHTS, len(sizes))]
    weights = classifier.weights._replace(values=values * (sizes > largest_dropped))
    return classifier._replace(weights=weights)


def with_better_words(language: Language, pipeline: fasttag.Pipeline) -> fasttag.Pipeline:
    """Its sentences and multiword tokens stay as the treebank taught them."""
    texts = [str(entry.text) for entry in text.all_sentences(language)]
    by_segmenter = map(_entry, texts, _segmenter(language, texts).cut_many(texts))
    sentences = [*as_written(language) * _COPIES_OF_TREEBANK, *by_segmenter]
    path = treebanks.write(sentences, WORK / language.code / "segmented.conllu")
    taught = train_tokenizer(read_treebank(path, Request()), lambda progress: None)
    token_ends = _pruned(taught.token_ends)
    tokenizer = replace(pipeline.tokenizer, rules=taught.rules, token_ends=token_ends)
    return replace(pipeline, tokenizer=tokenizer)
