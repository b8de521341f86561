"""Several models in one pipeline, and a stage and a writer from outside."""

import json
from dataclasses import dataclass, replace

import pytest

import fasttag
from fasttag import Corpus, FasttagError, Pipeline, Recognizer
from fasttag.corpus import Column
from fasttag.pipeline.annotations import Labelling, Layer
from fasttag.pipeline.stages import STAGES
from fasttag.pipeline.stages.base import Stage
from fasttag.pipeline.writers import WRITERS
from fasttag.pipeline.writers.base import Writer
from fasttag.streaming.tagging import FileTagger

TEXT = "Ana Silva paid $5 at Oslo Airport."


@pytest.fixture(scope="module")
def english():
    return fasttag.load("en")


def found(spans):
    return [(x.type, x.text) for x in spans]


def test_the_earlier_finder_wins_an_overlap(english):
    rules = Recognizer.from_rules(lists={"FAMILY": ["Silva"]}, ready=["MONEY"])
    first = Pipeline(entities=[rules, english.entities], probabilities=True)(TEXT).entities
    last = Pipeline(entities=[english.entities, rules])(TEXT).entities
    assert found(first)[:2] == [("FAMILY", "Silva"), ("MONEY", "$5")]
    assert found(last)[:2] == [("PER", "Ana Silva"), ("MONEY", "$5")]
    assert [x.probability is None for x in first] == [True, True, False]


def test_named_spans_may_overlap_the_entities(english):
    rules = Recognizer.from_rules(lists={"FAMILY": ["Silva"]})
    document = replace(english, spans={"families": rules, "verbs": {"VERB": "V"}})(TEXT)
    assert found(document.entities)[0] == ("PER", "Ana Silva")
    assert {name: found(x) for name, x in document.spans.items()} == {
        "families": [("FAMILY", "Silva")],
        "verbs": [("V", "paid")],
    }
    assert english(TEXT).spans == {}


def test_a_change_in_place_counts(english, dates):
    pipeline = replace(english, entities=[english.entities])
    assert "MONEY" not in str(pipeline(TEXT).entities)
    pipeline.entities.append(dates)
    pipeline.spans["dates"] = dates
    assert "MONEY" in str(pipeline(TEXT).entities)
    assert list(pipeline(TEXT).spans) == ["dates"]


def test_a_chunker_finds_the_layer_that_it_was_trained_on(english, chunker):
    pipeline = replace(english, spans={"chunks": chunker})
    chunks = pipeline("The dog likes a green cat.").spans["chunks"]
    assert found(chunks) == [("NP", "The dog"), ("VP", "likes"), ("NP", "a green cat")]
    assert {"writes": "chunks", "kind": "crf", "reads": ["xpos"]} in pipeline.info()["stages"]
    first = Pipeline(taggers={"chunk": chunker, "pos": english.taggers["xpos"]})
    assert [token.tag for token in first("The dog")] == ["B-NP", "I-NP"]
    assert [stage["writes"] for stage in first.info()["stages"]] == ["pos", "chunk"]


def test_the_chunker_of_conll_2000_gives_what_it_gives_on_columns(english, corpora):
    corpus = fasttag.read(corpora / "conll2000" / "train.txt.gz")[:500]
    chunker = fasttag.CRF(template="chunk", epochs=2).fit(corpus)
    document = next(replace(english, spans={"chunks": chunker}).pipe([TEXT]))
    columns = list(zip(document.field("tokens"), document.field("xpos"), strict=True))
    assert document.field("chunks") == chunker.tag(columns)


def test_a_stage_that_cannot_run_is_refused(english, chunker):
    upos = {"upos": english.taggers["upos"]}
    with pytest.raises(FasttagError, match=r"chunks: this tagger reads .*there are: upos"):
        Pipeline(taggers=upos, spans={"chunks": chunker})
    with pytest.raises(FasttagError, match="a tagger named xpos, which this pipeline lacks"):
        Pipeline(taggers=upos, morphology=english.morphology)
    corpus = Corpus.from_sentences([[("x", "A"), ("x", "B")]] * 5, [["A", "B"]] * 5)
    echo = fasttag.CRF(template="U:%x[0,1]").fit(corpus)
    with pytest.raises(FasttagError, match="each read the other's labels"):
        Pipeline(taggers={"one": echo, "two": echo})


@pytest.mark.parametrize("name", ["entities", "upos", "lemma", "", 5])
def test_spans_need_a_name_of_their_own(english, dates, name):
    with pytest.raises(FasttagError, match="spans cannot be named"):
        replace(english, spans={name: dates})


