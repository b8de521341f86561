import pickle
import random

import pytest

import fasttag
from fasttag import CRF, HMM, Corpus, FasttagError, FormatError, Recognizer
from fasttag.corpus.corpus import batch_of
from fasttag.corpus.spans import SCHEMES, decode, recoded
from fasttag.files.model_file import ModelFile
from fasttag.taggers import TAGGERS
from fasttag.taggers.scoring import ScoringTagger

PHRASES = ["Ada/B-PER", "Ada/B-PER Li/I-PER", "Bay/B-LOC of/I-LOC Ada/I-LOC", "of/O", "met/O"]


def entity_corpus(scheme):
    rng = random.Random(0)
    rows = [[x.split("/") for x in " ".join(rng.choices(PHRASES, k=4)).split()] for _ in range(150)]
    corpus = Corpus.from_sentences(*([[token[k] for token in row] for row in rows] for k in (0, 1)))
    return Corpus.from_sentences(
        corpus.words(),
        recoded(batch_of(corpus).gold(), batch_of(corpus).offsets, scheme).to_lists(
            batch_of(corpus).offsets
        ),
    )


def spans_of(labels):
    corpus = Corpus.from_sentences([labels], [labels])
    starts, ends, types = decode(batch_of(corpus).gold(), batch_of(corpus).offsets)
    return {(types.vocabulary[k], a, b) for a, b, k in zip(starts, ends, types.ids, strict=True)}


@pytest.mark.parametrize("name", TAGGERS)
@pytest.mark.parametrize("scheme", SCHEMES)
def test_answers_are_well_formed_and_in_the_users_scheme(name, scheme):
    kind, options = TAGGERS[name]
    tagger = pickle.loads(
        pickle.dumps(kind(**options).fit(entity_corpus(scheme), dev=entity_corpus(scheme)))
    )
    assert tagger.info()["scheme"] == scheme
    rng = random.Random(1)
    sentences = [
        rng.choices(["Ada", "Li", "Bay", "of", "met", "new"], k=rng.randint(1, 5))
        for _ in range(60)
    ]
    rows = tagger.tag_many(sentences)
    if isinstance(tagger, ScoringTagger):
        rows += [labels for labels, _ in tagger.nbest(["met", "Li", "of"], 200)]
    corpus = Corpus.from_sentences(rows, rows)
    assert (
        recoded(batch_of(corpus).gold(), batch_of(corpus).offsets, scheme).to_lists(
            batch_of(corpus).offsets
        )
        == rows
    )
    assert [{x[:3] for x in row} for row in tagger.entities_many(sentences)] == list(
        map(spans_of, rows[:60])
    )


@pytest.mark.parametrize("kind", [CRF, HMM])
@pytest.mark.parametrize("scheme", ["IO", "BIO", "BIOES"])
def test_an_entitys_probability_is_that_of_the_paths_that_hold_it(kind, scheme):
    tagger, words = kind().fit(entity_corpus(scheme)), ["Bay", "Ada", "of", "Ada"]
    paths, entities = tagger.nbest(words, 10_000), tagger.entities(words)
    assert entities
    for entity in entities:
        expected = sum(share for labels, share in paths if entity[:3] in spans_of(labels))
        assert entity.probability == pytest.approx(expected, abs=1e-4)
        assert entity.text == " ".join(words[entity.start : entity.end])
    first = [sum(share for labels, share in paths if labels[0] == x) for x in tagger.labels]
    assert tagger.marginals(words)[0] == pytest.approx(first, abs=1e-4)


def found(tagger, text):
    return [
        f"{x.type}:{x.text}"
        for row in tagger.entities_many(x.split() for x in text.split("\n"))
        for x in row
    ]


def test_the_longest_name_wins(file):
    lists = {
        "LOC": file("New York\r\n\r\nYork\r\n".encode("utf-16")),
        "ORG": ["New York Times", "York"],
    }
    text = "the New York Times left New York for York , not new york\nNew\nYork"
    expected = ["ORG:New York Times", "LOC:New York", "LOC:York", "LOC:York"]
    assert found(Recognizer.from_rules(lists=lists, mentions=False), text) == expected
    assert "LOC:new york" in found(Recognizer.from_rules(lists=lists, ignore_case=True), text)


@pytest.mark.parametrize(("name", "text"), [("Hauptstraße", "HAUPTSTRASSE"), ("Βόλος", "ΒΌΛΟΣ")])
def test_ignoring_case_folds_it_fully(name, text, tmp_path):
    Recognizer.from_rules(lists={"LOC": [name]}, ignore_case=True).save(tmp_path / "rules")
    rules = fasttag.load(tmp_path / "rules")
    assert rules.tag([text]) == ["B-LOC"]
    assert rules.tag_many([[text], [name]] * 500) == [["B-LOC"]] * 1000


