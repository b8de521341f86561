"""The mentions of a name in one document inform each other."""

import gzip
import json
import pickle
import random
from dataclasses import replace
from functools import cache

import pytest

import fasttag
from fasttag import CRF, Corpus, FasttagError, Pipeline, Recognizer
from fasttag.compat import arrow
from fasttag.helpers import limits
from fasttag.reading import file as corpus_file
from tests.support.mentions import revised_entities

load = cache(fasttag.load)
NAMES = [
    "Abel",
    "Brook",
    "Cole",
    "Dane",
    "Ember",
    "Frost",
    "Grove",
    "Hale",
    "Ives",
    "Jade",
    "Kent",
    "Lyle",
]
DOUBTFUL = "We like Zorn ."
CLEAR = "Mr. Abel Zorn spoke ."


@pytest.fixture(scope="module")
def tagger():
    """After "We like", a name is more often a place than a person or a firm, and may be no name."""
    rng, words, labels = random.Random(0), [], []
    for _ in range(400):
        one, two, three = rng.sample(NAMES, 3)
        name = rng.choice([three, one[0] + two[0] + "C"])
        doubtful = rng.choice(["B-LOC"] * 5 + ["B-PER", "B-ORG", "O"] * 2)
        for text, own in [
            (f"Mr. {one} {two} spoke .", "O B-PER I-PER O O"),
            (f"Shares of {one} {two} Corp fell .", "O O B-ORG I-ORG I-ORG O O"),
            (f"It rains in {three} .", "O O O B-LOC O"),
            (f"We like {name} .", f"O O {doubtful} O"),
            (f"They sell {name} .", f"O O {rng.choice(['O', 'O', 'B-PER'])} O"),
        ]:
            words.append(text.split())
            labels.append(own.split())
    return CRF(
        trainer="lbfgs",
        template="U:%lower[-1,0]\nU0:%shape[0,0]\nU2:%lower[-2,0]\nU3:%lower[-3,0]\nB",
    ).fit(Corpus.from_sentences(words, labels))


@pytest.fixture(scope="module")
def pipeline(tagger):
    return Pipeline(entities=tagger, whole_documents=True)


@pytest.fixture
def model(pipeline, tmp_path):
    pipeline.save(tmp_path / "model.ftag")
    return tmp_path / "model.ftag"


def found(document):
    return [(x.text, x.type) for x in document.entities]


@pytest.mark.parametrize(
    ("other", "name", "kind"),
    [
        (CLEAR, "Zorn", "PER"),
        (CLEAR, "ZORN", "PER"),
        ("Shares of Zorn Wells Corp fell .", "ZWC", "ORG"),
        ("Shares of Zorn Wells Corp fell .", "Zorn", "LOC"),
        ("Shares of Zorn Wells Corp fell .", "Zwc", "LOC"),
    ],
)
def test_a_doubtful_mention_follows_a_clear_one(pipeline, other, name, kind):
    doubtful = f"We like {name} ."
    assert found(pipeline(doubtful)) == [(name, "LOC")]
    for text in (f"{other} {doubtful}", f"{doubtful}\n\n{other}"):
        assert (name, kind) in found(pipeline(text))
        assert pipeline(text).entities == next(pipeline.pipe([text])).entities


def test_a_missed_mention_is_found(pipeline):
    assert found(pipeline("They sell Zorn .")) == []
    assert found(pipeline(f"{CLEAR} They sell Zorn ."))[1:] == [("Zorn", "PER")]
    assert found(pipeline(f"{CLEAR} They sell zorn ."))[1:] == []


def test_a_sure_mention_keeps_its_type(pipeline):
    assert found(pipeline(f"{CLEAR} It rains in Zorn ."))[1:] == [("Zorn", "LOC")]


def test_other_texts_have_no_say(pipeline):
    assert found(list(pipeline.pipe([CLEAR, DOUBTFUL, CLEAR]))[1]) == [("Zorn", "LOC")]
    for rows in ([CLEAR, DOUBTFUL], [CLEAR.split(), DOUBTFUL.split()]):
        assert arrow.tag(pipeline, rows).to_pylist()[1][2] == "B-LOC"


def test_a_new_type_has_its_own_probability(pipeline):
    sure = replace(pipeline, probabilities=True)
    alone = replace(sure, whole_documents=False)
    (full, surname), (full_alone, _) = (x(f"{CLEAR} {DOUBTFUL}").entities for x in (sure, alone))
    assert full == full_alone
    assert surname.type == "PER"
    assert 0.9 < surname.probability <= 1