def test_only_the_stages_that_an_output_needs_run(english, file, monkeypatch):
    tagger_stage, ran = STAGES[0], []
    run = tagger_stage.run
    monkeypatch.setattr(tagger_stage, "run", lambda x, y: ran.append(x.writes.name) or run(x, y))
    for to in ["slash", "doccano", "jsonl"]:
        list(FileTagger(model=english, to=to).output([file(TEXT)]))
    assert sorted(ran[2:]) == ["entities", "upos", "xpos"]
    assert ran[:2] == ["upos", "entities"]


def test_the_shell_combines_models(run, file, tmp_path, dates, chunker):
    dates.save(tmp_path / "dates.ftag")
    chunker.save(tmp_path / "chunks.ftag")
    added = ["--add", "dates.ftag", "--add", "chunks.ftag", "--add", "rules=dates.ftag"]
    record = json.loads(run("tag", "-m", "en", *added, "--to", "jsonl", file(TEXT)).out)
    assert [x["type"] for x in record["entities"]] == ["PER", "MONEY", "ORG"]
    assert [x["type"] for x in record["rules"]] == ["MONEY", "ORG"]
    assert "VP" in [x["type"] for x in record["chunks"]]
    assert "chunks=B-VP" in run("tag", "-m", "en", *added, "--to", "conllu", file(TEXT)).out


def test_an_added_tagger_does_not_push_the_model_out(run, file, tmp_path, chunker):
    assert run("tag", "-m", "en-ner", "--add", "en-upos", file(TEXT)).out.startswith(
        "Ana/B-PER/PROPN "
    )
    chunker.save(tmp_path / "chunks.ftag")
    assert "paid/B-VP/VBD" in run("tag", "-m", "chunks.ftag", "--add", "en-xpos", file(TEXT)).out


def test_a_note_points_to_add(run, file, tmp_path, dates):
    dates.save(tmp_path / "dates.ftag")
    notes = run("tag", "-m", "en-ner", "--guide", "dates.ftag", file(TEXT)).notes
    assert "no DATE and no MONEY" in notes
    assert "--add" in notes
    out, notes = run("tag", "-m", "en-ner", "-m", "dates.ftag", file(TEXT))
    assert ("MONEY" in out, "PER" in out, "--add" in notes) == (True, False, True)


def test_info_lists_the_stages(run):
    assert "lemma (morphology, reads upos and xpos)" in run("info", "en").out


@dataclass(frozen=True, kw_only=True)
class ShoutStage(Stage):
    """A toy: the words that are tagged as proper nouns, in capitals."""

    @classmethod
    def for_parts(cls, parts):
        yield cls(kind="shout", writes=Layer("shout"), reads=[Layer("upos")])

    def run(self, annotations):
        tags = annotations[self.reads[0]].labels.to_list()
        pairs = zip(annotations.batch.words.to_list(), tags, strict=True)
        return Labelling(Column.from_list([x.upper() if tag == "PROPN" else x for x, tag in pairs]))


class CountWriter(Writer):
    """A toy: each layer's number of distinct labels."""

    def write(self, annotations):
        counts = {x.name: len(set(annotations[x].labels.ids)) for x in annotations.layers}
        return json.dumps(counts).encode()


def test_a_new_stage_is_one_class_and_one_registration(english, run, file, request):
    STAGES.append(ShoutStage)
    request.addfinalizer(STAGES.pop)
    pipeline = replace(english)
    assert pipeline("Ana paid.").field("shout") == ["ANA", "paid", "."]
    assert next(pipeline.pipe(["Ana paid."]))[0].tags["shout"] == "ANA"
    for to in ["conll", "conllu", "csv", "jsonl"]:
        assert "SILVA" in run("tag", "-m", "en", "--to", to, file(TEXT)).out
    with pytest.raises(FasttagError, match="shout: the shout reads"):
        Pipeline()


def test_a_new_format_is_one_class_and_one_registration(english, file, monkeypatch):
    monkeypatch.setitem(WRITERS, "counts", CountWriter)
    tagger = FileTagger(model=english, to="counts")
    for path in [file("Ana paid."), file('{"text": "Ana paid."}', "records.jsonl")]:
        assert json.loads(b"".join(tagger.output([path]))) == {"upos": 3, "xpos": 3, "entities": 2}
    assert b"".join(tagger.output([file("Ana paid .\n")])) == b'{"upos": 3}'
