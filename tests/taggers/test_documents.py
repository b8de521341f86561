"""A mention is found wherever its name is in the document, whatever the batches and blocks."""

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import fasttag
from fasttag import CRF, Brill, Corpus, Recognizer
from fasttag.compat import arrow
from fasttag.pipeline import nbest
from fasttag.reading import file as corpus_file
from fasttag.streaming.tagging import FileTagger
from fasttag.taggers import TAGGERS, model
from tests.support.data import as_columns

RULES = Recognizer.from_rules(lists={"PER": ["Jane Turkey"]})
NAME, FILLER, MENTION = (
    ["Jane", "Turkey", "came", "."],
    ["It", "is", "late", "."],
    ["So", "Turkey", "left", "."],
)
LABELS = [["B-PER", "I-PER", "O", "O"], ["O"] * 4, ["O", "B-PER", "O", "O"]]
CORPUS = Corpus.from_sentences([NAME, FILLER, MENTION] * 20, LABELS * 20)
DOCUMENT = [NAME, *[FILLER] * 50, MENTION]
WITH_FEATURES = CRF(recognizer=RULES, template="U%found[0]\nB\n").fit(CORPUS)
ONLY_NAMES = Corpus.from_sentences(
    [NAME, FILLER, MENTION] * 20, [LABELS[0], LABELS[1], LABELS[1]] * 20
)
SCORING = {
    name: kind(**options).fit(ONLY_NAMES)
    for name, (kind, options) in (TAGGERS | {"sparse": (CRF, {"order": 2})}).items()
    if hasattr(kind, "marginals")
}
READERS = {"rules": RULES, "crf": WITH_FEATURES, "brill": Brill(initial=WITH_FEATURES).fit(CORPUS)}
READERS |= {f"guided {name}": RULES.guide(tagger) for name, tagger in SCORING.items()}


@pytest.fixture(params=READERS)
def tagger(request, monkeypatch):
    for module, name in [
        (model, "BATCH_TOKENS"),
        (arrow, "BATCH_TOKENS"),
        (nbest, "_RANKED_TOKENS"),
    ]:
        monkeypatch.setattr(module, name, 20)
    monkeypatch.setattr(corpus_file, "BLOCK_BYTES", 64)
    return READERS[request.param]


def test_one_call_is_one_document(tagger):
    assert tagger.tag(MENTION)[1] == "O"
    assert tagger.tag_many(iter(DOCUMENT), threads=2)[-1] == LABELS[2]
    assert tagger.tag_corpus(Corpus.from_sentences(DOCUMENT)).labels()[-1] == LABELS[2]
    assert [x.text for x in tagger.entities_many(DOCUMENT)[-1]] == ["Turkey"]
    assert arrow.tag(tagger, DOCUMENT).to_pylist()[-1] == LABELS[2]


def test_a_mention_70_000_sentences_later():
    assert RULES.tag_many([NAME, *[FILLER] * 70_000, MENTION])[-1] == LABELS[2]


@pytest.mark.parametrize("format", ["conll", "conllu"])
def test_blocks_do_not_cut_documents(tagger, file, tmp_path, format):
    text = ""
    for document in (DOCUMENT, DOCUMENT[1:], DOCUMENT[::-1]):
        fasttag.write(
            Corpus.from_sentences(document, [LABELS[1]] * len(document)),
            tmp_path / "part",
            format=format,
        )
        text += ("-DOCSTART-\tO\n\n" if format == "conll" else "# newdoc\n") + (
            tmp_path / "part"
        ).read_text()
    path = file(text)
    expected = [
        x for part in (DOCUMENT, DOCUMENT[1:], DOCUMENT[::-1]) for x in tagger.tag_many(part)
    ]
    assert expected.count(LABELS[2]) == 2
    assert tagger.tag_corpus(fasttag.read(path)).labels() == expected
    assert [
        x for part in fasttag.read_batches(path) for x in tagger.tag_corpus(part).labels()
    ] == expected
    for options in [{}, {"nbest": 1}][: 1 + hasattr(tagger, "nbest")]:
        output = b"".join(FileTagger(model=tagger, to="jsonl", **options).output([path]))
        assert fasttag.read(file(output, "tagged.jsonl")).labels() == expected


def test_a_file_without_borders_is_one_document(tagger, file, tmp_path):
    pq.write_table(
        pa.table({"tokens": [NAME, *[FILLER] * 9000, MENTION]}), tmp_path / "rows.parquet"
    )
    raw = "".join(" ".join(words[:-1]) + ".\n" for words in DOCUMENT)
    for path in (file(raw), file(as_columns(DOCUMENT), "words.conll"), tmp_path / "rows.parquet"):
        output = b"".join(FileTagger(model=tagger, to="slash").output([path]))
        assert output.endswith(b"So/O Turkey/B-PER left/O ./O\n")


@pytest.mark.parametrize("name", [*SCORING, "en-ner"])
def test_probabilities_come_from_the_lattice_that_gave_the_labels(name):
    plain = SCORING.get(name) or fasttag.load(name)
    guided = RULES.guide(plain)
    sentences = [NAME, ["We", "ate", "turkey", "."], ["She", "flew", "to", "Turkey", "."]]
    # `turkey` shows that `Turkey` is no mention, so the last sentence is unguided.
    assert guided.entities_many(sentences)[2] == plain.entities(sentences[2])
    (mention,) = (x for x in guided.entities_many(sentences[::2])[1] if x.start == 3)
    assert (mention.type, mention.probability > 0.5) == ("PER", True)


@pytest.mark.parametrize("name", SCORING)
def test_a_long_sentence_of_fixed_spans_has_probabilities(name):
    found = RULES.guide(SCORING[name]).entities(["Jane", "Turkey", "came"] * 150)
    assert len(found) == 150
    assert np.ptp([x.probability for x in found[2:-2]]) < 1e-3
