"""Labels much text with spaCy's eighteen types, for the price of a little of its transformer's time.

The transformer labels sentences on which the cheap taggers disagree. From those, a CRF learns whom
to believe: it reads the words with the labels of spaCy's large model, of the first en-ner and of
people. That arbiter labels the rest.
"""

import tempfile
from pathlib import Path
from typing import NamedTuple

import numpy as np

import fasttag
from fasttag.corpus import Batch, Column, Corpus, Vocabulary
from fasttag.corpus.batch import concatenate
from fasttag.corpus.spans import recoded
from fasttag.files.saved import model_of
from fasttag.helpers import Array, Mask
from fasttag.teaching.text import Text
from scripts.corpora import WORK
from scripts.english import gold, pool, vectors
from scripts.english.conventions import in_three_types
from scripts.english.disputes import disputes, drawn
from scripts.english.spacy_teachers import SpacyTeacher, piece_counts

# The transformer's share of each source, relative to its size.
_WORTH = {"wikinews": 12, "uner-ewt": 4, "masc": 3, "gum-open": 3, "btc": 1.5}
_WORTH |= {"wikipedia-long": 1.2, "wikipedia-short": 0.6, "fewnerd": 0.6}
_PIECES_AFTER_EACH_ROUND = [650_000, 1_350_000]
_MOST_PIECES_PER_TOKEN = 2  # a sentence with more is slow, and mostly addresses or another script
_UNDISPUTED_FRACTION = 0.06  # of those sentences show the arbiter that agreement is right
_PART_TOKENS = 200_000
_TEMPLATE = """\
Ubias
Uword:%word[0,0]
Ulower:%lower[0,0]
Ushape:%shape[0,0]
Up3:%prefix[0,0,3]
Us2:%suffix[0,0,2]
Us3:%suffix[0,0,3]
Us4:%suffix[0,0,4]
Ularge:%x[0,1]
Ufirst:%x[0,2]
Upeople:%x[0,3]
Ularge&first:%x[0,1] %x[0,2]
Ularge&people:%x[0,1] %x[0,3]
Ularge&shape:%x[0,1] %shape[0,0]
B
"""


class Labelled(NamedTuple):
    batch: Batch
    is_by_transformer: Mask  # by sentence
    sources: Column  # by sentence


def _by_people(batch: Batch) -> Column:
    """In each corpus's own types, where there are any."""
    known = gold.own_entity_labels()
    lists = (known.get(tuple(words)) or ["?"] * len(words) for words in batch.word_lists())
    return Column.from_list([label for labels in lists for label in labels])


def _student_of(batch: Batch) -> Batch:
    """It disagrees with its teacher where that is inconsistent."""
    draws = np.random.RandomState(0).rand(len(batch))
    last, earlier = (
        Corpus(batch.where(x)) for x in (draws < 0.02, (draws >= 0.02) & (draws < 0.7))
    )
    student = fasttag.CRF(hidden=64, vectors=vectors.ranked_file(), epochs=1, rate=0.1, dropout=0.2)
    return model_of(student.fit(last, pretrain=earlier)).tagged(batch)


def _arbitrated(opinions: Batch, lessons: Batch) -> tuple[Column, Array]:
    """The labels, and for each sentence the expected number of wrong ones."""
    with tempfile.TemporaryDirectory() as folder:
        template = Path(folder, "arbiter.template")
        template.write_text(_TEMPLATE, encoding="utf-8")
        options = {"hidden": 64, "epochs": 3, "rate": 0.1, "dropout": 0.15}
        arbiter = fasttag.CRF(template=template, vectors=vectors.ranked_file(), **options)
        model = model_of(arbiter.fit(Corpus(lessons)))
    parts = [model.decode(x).best_with_confidence() for x in opinions.parts(_PART_TOKENS)]
    ids, confidence = map(np.concatenate, zip(*parts, strict=True))
    return Column(ids, model.schema.labels), np.add.reduceat(1 - confidence, opinions.offsets[:-1])


def labelled_pool(first: fasttag.CRF) -> Labelled:
    texts = pool.texts()
    text = Text.joined(list(texts.values()))
    counts = [len(each.batch) for each in texts.values()]
    sources = Column(np.repeat(np.arange(len(texts), dtype=np.int32), counts), Vocabulary(texts))
    by_large = SpacyTeacher("lg", WORK / "spacy-lg").label(text)
    by_first = model_of(first).tagged(text.batch)
    offsets = text.batch.offsets
    columns = [recoded(x.gold(), offsets, "BIOES") for x in (by_large, by_first)]
    opinions = Batch((text.batch.words, *columns, _by_people(text.batch)), offsets, by_large.gold())
    disputed = disputes(by_large, _student_of(by_large))
    disputed += disputes(in_three_types(by_large), by_first)

    transformer = SpacyTeacher("trf", WORK / "spacy-trf")
    questions = list(text.strings(offsets))
    pieces = piece_counts(questions)
    worth = np.array([_WORTH.get(name, 1) for name in texts])[sources.ids]
    worth *= pieces <= _MOST_PIECES_PER_TOKEN * (np.diff(offsets) + 1)
    is_sampled = np.random.RandomState(0).rand(len(questions)) < _UNDISPUTED_FRACTION
    is_asked = np.array([question in transformer.answers for question in questions])
    doubts = disputed
    for seed, total in enumerate(_PIECES_AFTER_EACH_ROUND):
        chosen = drawn(doubts * ~is_asked, worth, pieces, total - pieces[is_asked].sum(), seed)
        if len(chosen):
            transformer.label(text.with_sentences(chosen[np.argsort(pieces[chosen])]))
            is_asked[chosen] = True
        best = transformer.label(text.with_sentences(np.flatnonzero(is_asked))).gold()
        lessons = [opinions.where(is_asked).with_labels(best, None)]
        lessons.append(opinions.where(is_sampled & ~is_asked & (disputed == 0)))
        labels, errors = _arbitrated(opinions, concatenate(lessons))
        doubts = np.where(disputed > 0, errors, 0) ** 1.5
    labels.ids[np.repeat(is_asked, np.diff(offsets))] = best.ids_in(labels.vocabulary)
    return Labelled(text.batch.with_labels(labels, None), is_asked, sources)