def test_a_recognizer_that_was_saved_without_folding_keeps_its_behaviour(tmp_path):
    Recognizer.from_rules(lists={"LOC": ["Strasse"]}, ignore_case=True).save(tmp_path / "rules")
    file = ModelFile.from_bytes((tmp_path / "rules").read_bytes())
    del file.header["folds_case"]
    (tmp_path / "rules").write_bytes(file.to_bytes())
    fasttag.load(tmp_path / "rules").save(tmp_path / "again")
    assert fasttag.load(tmp_path / "again").tag(["STRASSE", ",", "Straße"]) == ["B-LOC", "O", "O"]


def test_ready_patterns():
    rules = Recognizer.from_rules(ready=["DATE", "TIME", "MONEY", "PERCENT"])
    expected = [
        "DATE:Jan. 5 , 2021",
        "TIME:9:30 pm",
        "MONEY:$ 3.50",
        "PERCENT:7 per cent",
        "MONEY:two million euros",
    ]
    expected += [
        "DATE:2024-02-29",
        "DATE:5th of May",
        "PERCENT:3.5%",
        "DATE:１９９８年 １月",
        "MONEY:1,200 元",
    ]
    assert found(rules, " and ".join(x.partition(":")[2] for x in expected)) == expected
    assert not found(rules, "May I have 5 of them ? 99:99\n$\n5")


@pytest.mark.parametrize(
    "amount",
    [
        "$28.9tn",
        "€5bn",
        "$12k",
        "£2 bn",
        "USD 4.2B",
        "$1.2T",
        "$3 Million",
        "₹20 crore",
        "5bn euros",
    ],
)
def test_money_keeps_its_magnitude(amount):
    rules = Recognizer.from_rules(ready=["MONEY"])
    document = fasttag.Pipeline(entities=rules)(f"It raised {amount} from $5 T-shirts.")
    assert [x.text for x in document.entities] == [amount, "$5"]
    assert found(rules, f"It raised {amount} today") == [f"MONEY:{amount}"]


def test_other_mentions_stay_in_their_document(file):
    rules = Recognizer.from_rules(
        lists={"PER": ["Jane Villanueva", "Rose Hill"], "LOC": ["New York"]}
    )
    text = "Villanueva spoke\nJane Villanueva and Rose Hill left New York\nRose rose in New Jersey"
    assert found(rules, text) == [
        "PER:Villanueva",
        "PER:Jane Villanueva",
        "PER:Rose Hill",
        "LOC:New York",
    ]
    rows = "Jane O\nVillanueva O\n\nJane O\n\n-DOCSTART- O\n\nJane O\n"
    assert rules.tag_many(fasttag.read(file(rows)))[1:] == [["B-PER"], ["O"]]


@pytest.mark.parametrize(("pattern", "column"), [("a /(/", 3), ("a /b", 3), ("( a", 4), ("* a", 4)])
def test_a_bad_pattern_is_named(pattern, column):
    with pytest.raises(FormatError, match=f"for X, column {column}"):
        Recognizer.from_rules(patterns={"X": pattern})


def test_findings_as_fixed_labels():
    rules, tagger = (
        Recognizer.from_rules(lists={"LOC": ["met Li"]}, ready="DATE"),
        CRF().fit(entity_corpus("BIO")),
    )
    guided = pickle.loads(pickle.dumps(rules.guide(tagger)))
    assert found(guided, "Ada met Li met Monday")[:2] == ["PER:Ada", "LOC:met Li"]
    with pytest.raises(FasttagError, match="no label in common"):
        Recognizer.from_rules(ready="DATE").guide(tagger)


def test_lists_used_as_features_travel_inside_the_model(cli, file, tmp_path):
    rng = random.Random(0)
    words = ["".join(rng.choices("abcdefgh", k=6)) for _ in range(600)]
    file("\n".join(words[::2]), "names.txt")
    file(
        "".join(f"{word} {'O' if k % 2 else 'B-X'}\n\n" for k, word in enumerate(words[:500])),
        "train.txt",
    )
    cli("rules", "recognizer", "--list", "X=names.txt", "-o", "rules")
    cli("train", "train.txt", "--recognizer", "rules", "-o", "model")
    (tmp_path / "names.txt").unlink()
    assert (
        fasttag.load(tmp_path / "model").tag_many([x] for x in words[500:]) == [["B-X"], ["O"]] * 50
    )
