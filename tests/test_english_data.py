"""The data that the English models are built from."""

import random

from fasttag.teaching.sentences import Sentence
from scripts.english import copies, gold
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
