"""The teacher's labels for a language's text, and for the sentences of its treebanks."""

import pickle
from functools import cache
from typing import NamedTuple

from fasttag.files.writing import atomic_output
from fasttag.teaching.sentences import Sentence
from scripts.corpora import WORK
from scripts.languages import course, entities, text, treebanks
from scripts.languages.descriptions import Language
from scripts.languages.scores import entity_corpus
from scripts.languages.splitting import NOT_AS_WRITTEN
from scripts.languages.treebanks import Entry

TEACHER = WORK / "languages-teacher"


class Taught(NamedTuple):
    """The teacher's labels are "upos", "feats", "ner" and "common ner"."""

    text: list[Sentence]
    treebanks: list[tuple[Entry, Sentence]]
    held_out: dict[tuple[str, ...], Sentence]  # by their words; only for the teacher's scores


def scored_entities(language: Language, part: str) -> list[Sentence]:
    return entities.in_words(language, part, entity_corpus(language))


def _labelled(language: Language) -> Taught:
    from scripts.teachers import BundledTeacher  # PyTorch is needed for this stage alone

    heads = {field: course.head(language, field) for field in ("upos", "feats")}
    heads |= {"ner": course.entity_head(language), "common ner": course.ALL_ENTITIES}
    teacher = BundledTeacher(course.course(), TEACHER, sorted(set(heads.values())), language.code)

    def label(sentences: list[list[str]]) -> list[Sentence]:
        found = teacher.label(sentences)
        return [Sentence(x.words, {key: x.labels[y] for key, y in heads.items()}) for x in found]

    held_out = []
    for part in ("dev", "test"):
        held_out += [entry.values("form") for entry in treebanks.entries(language, part)]
        held_out += [x.words for x in scored_entities(language, part)]
    sources = treebanks.by_source(language)
    # A large treebank with entities has nothing to learn from the teacher.
    is_complete = bool(entities.in_treebank(language))
    own = [
        x for name in sources if not (is_complete or name in NOT_AS_WRITTEN) for x in sources[name]
    ]
    return Taught(
        held_out={tuple(x.words): x for x in label(held_out)},
        treebanks=list(
            zip(own, label([x.values("form") for x in own]) if own else [], strict=True)
        ),
        text=label([entry.values("form") for entry in text.chosen(language)]),
    )


@cache
def taught(language: Language) -> Taught:
    path = WORK / language.code / "taught.pickle"
    if not path.exists():
        found = _labelled(language)
        with atomic_output(path) as file:
            pickle.dump(found, file)
    return pickle.loads(path.read_bytes())
