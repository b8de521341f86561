"""The English corpora that people labelled, with entities in Universal NER's three types."""

import gzip
from collections.abc import Mapping

import fasttag
from fasttag.teaching.sentences import Sentence
from scripts.corpora import CORPORA, corpus_file

TASKS = ("upos", "xpos", "ner")
# No model learns from this genre of GUM, so that it can show how they do on a new kind of text.
UNSEEN_GENRE = "voyage"

# A type that is not listed marks no entity. None marks those on which conventions differ.
_CROSSNER = {
    **dict.fromkeys(["person", "researcher", "writer", "musicalartist"], "PER"),
    **dict.fromkeys(["politician", "scientist"], "PER"),
    **dict.fromkeys(["location", "country"], "LOC"),
    **dict.fromkeys(["organisation", "university", "band", "politicalparty"], "ORG"),
    **dict.fromkeys(["magazine", "academicjournal", "conference", "astronomicalobject"]),
}
_FEWNERD = {
    "person": "PER",
    "location": "LOC",
    "organization": "ORG",
    "building": None,
    "building_airport": "LOC",
    "building_sportsfacility": "LOC",
    "other_astronomything": None,
    "other_god": None,
}
_WNUT = {"person": "PER", "location": "LOC", "corporation": "ORG", "group": "ORG"}
_SAME = {"PER": "PER", "LOC": "LOC", "ORG": "ORG"}
_TYPES: dict[str, Mapping[str, str | None]] = {
    "crossner": _CROSSNER,
    "fewnerd": _FEWNERD,
    "wnut17": _WNUT,
    "btc": _SAME,
    "sec-filings": _SAME,
    "redocred": _SAME,
    "litbank": _SAME | {"GPE": "LOC", "FAC": "LOC"},
}
# CrossNER's politics is left out, as a new kind of text.
_TRAINING_PARTS = {
    "fewnerd": ["part-a", "part-b", "part-c"],
    "crossner": ["ai", "literature", "music", "science"],
    "btc": ["train"],
    "wnut17": ["train"],
}


def ewt(part: str) -> list[Sentence]:
    """With the entities of each sentence that has the same tokens in Universal NER."""
    entities = {tuple(x.words): x.labels for x in uner(part)}
    return [
        Sentence(x.words, {**x.labels, **entities.get(tuple(x.words), {})})
        for x in _treebank("ewt", part)
    ]


def label_sets() -> dict[str, list[str]]:
    sentences = ewt("train")
    return {task: sorted({y for x in sentences for y in x.labels.get(task, [])}) for task in TASKS}


def uner(part: str) -> list[Sentence]:
    corpus = fasttag.read(corpus_file("uner-ewt", part))
    pairs = zip(corpus.words(), corpus.labels(), strict=True)
    return [Sentence(words, {"ner": labels}) for words, labels in pairs]


def gum(part: str, unseen: bool = False) -> list[Sentence]:
    """The unseen genre, or all the others."""
    with gzip.open(corpus_file("gum-open", part), "rt", encoding="utf-8") as file:
        genres = [line.split("_")[2] for line in file if line.startswith("# sent_id")]
    pairs = zip(_treebank("gum-open", part), genres, strict=True)
    return [sentence for sentence, genre in pairs if (genre == UNSEEN_GENRE) == unseen]


def _treebank(name: str, part: str) -> list[Sentence]:
    upos, xpos = (fasttag.read(corpus_file(name, part), label=x) for x in ("upos", "xpos"))
    rows = zip(upos.words(), upos.labels(), xpos.labels(), strict=True)
    return [Sentence(words, {"upos": coarse, "xpos": fine}) for words, coarse, fine in rows]


def entities(name: str, part: str) -> list[Sentence]:
    """One file of en-entities, such as ("crossner", "music")."""
    corpus = fasttag.read(CORPORA / "en-entities" / name / f"{part}.tsv.gz")
    sentences = []
    for words, own_labels in zip(corpus.words(), corpus.labels(), strict=True):
        labels = [_mapped(label, _TYPES[name]) for label in own_labels]
        for k, word in enumerate(words):
            # These two parts leave some types unlabelled.
            may_be_missed = (
                part in ("part-a", "part-b") and own_labels[k] == "O" and word[0].isupper()
            )
            # Only this corpus takes a user's handle for a name.
            is_handle = name == "btc" and (word[0] == "@" or words[k - 1] == "@")
            if may_be_missed or is_handle:
                labels[k] = None
        sentences.append(Sentence(words, {"ner": labels}))
    return sentences


def _mapped(label: str, types: Mapping[str, str | None]) -> str | None:
    letter, _, own_type = label.partition("-")
    family = own_type.split("_")[0]
    kind = types.get(own_type, types.get(family, ""))
    if kind is None:
        return None
    return f"{letter}-{kind}" if kind else "O"


def training_entities() -> dict[str, list[Sentence]]:
    """By corpus."""
    return {
        name: [x for part in parts for x in entities(name, part)]
        for name, parts in _TRAINING_PARTS.items()
    }


def own_entity_labels() -> dict[tuple[str, ...], list[str]]:
    """Those of each training sentence as they are, with their corpus's name."""
    paths = [("uner", corpus_file("uner-ewt", "train"))]
    for name, parts in _TRAINING_PARTS.items():
        paths += [(name, CORPORA / "en-entities" / name / f"{part}.tsv.gz") for part in parts]
    known = {}
    for name, path in paths:
        corpus = fasttag.read(path)
        for words, labels in zip(corpus.words(), corpus.labels(), strict=True):
            known[tuple(words)] = [f"{label}@{name}" for label in labels]
    return known


def held_out() -> list[list[str]]:
    """The words of each sentence that any English model is scored on."""
    paths = [*CORPORA.glob("en-entities/*/dev.*"), *CORPORA.glob("en-entities/*/test.*")]
    paths += [CORPORA / "en-entities/crossner/politics.tsv.gz"]
    paths += [CORPORA / "en-entities/sec-filings/all.tsv.gz"]
    for name in ("ewt", "uner-ewt", "gum-open", "brown"):
        paths += [*CORPORA.glob(f"{name}/dev.*"), *CORPORA.glob(f"{name}/test.*")]
    sentences = [words for path in paths for words in fasttag.read(path).words()]
    return sentences + [x.words for x in gum("train", unseen=True)]
