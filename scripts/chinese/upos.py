"""Builds zh-upos: a CRF that learns from the teacher's labels, and then from people's."""

from dataclasses import replace
from pathlib import Path

import fasttag
from fasttag.corpus import Corpus, batch_of
from fasttag.teaching.sentences import corpus_of
from scripts.chinese import gold, scores
from scripts.finishing import finished

TEMPLATE = """\
Ubias
Uword:%lower[0,0]
Ushape:%shape[0,0]
Uclass:%class[0,0]
Up1:%prefix[0,0,1]
Up2:%prefix[0,0,2]
Us1:%suffix[0,0,1]
Us2:%suffix[0,0,2]
Ulength:%shape[0,0] %suffix[0,0,1]
B
"""
_FEATURES = 38_000


def build(path: Path) -> str:
    from scripts.chinese import taught  # only this needs PyTorch

    people = gold.gsd_upos("train")
    # The name tells `tag` and `eval` which column of a treebank the labels belong in.
    corpus = Corpus(replace(batch_of(corpus_of(people, "upos")), label_name="upos"))
    text = list(map(gold.by_word, taught.sentences()))
    tagger = fasttag.CRF(template=TEMPLATE, hidden=64, epochs=2, rate=0.2, dropout=0.2)
    tagger.fit(corpus, pretrain=corpus_of(text, "upos"), threads=1)
    finished(tagger, _FEATURES, 0, people).save(path)
    taggers = {"upos": fasttag.load(path)}
    pipeline = fasttag.Pipeline(tokenizer=fasttag.load("zh-open-seg"), taggers=taggers)
    return f"F1 {scores.upos_f1(pipeline, gold.gsd_upos('test')):.2%} from zh-gsd's raw test set"
