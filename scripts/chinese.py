"""Builds the Chinese models. Readings come from pypinyin, and traditional characters from OpenCC."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from functools import cache
from itertools import islice
from pathlib import Path

import numpy as np
import opencc
import pypinyin
from pypinyin.phrases_dict import phrases_dict

import fasttag
from fasttag.files.saved import model_of, with_model
from scripts.corpora import corpus_file

HAN = re.compile("[\u4e00-\u9fff]+")
_RARE_READING = 0.002
_RARE_WORD = 3


def daily(part: str) -> fasttag.Corpus:
    return fasttag.read(corpus_file("pd98", part))


def clauses(corpus: fasttag.Corpus) -> list[list[str]]:
    """The runs of words that are all Han characters."""
    lines = (
        " ".join(word if HAN.fullmatch(word) else "\n" for word in words)
        for words in corpus.words()
    )
    return [clause.split() for line in lines for clause in line.split("\n") if clause.strip()]


@cache
def traditional(text: str) -> str:
    return _converter("s2tw").convert(text)


@cache
def _converter(name: str) -> opencc.OpenCC:
    return opencc.OpenCC(name)


def simplified_forms() -> dict[str, str]:
    forms = {x: _converter("tw2s").convert(x) for x in map(chr, range(0x4E00, 0xA000))}
    return {old: new for old, new in forms.items() if old != new and len(new) == 1}


def _readings(text: list[list[str]], words: Iterable[str]) -> dict[str, dict[str, float]]:
    """Each word's readings in their contexts and alone; a character also gets its rare ones."""
    found: dict[str, Counter[str]] = {
        x: Counter([" ".join(pypinyin.lazy_pinyin(x))]) for x in words
    }
    for clause in text:
        syllables = iter(pypinyin.lazy_pinyin("".join(clause)))
        for word in clause:
            found[word][" ".join(islice(syllables, len(word)))] += 1
    readings = {}
    for word, counts in found.items():
        rare = pypinyin.pinyin(word, style=pypinyin.NORMAL, heteronym=True)[0] * (len(word) == 1)
        shares = dict.fromkeys(rare, _RARE_READING) | {
            x: n / counts.total() for x, n in counts.items()
        }
        readings[word] = {x: float(np.float16(share)) for x, share in shares.items() if x.isascii()}
    return readings


def _rounded(model: fasttag.LanguageModel) -> fasttag.LanguageModel:
    ngrams = model_of(model)
    return with_model(model, replace(ngrams, tables=ngrams.tables.rounded()))


def pinyin_model(corpus: fasttag.Corpus) -> fasttag.Pinyin:
    text = clauses(corpus)
    counts = Counter(word for clause in text for word in clause)
    # Rare words spelled out teach it how new words are made, and every common character and
    # listed word gets in.
    spelled = [
        list(word) for word, count in counts.items() if count <= _RARE_WORD and len(word) > 1
    ]
    unseen = [
        [x]
        for x in map(chr, range(0x4E00, 0xA000))
        if x not in counts and x.encode("gb2312", "ignore")
    ]
    unseen += [[x] for x in phrases_dict if len(x) < 4 and x not in counts and HAN.fullmatch(x)]
    model = _rounded(fasttag.LanguageModel(order=3, min_count=[1, 2]).fit(text + spelled + unseen))
    words = filter(HAN.fullmatch, model_of(model).tables.vocabulary)
    return fasttag.Pinyin(model, _readings(text, words))


def build_pinyin(path: Path) -> str:
    pinyin_model(daily("train") + daily("dev")).save(path)
    return f"{pinyin_accuracy(fasttag.load(path), daily('test')):.2%} of characters right"


def pinyin_accuracy(model: fasttag.Pinyin, corpus: fasttag.Corpus) -> float:
    gold = list(map("".join, clauses(corpus)))
    found = model.convert_many(" ".join(pypinyin.lazy_pinyin(text)) for text in gold)
    right = sum(
        a == b for x, y in zip(gold, found, strict=True) for a, b in zip(x, y, strict=False)
    )
    return right / sum(map(len, gold))


def build_encoding(path: Path) -> str:
    simple = daily("train").words()
    both = [*map("".join, simple), *("".join(map(traditional, words)) for words in simple)]
    _rounded(fasttag.LanguageModel(order=2, unit="characters", min_count=20).fit(both)).save(path)
    return "scored by the suite `language`"


def build_segmenter(path: Path) -> str:
    fasttag.CRFSegmenter(variants=simplified_forms()).fit(daily("train")).pruned(350_000).save(path)
    gold = fasttag.read(corpus_file("pku2005", "test.gold"), format="tokens")
    return f"F1 {fasttag.evaluate(fasttag.load(path), gold).f1:.2%} on PKU 2005"
