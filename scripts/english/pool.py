"""The raw text that spaCy's models label for the entity models, and the text that is kept from them."""

import gzip
import random
import re
from collections.abc import Iterable
from dataclasses import replace
from functools import cache

import numpy as np

import fasttag
from fasttag.corpus import from_sentences
from fasttag.pipeline.arguments import frozen
from fasttag.teaching.text import Text
from scripts.corpora import CORPORA
from scripts.english import gold
from scripts.english.text import key_of

_WIKIPEDIA_CHARACTERS = {"wikipedia-short": 13_000_000, "wikipedia-long": 8_000_000}
_LONGEST_SENTENCE = 80
_MASC_LINES_PER_BLOCK = 20
_HELD_OUT_WORDS = {"test": 15_000, "dev": 10_000}  # of each of Wikinews and MASC
_LONGEST_HELD_OUT = 1000  # words; a long interview would fill a set by itself
_CLOSES = re.compile(r"[,.;:!?%)\]”]+|['’](s|re|ve|ll|d|m)|n['’]t", re.IGNORECASE)
_OPENS = re.compile(r"[(\[$£€“]")


def _lines(name: str) -> list[str]:
    with gzip.open(CORPORA / "en-text" / f"{name}.txt.gz", "rt", encoding="utf-8") as file:
        return file.read().split("\n")


def of_paragraphs(paragraphs: list[str]) -> Text:
    return Text.of(frozen(fasttag.Pipeline()).annotate(paragraphs))


def of_words(sentences: Iterable[list[str]], opening: re.Pattern[str] = _OPENS) -> Text:
    """With spaces only where people write them, as far as the tokens show."""
    text = Text.of_tokens(from_sentences(list(sentences)))
    ids, words = text.batch.words
    opens, closes = (np.array([bool(x.fullmatch(w)) for w in words]) for x in (opening, _CLOSES))
    touches = opens[ids] | np.append(closes[ids][1:], False)
    return replace(text, gaps=text.gaps * ~touches)


def _word_count(lines: list[str]) -> int:
    return sum(len(line.split()) for line in lines)


def _divided(documents: list[list[str]]) -> dict[str, list[str]]:
    """The lines of whole documents, for "test", "dev" and "train"."""
    random.Random(0).shuffle(documents)
    documents.sort(key=lambda lines: _word_count(lines) <= _LONGEST_HELD_OUT)
    parts: dict[str, list[str]] = {}
    for part, words in _HELD_OUT_WORDS.items():
        lines = parts[part] = []
        while _word_count(lines) < words:
            lines += documents.pop()
    return parts | {"train": [line for lines in documents for line in lines]}


@cache
def news_and_masc(part: str) -> dict[str, Text]:
    articles = [x.split("\n") for x in "\n".join(_lines("wikinews")).split("\n\n")]
    lines = [line for line in _lines("masc.tokens") if line.strip()]
    starts = range(0, len(lines), _MASC_LINES_PER_BLOCK)
    blocks = [lines[k : k + _MASC_LINES_PER_BLOCK] for k in starts]
    return {
        "wikinews": of_paragraphs(_divided(articles)[part]),
        "masc": of_words(map(str.split, _divided(blocks)[part])),
    }


def held_out(part: str) -> Text:
    """No teacher labels it for a student. A passage of news is a paragraph."""
    return Text.joined(list(news_and_masc(part).values()))


def _wikipedia(name: str) -> Text:
    paragraphs = [line for line in _lines(name) if line.strip() and line[0] not in "!|{"]
    random.Random(0).shuffle(paragraphs)
    count = np.searchsorted(np.cumsum([len(x) for x in paragraphs]), _WIKIPEDIA_CHARACTERS[name])
    return of_paragraphs(paragraphs[:count])


def texts() -> dict[str, Text]:
    """By source, with a sentence a passage. Each is there once, and none is in a dev or test set."""
    sources = dict(news_and_masc("train"))
    sources["uner-ewt"] = of_words(x.words for x in gold.uner("train"))
    sources["gum-open"] = of_words(x.words for x in gold.gum("train"))
    for name, sentences in gold.training_entities().items():
        sources[name] = of_words(x.words for x in sentences)
    sources |= {name: _wikipedia(name) for name in _WIKIPEDIA_CHARACTERS}

    scored = [words for part in _HELD_OUT_WORDS for words in held_out(part).batch.word_lists()]
    seen = set(map(key_of, scored + gold.held_out()))
    for name, text in sources.items():
        kept = []
        for number, words in enumerate(text.batch.word_lists()):
            if len(words) <= _LONGEST_SENTENCE and (key := key_of(words)) not in seen:
                seen.add(key)
                kept.append(number)
        sources[name] = text.with_sentences(np.array(kept)).by_sentence()
    return sources
