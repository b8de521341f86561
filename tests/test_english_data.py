"""The data that the English models are built from."""

import random

import conllu

from fasttag.teaching.sentences import Sentence
from scripts.english import copies, gold, news_copies
from scripts.english.noun_phrases import labels_of
from scripts.name_swapping import names_in

VISIT = Sentence(
    ["Ada", "visits", "Rolls", "-", "Royce", "Oslo", "."],
    {
        "upos": ["PROPN", "VERB", "PROPN", "PUNCT", "PROPN", "PROPN", "PUNCT"],
        "xpos": ["NNP", "VBZ", "NNP", "HYPH", "NNP", "NNP", "."],
        "ner": ["B-PER", "O", "B-ORG", "I-ORG", "I-ORG", "B-LOC", "O"],
    },
)


def test_copies_keep_their_labels_in_step():
    names = names_in([VISIT])
    names["PER"] = [Sentence(["Li", "Na"], {x: ["1", "2"] for x in gold.TASKS})]
    made = list(copies.with_copies([VISIT] * 500, random.Random(0), names))
    assert all(len(labels) == len(x.words) for x in made for labels in x.labels.values())
    spans = {" ".join(x.words): " ".join(x.labels["ner"]) for x in made}
    assert spans == {
        "Ada visits Rolls - Royce Oslo .": "B-PER O B-ORG I-ORG I-ORG B-LOC O",
        "ada visits rolls - royce oslo .": "B-PER O B-ORG I-ORG I-ORG B-LOC O",
        "ADA VISITS ROLLS - ROYCE OSLO .": "B-PER O B-ORG I-ORG I-ORG B-LOC O",
        "Ada visits Rolls - Royce Oslo": "B-PER O B-ORG I-ORG I-ORG B-LOC",
        "ada visits rolls - royce oslo": "B-PER O B-ORG I-ORG I-ORG B-LOC",
        "Li Na visits Rolls - Royce Oslo .": "1 2 O B-ORG I-ORG I-ORG B-LOC O",
    }


def test_entities_are_mapped_to_three_types(corpora):
    sentences = gold.entities("crossner", "music")
    types = {label and label[2:] for x in sentences for label in x.labels["ner"]}
    assert types - {None} == {"", "PER", "LOC", "ORG"}


def test_headlines_and_datelines_keep_their_labels_in_step():
    names, types = names_in([VISIT]), news_copies.Types("LOC", "DATE")
    made = list(news_copies.news_copies([VISIT] * 3000, names, types, random.Random(0)))
    pairs = {pair for x in made for pair in zip(x.words, x.labels["ner"], strict=True)}
    assert {("Visits", "O"), ("VISITS", "O"), ("OSLO", "B-LOC"), ("(", "O")} <= pairs
    assert {label for word, label in pairs if word.lower() == "royce"} == {"I-ORG"}


def test_base_noun_phrases():
    rows = [
        "The DET 4 det",
        "firm NOUN 4 nmod:poss",
        "'s PART 2 case",
        "head NOUN 9 nsubj",
        "of ADP 6 case",
        "sales NOUN 4 nmod",
        "is AUX 9 cop",
        "not PART 9 advmod",
        "Ada PROPN 0 root",
        "Li PROPN 9 flat",
    ]
    lines = (
        f"{k}\t{word}\t_\t{tag}\t_\t_\t{head}\t{relation}\t_\t_\n"
        for k, (word, tag, head, relation) in enumerate(map(str.split, rows), 1)
    )
    labels = labels_of(conllu.parse("".join(lines))[0]).labels["chunks"]
    assert "".join(label[0] for label in labels) == "BIIIOBOOBI"
