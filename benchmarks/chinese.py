"""The bundled Chinese models, and segmentation compared with jieba and rjieba."""

from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import jieba
import rjieba

import fasttag
from benchmarks.measure import times_of
from benchmarks.rows import Row, percent, rate, rate_row, score_row
from benchmarks.tagging import read
from fasttag.corpus.corpus import batch_of
from fasttag.corpus.sentences import from_sentences
from fasttag.evaluation.segmentation import as_characters
from scripts.chinese import everyday, gold, scores
from scripts.chinese.readings import typed
from scripts.chinese.spelling import traditional

PAGE = "docs/chinese.md"
PEERS = ["jieba", "rjieba"]
_RUNS = 15


def _percent(what: str, score: float) -> Row:
    return Row(what, percent(score))


def _word_f1(corpus: fasttag.Corpus, cut: Callable[[str], list[str]]) -> float:
    found = from_sentences(cut("".join(words)) for words in corpus.words())
    pair = (fasttag.Corpus(as_characters(x)) for x in (batch_of(corpus), found))
    return fasttag.compare(*pair).f1


def _words() -> Iterator[Row]:
    pku = read("pku2005", "test.gold")
    gsd = fasttag.Corpus.from_sentences(x.words for x in gold.gsd_entities("test"))
    count, peer_wrong = len(everyday.lines("words")), len(everyday.wrongly_cut(jieba.lcut))
    for name, corpus, where in [("zh-seg", pku, "PKU 2005"), ("zh-open-seg", gsd, "zh-gsd")]:
        cut = fasttag.load(name).cut
        f1s = (_word_f1(corpus, each) for each in (cut, jieba.lcut))
        yield score_row(f"`{name}`, F1 on {where}", *f1s, "jieba")
        wrong = len(everyday.wrongly_cut(cut))
        yield Row(
            f"`{name}`, wrong of {count} everyday sentences", str(wrong), f"jieba {peer_wrong}"
        )

    plain = fasttag.CRFSegmenter().fit(gold.daily("train") + gold.daily("dev") + gold.daily("test"))
    f1 = fasttag.evaluate(plain, pku).f1
    yield _percent("Without word lists, trained on all of People's Daily, F1 on PKU 2005", f1)

    segmenter = fasttag.load("zh-seg")
    lines = list(map("".join, pku.words()))
    size, cut_many = sum(map(len, lines)), partial(segmenter.cut_many, lines, threads=1)

    def speed_row(what: str, cut: Callable[[str], list[str]], peer: str) -> Row:
        return rate_row(
            what, size, *times_of(cut_many, lambda: list(map(cut, lines)), runs=_RUNS), peer
        )

    yield speed_row("`zh-seg`, `cut_many`, characters", jieba.lcut, "jieba")
    yield speed_row("The same against rjieba", rjieba.cut, "rjieba")
    segmenter.load_dictionary(Path(jieba.__file__).parent / "dict.txt")
    yield _percent("`zh-seg` with jieba's `dict.txt`, F1", fasttag.evaluate(segmenter, pku).f1)
    yield speed_row("Its `cut_many`, characters", rjieba.cut, "rjieba")


def _labels() -> Iterator[Row]:
    pipelines = {name: fasttag.load(name) for name in ("zh", "zh-open")}
    upos = scores.upos_f1(pipelines["zh-open"], gold.gsd_upos("test"))
    yield _percent("`zh-open`, UPOS F1 on zh-gsd", upos)
    test = scores.with_entities(gold.gsd_entities("test"))
    alone = fasttag.Pipeline(entities=fasttag.load("zh-ner"))
    for name, pipeline in {"zh-ner": alone, **pipelines}.items():
        f1s = (scores.entity_f1(pipeline, test, spell) for spell in (str, traditional))
        both = " / ".join(f"{100 * f1:.2f}" for f1 in f1s)
        yield Row(f"`{name}`, entity F1 on zh-gsd, simplified / traditional", both)
    lines = list(map("".join, read("pku2005", "test.gold").words()))
    for name, pipeline in pipelines.items():
        (times,) = times_of(lambda x=pipeline: [y.entities for y in x.pipe(lines, threads=1)])
        yield Row(f"`{name}`, `pipe` with entities, characters", rate(sum(map(len, lines)), times))


def _pinyin() -> Iterator[Row]:
    model, phrases = fasttag.load("zh-pinyin"), everyday.lines("phrases")
    accuracy = scores.pinyin_accuracy(model, gold.daily("test"))
    yield _percent("`zh-pinyin`, characters right in People's Daily", accuracy)
    right = sum(model.convert(typed(phrase)) == phrase for phrase in phrases)
    yield Row(f"`zh-pinyin`, wholly right of {len(phrases)} everyday phrases", str(right))


def rows(folder: Path) -> Iterator[Row]:
    yield from _words()
    yield from _labels()
    yield from _pinyin()
