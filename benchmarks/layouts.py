"""The same text as mail, a printed page or a web page has it, for scoring entities on each.

A layout gives two strings for each character: what stands before it, and how it is written.
"""

import gzip
import html
import random
import re
from collections.abc import Callable
from itertools import accumulate

import fasttag
from scripts.corpora import corpus_file

Written = list[tuple[str, str]]
Span = tuple[int, int, str]
_SENTENCES_PER_PARAGRAPH = 4
_WIDTH = 60
_INVISIBLES = "\u200b\u200e\u200f\u202a\u202c\u2060\ufeff\u00ad"


def clean(text: str) -> Written:
    return [("", character) for character in text]


def _wrapped(text: str, line_break: str, hyphenates: bool) -> Written:
    """A word is broken wherever it has two letters before the margin and three after it."""
    written, line_start = clean(text), 0
    while len(text) - line_start > _WIDTH:
        margin = line_start + _WIDTH
        if hyphenates and text[margin - 2 : margin + 3].isalpha():
            written[margin] = "-" + line_break, text[margin]
            line_start = margin
            continue
        space = max(text.rfind(" ", line_start, margin), text.find(" ", line_start))
        if space < 0:
            break
        written[space] = "", line_break
        line_start = space + 1
    return written


def quoted(text: str) -> Written:
    return [("> ", text[0]), *_wrapped(text, "\n> ", hyphenates=False)[1:]]


def hyphenated(text: str) -> Written:
    return _wrapped(text, "\n", hyphenates=True)


def marked_up(text: str) -> Written:
    rng = random.Random(text)
    written = [("", html.escape(character)) for character in text]
    for word in re.finditer(r"\w+(?=.)", text):
        if rng.random() < 0.15:
            opening, name = rng.choice([("b", "b"), ("em", "em"), ('a href="/Oslo?a=1"', "a")])
            written[word.start()] = f"<{opening}>", written[word.start()][1]
            written[word.end()] = f"</{name}>", written[word.end()][1]
    opening = '<script>if (a<b) show("Paris")</script><p class="Text">'
    return [(opening + written[0][0], written[0][1]), *written[1:]]


def with_invisibles(text: str) -> Written:
    rng = random.Random(text)
    return [(rng.choice(_INVISIBLES) if rng.random() < 0.05 else "", x) for x in text]


LAYOUTS = {
    "clean": clean,
    "quoted with `>`": quoted,
    "wrapped with hyphens": hyphenated,
    "marked up as HTML": marked_up,
    "with invisible characters": with_invisibles,
}


def labelled_paragraphs(part: str) -> list[tuple[str, list[Span]]]:
    """The sentences of Universal NER, spaced as in EWT."""
    treebank = gzip.decompress(corpus_file("ewt", part).read_bytes()).decode()
    spaced = {"".join(text.split()): text for text in re.findall("# text = (.*)", treebank)}
    corpus = fasttag.read(corpus_file("uner-ewt", part))
    paragraphs: list[tuple[str, list[Span]]] = []
    for number, (words, labels) in enumerate(zip(corpus.words(), corpus.labels(), strict=True)):
        text, spans = paragraphs.pop() if number % _SENTENCES_PER_PARAGRAPH else ("", [])
        end = len(text)
        text = f"{text} {spaced.get(''.join(words), ' '.join(words))}".lstrip()
        for word, label in zip(words, labels, strict=True):
            start = text.index(word, end)
            end = start + len(word)
            if label != "O":
                spans.append((start if label[0] == "B" else spans.pop()[0], end, label[2:]))
        paragraphs.append((text, spans))
    return paragraphs


def entity_f1(paragraphs: list[tuple[str, list[Span]]], layout: Callable[[str], Written]) -> float:
    english = fasttag.load("en")
    right = total = 0
    for text, spans in paragraphs:
        written = layout(text)
        ends = list(accumulate(len(before + spelling) for before, spelling in written))
        gold = {(ends[a] - len(written[a][1]), ends[b - 1], kind) for a, b, kind in spans}
        document = english("".join(map("".join, written)), html=layout is marked_up)
        found = {(entity.start, entity.end, entity.type) for entity in document.entities}
        right += len(gold & found)
        total += len(gold) + len(found)
    return 2 * right / total
