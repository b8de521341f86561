"""Builds zh-seg by Peking University's word standard, and zh-open-seg by that of UD."""

from pathlib import Path

import fasttag
from scripts.chinese import gold, lists
from scripts.chinese.spelling import simplified_forms
from scripts.corpora import corpus_file

_MODEL_LABELLED_SENTENCES = 50_000  # more make the model larger, and hardly better
_OPEN_FEATURES = 220_000
_PKU_FEATURES = 400_000
_LEAST_FREQUENCY = 100  # in a billion words


def _missing_words(sentences: list[list[str]]) -> list[list[str]]:
    """The dictionary's common words of two characters that never stand together in the sentences.

    Word standards hardly differ on those, so each is added as a sentence and becomes a known word.
    """
    text = " ".join(map("".join, sentences))
    pairs = set(map(str.__add__, text, text[1:]))
    names = {x.word for x in lists.cedict() if x.pinyin[0].isupper()}
    frequencies = lists.frequencies()
    words = {x.word for x in lists.cedict() if len(x.word) == 2} - names - pairs
    return [[word] for word in sorted(words) if frequencies.get(word, 0) > _LEAST_FREQUENCY]


def trained(sentences: list[list[str]], epochs: int | None = None) -> fasttag.CRFSegmenter:
    segmenter = fasttag.CRFSegmenter(
        crf=fasttag.CRF(epochs=epochs),
        variants=simplified_forms(),
        word_lists=lists.for_segmenting(),
    )
    corpus = fasttag.Corpus.from_sentences(sentences + _missing_words(sentences))
    return segmenter.fit(corpus, threads=1)


def build_pku(path: Path) -> str:
    news = gold.daily("train") + gold.daily("dev")
    trained(news.words()).pruned(_PKU_FEATURES).save(path)
    test = fasttag.read(corpus_file("pku2005", "test.gold"), format="tokens")
    return f"F1 {fasttag.evaluate(fasttag.load(path), test).f1:.2%} on PKU 2005"


def build_open(path: Path) -> str:
    from scripts.chinese import taught  # only this needs PyTorch

    by_teacher = [gold.by_word(x).words for x in taught.sentences()[:_MODEL_LABELLED_SENTENCES]]
    by_people = [x.words for x in gold.gsd_entities("train")]
    trained(by_people + by_teacher + 2 * by_people, epochs=8).pruned(_OPEN_FEATURES).save(path)
    test = fasttag.Corpus.from_sentences(x.words for x in gold.gsd_entities("test"))
    return f"F1 {fasttag.evaluate(fasttag.load(path), test).f1:.2%} on zh-gsd's test set"
