"""Unlabelled sentences for the teacher."""

import gzip
import random
from collections.abc import Iterator

import fasttag
from fasttag.teaching.sentences import up_to
from scripts.corpora import CORPORA
from scripts.english import gold

# Wikipedia fills up what the smaller kinds leave of 5 million tokens.
_WIKIPEDIA_TOKENS = {"wikipedia-short": 2_800_000, "wikipedia-long": 1_500_000}
_LONGEST_SENTENCE = 80


def sentences() -> list[list[str]]:
    """Each once, in an order that mixes the kinds of text. None of them is in a dev or test set."""
    seen = set(map(key_of, gold.held_out()))

    def usable(candidates: Iterator[list[str]]) -> Iterator[list[str]]:
        for words in candidates:
            if 0 < len(words) <= _LONGEST_SENTENCE and (key := key_of(words)) not in seen:
                seen.add(key)
                yield words

    found = list(usable(map(str.split, _paragraphs("masc.tokens"))))
    found += usable(_tokenised(_paragraphs("wikinews")))
    for name in ("btc", "wnut17"):  # their parts of speech are unlabelled
        found += usable(x.words for x in gold.entities(name, "train"))
    for name, tokens in _WIKIPEDIA_TOKENS.items():
        found += up_to(tokens, usable(_tokenised(_paragraphs(name))))
    random.Random(0).shuffle(found)
    return found


def key_of(words: list[str]) -> str:
    """The same however the sentence is tokenised, cased or punctuated."""
    return "".join(filter(str.isalnum, "".join(words).lower()))


def _paragraphs(name: str) -> list[str]:
    with gzip.open(CORPORA / "en-text" / f"{name}.txt.gz", "rt", encoding="utf-8") as file:
        paragraphs = [line for line in file if line.strip()]
    random.Random(0).shuffle(paragraphs)
    return paragraphs


def _tokenised(paragraphs: list[str]) -> Iterator[list[str]]:
    for document in fasttag.Pipeline().pipe(paragraphs, threads=1):
        for sentence in document.sentences:
            yield [token.text for token in sentence]
