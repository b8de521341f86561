"""The lemmas and features of `en`, which follow from its words and its two kinds of tag."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

import numpy as np

import fasttag
from fasttag._constants import KNOWN_WORD
from fasttag.corpus import Column, Vocabulary
from fasttag.corpus.treebank import Treebank
from fasttag.evaluation.treebank import evaluate_pipeline
from fasttag.formats.base import Request
from fasttag.morphology.analyser import Analyser
from fasttag.morphology.analysis import Morphology
from fasttag.morphology.lemmas import ContextChoice, Lemmatizer
from fasttag.morphology.recipes import DETAILS
from fasttag.morphology.training import train_analyser
from fasttag.ranking.backoff import Levels
from fasttag.ranking.classifier import BinaryClassifier, Candidates
from fasttag.ranking.native import WordTable
from fasttag.ranking.weights import Schedule
from fasttag.reading.treebanks import read_treebank
from scripts.corpora import corpus_file
from scripts.english.inflections import Dictionary, Entry

# Fewer levels than a treebank usually gets keep the file small. The last ones serve where the two
# taggers disagree.
_FEATURES = DETAILS._replace(
    levels=Levels(
        words=["lower upos xpos"],
        endings=["suffix2 upos xpos", "upos xpos", "upos"],
        max_labels=6,
        min_ratio=0.02,
        fewest_words=3,
    ),
    weights_a_token=1,
)
_LEMMAS = Levels(
    words=["word upos xpos", "lower upos xpos"],
    endings=[
        *(f"case suffix{size} upos xpos" for size in (4, 3, 2, 1)),
        "case upos xpos",
        "lower upos",
        "case upos",
    ],
    min_ratio=0.002,
    fewest_words=3,
)
_DOUBTFUL_NAMES = 300
# Whether 's is "has" or "is". The full forms teach that, so no line reads the word itself.
_HAS_LINES = [
    "",
    *(f"{name}[{offset}]" for name in ("lower", "xpos") for offset in (-1, 1, 2)),
    "xpos[1] xpos[2]",
    "xpos[1] xpos[2] xpos[3]",
    "xpos[1] lower[2]",
    "lower[1] xpos[2]",
    "lower[-1] xpos[1]",
    "lower[-1] xpos[1] xpos[2]",
    "upos[1] lower[2] xpos[3]",
    "upos[1] upos[2] lower[3]",
]


def _table(analyser: Analyser, words: Column, tags: Mapping[str, Column]) -> WordTable:
    return analyser.with_given(WordTable(*words), tags)


def _has_or_is(analyser: Analyser, treebank: Treebank) -> ContextChoice:
    fields = (treebank.fields[name].to_list() for name in ("lemma", "upos", "xpos"))
    lemmas, upos, xpos = map(np.array, fields)
    is_example = np.isin(lemmas, ["be", "have"]) & (upos == "AUX") & (xpos == "VBZ")
    priors = np.where(is_example, 0, -np.inf).astype(np.float32)
    table = _table(analyser, treebank.words, treebank.fields)
    candidates = Candidates(table, treebank.sentence_words, priors)
    schedule = Schedule(epochs=15, rate=0.2)
    is_has = BinaryClassifier.learn(_HAS_LINES, candidates, lemmas == "have", schedule, _quiet)
    return ContextChoice(["'s", "s"], "be", "have", is_has)


def _names_in_other_cases(entries: list[Entry]) -> list[Entry]:
    """People write "india" and "INDIA" too."""
    names = {x for x in entries if x.lemma.istitle() and x.lemma.isalpha() and x.form == x.lemma}
    names = {x for x in names if x.xpos in ("NNP", "JJ") and len(x.form) > 3}
    return [
        x._replace(form=spell(x.form)) for x in sorted(names) for spell in (str.lower, str.upper)
    ]


def _doubtful_names(entries: list[Entry]) -> list[Entry]:
    """If just one of the two taggers takes a word with a capital for a name, it seldom is one."""
    nouns = Counter(x for x in entries if x.upos == "NOUN" and x.form.islower())
    common = (x for x, _ in nouns.most_common(_DOUBTFUL_NAMES))
    return [x._replace(form=x.form.capitalize(), upos="PROPN") for x in common]


def _round_numbers() -> list[Entry]:
    """EWT's lemmas have no commas."""
    numbers = [*range(1000, 20_000, 100), *range(20_000, 1_000_000, 1000)]
    return [Entry(f"{number:,}", "NUM", "CD", str(number)) for number in numbers]


def _lemmatizer(analyser: Analyser, main: Treebank, other: Treebank) -> Lemmatizer:
    """Where the treebanks' conventions differ, the main one's win."""

    def entries_of(treebank: Treebank) -> list[Entry]:
        fields = (treebank.fields[name].to_list() for name in ("upos", "xpos", "lemma"))
        return list(map(Entry, treebank.words.to_list(), *fields))

    dictionary, entries = Dictionary(), entries_of(main)
    settled = {(x.form.lower(), x.upos, x.xpos) for x in entries}
    entries += [
        x
        for x in entries_of(other)
        if (x.form.lower(), x.upos, x.xpos) not in settled and x.upos not in ("NUM", "PUNCT")
    ]
    entries += [*_names_in_other_cases(entries), *_doubtful_names(entries), *_round_numbers()]
    entries += [x for x in dictionary.entries() if x[:3] not in settled or x.xpos == "NNS"]
    words, upos, xpos, lemmas = (Column.from_list(list(x)) for x in zip(*entries, strict=True))
    learned = Lemmatizer.learn(
        _LEMMAS, _table(analyser, words, {"upos": upos, "xpos": xpos}), lemmas
    )
    known = Vocabulary(sorted({*learned.known, *dictionary.known_lemmas()}))
    return replace(learned, known=known, support=KNOWN_WORD)


def _quiet(progress: object) -> None:
    pass


def build(path: Path, part: str = "test") -> str:
    files = [corpus_file(name, "train") for name in ("ewt", "gum-open")]
    treebank = read_treebank(files, Request())
    analyser = train_analyser(treebank, _quiet, ["upos", "xpos"], _FEATURES)
    lemmatizer = _lemmatizer(analyser, *(read_treebank(file, Request()) for file in files))
    lemmatizer = replace(lemmatizer, choice=_has_or_is(analyser, treebank))
    Morphology.of(replace(analyser, lemmatizer=lemmatizer)).save(path)
    english = replace(fasttag.load("en"), morphology=fasttag.load(path))
    scores = evaluate_pipeline(english, read_treebank(corpus_file("ewt", part), Request()), None)
    return ", ".join(f"{name} {scores[name].given_words:.2%}" for name in ("Lemmas", "UFeats"))