def test_it_is_off_unless_asked_for_and_is_saved(tagger, pipeline, model):
    text = f"{CLEAR} {DOUBTFUL}"
    assert found(Pipeline(entities=tagger)(text))[1] == ("Zorn", "LOC")
    for twin in (fasttag.load(model), pickle.loads(pickle.dumps(pipeline))):
        assert found(twin(text))[1] == ("Zorn", "PER")
    assert pipeline.info()["stages"][0]["kind"] == "crf on whole documents"
    assert [load(x).whole_documents for x in ("en", "en-full", "zh-open")] == [True, True, False]


def test_rules_still_win(tagger):
    rules = Recognizer.from_rules(lists={"TOWN": ["Abel"]}, mentions=False)
    both = Pipeline(entities=[rules, tagger], whole_documents=True)
    assert found(both(f"{CLEAR} {DOUBTFUL}")) == [("Abel", "TOWN"), ("Zorn", "PER")]


def test_it_needs_probabilities():
    rules = Recognizer.from_rules(ready=["DATE"])
    with pytest.raises(FasttagError, match="whole_documents needs entities from a tagger"):
        Pipeline(entities=rules, whole_documents=True)
    assert found(replace(load("en"), entities=rules)("Ann came on Monday.")) == [("Monday", "DATE")]


def test_documents_of_a_file_of_tokens(run, file, model):
    clear, doubtful = ("\n".join(x.split()) + "\n\n" for x in (CLEAR, DOUBTFUL))
    start = "-DOCSTART-\n\n"
    for content, label in [
        (start + clear + doubtful, "B-PER"),
        (start + clear + start + doubtful, "B-LOC"),
        (clear + doubtful, "B-LOC"),
    ]:
        for options in ([], ["--confidence"]):
            out = run("tag", "-m", model, "--format", "conll", *options, file(content)).out
            last_name = [line.split() for line in out.splitlines() if "Zorn" in line][-1]
            assert last_name[1] == label


def test_a_long_file_has_the_same_sections_however_it_is_saved(run, file, model, monkeypatch):
    rng = random.Random(0)
    text = "".join(
        rng.choice([CLEAR, *[DOUBTFUL, "It is cold ."] * 9]) + "\n\n" for _ in range(900)
    )
    monkeypatch.setattr(limits, "SECTION_BYTES", 300)
    outputs = set()
    for size, data in [
        (1 << 20, text.encode()),
        (700, text.encode("utf-16")),
        (200, gzip.compress(text.replace("\n", "\r\n").encode())),
    ]:
        monkeypatch.setattr(corpus_file, "BLOCK_BYTES", size)
        outputs.add(run("tag", "-m", model, "--format", "text", "--to", "brackets", file(data)).out)
    (output,) = outputs
    assert output.count("We like") == text.count("We like")
    assert "like [PER Zorn]" in output
    assert "like [LOC Zorn]" in output


def test_records_are_documents(run, file, model):
    texts = [CLEAR, DOUBTFUL, f"{CLEAR} {DOUBTFUL}"]
    path = file("".join(json.dumps({"text": x}) + "\n" for x in texts), "in.jsonl")
    records = map(
        json.loads, run("tag", "-m", model, "--fields", "entities", path).out.splitlines()
    )
    assert [x["entities"][-1]["type"] for x in records] == ["PER", "LOC", "PER"]


@pytest.mark.parametrize("name", ["en-ner", "en-ner18"])
def test_articles_get_the_entities_of_the_reference(corpora, name):
    with gzip.open(corpora / "en-text" / "wikinews.txt.gz", "rt", encoding="utf-8") as file:
        articles = file.read(70_000).split("\n\n")
    pipeline, changes = Pipeline(entities=load(name), whole_documents=True), 0
    alone = Pipeline(entities=load(name)).pipe(articles)
    for document, plain in zip(pipeline.pipe(articles), alone, strict=True):
        sentences = document.sentences
        words = [[token.text for token in sentence] for sentence in sentences]
        expected = [
            (kind, sentences[s][start].start, sentences[s][end - 1].end)
            for s, start, end, kind in revised_entities(load(name), words)
        ]
        assert [x[:3] for x in document.entities] == expected
        assert pipeline(document.text).entities == document.entities
        changes += document.entities != plain.entities
    assert changes > 3
