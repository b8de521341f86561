"""The part of a pipeline that gives sentences, words, tags, features and lemmas."""

import warnings
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

import fasttag
from fasttag.corpus import Column, Strings
from fasttag.helpers import offsets_of
from fasttag.morphology import recipes
from fasttag.morphology.analyser import Analyser
from fasttag.morphology.analysis import Analysis
from fasttag.morphology.lemmas import Lemmatizer
from fasttag.ranking.native import WordTable
from fasttag.teaching.sentences import Sentence
from scripts.corpora import WORK
from scripts.languages import conventions, treebanks
from scripts.languages.descriptions import Language
from scripts.languages.splitting import first_pipeline
from scripts.languages.taught import taught
from scripts.languages.treebanks import EXTRA, OWN, Entry
from scripts.languages.unspaced import with_better_words

_NEARLY_ALWAYS, _FEWEST_WORDS = 0.9, 10
_USES_OF_KNOWN_WORD = 3


def _by_people(language: Language) -> list[Entry]:
    """In the own conventions, with the teacher's features where people's follow others."""
    labels = conventions.Labels(language)
    found = [labels.kept_by(*pair) for pair in taught(language).treebanks]
    return found or treebanks.by_source(language)[OWN]


def _text(language: Language) -> list[Sentence]:
    """With the tags to learn from."""
    text = taught(language).text
    if language.teacher_tags_known_words:
        return text
    own = treebanks.by_source(language)[OWN]
    counts = Counter(word for entry in own for word in entry.values("form"))
    first_tags = first_pipeline(language).taggers["upos"].tag_many([x.words for x in text])
    found = []
    for (words, labels), own_tags in zip(text, first_tags, strict=True):
        choices = zip(words, own_tags, labels["upos"], strict=True)
        tags = [x if counts[word] >= _USES_OF_KNOWN_WORD else y for word, x, y in choices]
        found.append(Sentence(words, {**labels, "upos": tags}))
    return found


def _dictionary_forms(by_people: list[Entry], text: list[Sentence]) -> Iterator[str]:
    """The words whose tags show that they are their own lemmas, such as infinitives."""
    totals: Counter[tuple[str, str]] = Counter()
    kept: Counter[tuple[str, str]] = Counter()
    lowered: Counter[str] = Counter()
    rows = (zip(*map(x.values, ("form", "lemma", "upos", "feats")), strict=True) for x in by_people)
    for form, lemma, tag, features in {word for own in rows for word in own if word[1] != "_"}:
        totals[tag, features] += 1
        kept[tag, features] += form.lower() == lemma.lower()
        lowered[tag] += lemma.islower() - (not lemma.islower()) if not form.islower() else 0
    plain = {
        x for x, total in totals.items() if kept[x] >= max(_FEWEST_WORDS, _NEARLY_ALWAYS * total)
    }
    for words, labels in text:
        for word, tag, features in zip(words, labels["upos"], labels["feats"], strict=True):
            if (tag, features) in plain:
                yield word.lower() if lowered[tag] > 0 else word


def _with_lemmas(by_people: list[Entry], text: list[Sentence]) -> list[Entry]:
    """From a lemmatizer that reads the teacher's features, and knows the text's dictionary forms."""
    words, lemmas, tags, features = (
        Column.from_list([value for entry in by_people for value in entry.values(field)])
        for field in ("form", "lemma", "upos", "feats")
    )
    given = {"upos": tags, "feats": features}
    analyser = Analyser({field: x.vocabulary for field, x in given.items()}, [], None)
    lemmatizer = Lemmatizer.learn(
        recipes.LEMMAS, analyser.with_given(WordTable(*words), given), lemmas
    )
    lemmatizer.known.add_all(Strings(_dictionary_forms(by_people, text)))
    found = iter(
        Analysis.of_lists(
            replace(analyser, lemmatizer=lemmatizer),
            [word for x in text for word in x.words],
            offsets_of(np.array([len(x.words) for x in text])).tolist(),
            {field: [label for x in text for label in x.labels[field]] for field in given},
        )["lemma"].to_list()
    )

    def rows(sentence: Sentence) -> Iterator[list[str]]:
        triples = zip(sentence.words, *map(sentence.labels.get, given), strict=True)
        for number, (word, tag, own) in enumerate(triples, 1):
            yield [str(number), word, next(found), tag, "_", own, *"____"]

    return [Entry("teacher", list(rows(sentence))) for sentence in text]


def _only_wanted(entry: Entry, has_features: bool) -> Entry:
    rows = [
        [*row[:4], "_", row[5] if has_features else "_", *"___", _spacing(row[9])]
        for row in entry.rows
    ]
    return entry._replace(rows=rows)


def _spacing(misc: str) -> str:
    return "SpaceAfter=No" if "SpaceAfter=No" in misc else "_"


def training_files(language: Language, has_features: bool) -> tuple[Path, Path]:
    """The treebank, and the file to pretrain on. That also takes the sentences without spacing."""
    by_people = _by_people(language)
    spelling = conventions.Spelling(language)
    written, others = [], _with_lemmas(by_people, _text(language))
    for entry in by_people:
        if as_written := spelling.restored(entry) if entry.source == EXTRA else entry:
            written.append(as_written)
        else:
            others.append(entry)
    folder = WORK / language.code
    return (
        treebanks.write((_only_wanted(x, has_features) for x in written), folder / "train.conllu"),
        treebanks.write((_only_wanted(x, has_features) for x in others), folder / "more.conllu"),
    )


def trained(language: Language, has_features: bool) -> fasttag.Pipeline:
    treebank, model_labelled = training_files(language, has_features)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "the treebank has no")
        pipeline = fasttag.Pipeline.train(treebank, pretrain=model_labelled, language=language.code)
    return pipeline if language.has_spaces else with_better_words(language, pipeline)
