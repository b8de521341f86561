"""The short path gives what the lattice gives, from every kind of input."""

import random

import pyarrow as pa
import pytest

import fasttag
from fasttag import CRF, Corpus
from fasttag.compat import arrow
from fasttag.features import scoring
from fasttag.files.saved import model_of

ODD = [
    "",
    "a",
    "é",
    "e\u0301",
    "北京",
    "x" * 11,
    "x" * 12,
    "X" * 64,
    "y" * 300,
    "a\0",
    "１２",
    "A.b-9",
]


def text(count, seed, words=300):
    rng = random.Random(seed)
    known = [*ODD, *(f"{rng.choice('aBé')}{k}" for k in range(words))]
    return [rng.choices(known, k=rng.choice([0, 1, 2, 5, 20, 90])) for _ in range(count)]


def trained(labels, **options):
    """On labels that follow the words but loosely, so that some tokens are sure and some are not."""
    rng, words = random.Random(0), text(150, 0)
    gold = [
        [labels[sum(x.encode()) % len(labels)] if rng.random() < 0.9 else labels[0] for x in row]
        for row in words
    ]
    return CRF(epochs=3, **options).fit(Corpus.from_sentences(words, gold))


def by_lattice(tagger, sentences):
    return tagger.tag_many(sentences, forbidden=[], threads=1)


def numbered(count):
    return [f"L{k}" for k in range(count)]


@pytest.mark.filterwarnings("ignore:rewrote")
@pytest.mark.parametrize("options", [{}, {"hidden": 64}, {"trainer": "perceptron"}], ids=str)
@pytest.mark.parametrize(
    "labels",
    [*map(numbered, [1, 2, 8, 17, 49, 70]), ["O", "B-X", "I-X"]],
    ids=lambda x: str(len(x)),
)
def test_every_input_gets_the_labels_of_the_lattice(simd, labels, options):
    tagger, sentences = trained(labels, **options), text(120, 1, 400)
    expected = by_lattice(tagger, sentences)
    assert model_of(tagger).block_tagging.label_lists(sentences) is not None
    assert tagger.tag_many(sentences) == list(map(tagger.tag, sentences)) == expected
    assert tagger.tag_corpus(Corpus.from_sentences(sentences)).labels() == expected
    assert arrow.tag(tagger, pa.array(sentences)[3:]).to_pylist() == expected[3:]


@pytest.mark.filterwarnings("ignore:rewrote")
@pytest.mark.parametrize("types", [1, 3, 9, 18, 31, 32])
def test_spans_among_sure_outside_tokens_are_those_of_the_lattice(simd, types):
    spans = [f"{prefix}-T{k}" for k in range(types) for prefix in "BI"]
    tagger, sentences = trained(["O"] * (8 * types) + spans), text(120, 1, 400)
    assert tagger.tag_many(sentences) == by_lattice(tagger, sentences)


@pytest.mark.parametrize("hidden", [None, 16])
def test_a_full_cache_changes_nothing(monkeypatch, hidden):
    sentences = [*text(200, 2, 5000), [f"w{k}" for k in range(500)], *text(20, 3)]
    expected = by_lattice(trained(numbered(5), hidden=hidden), sentences)
    monkeypatch.setattr(scoring, "_BYTES_PER_CACHE", 50_000)
    tagger = trained(numbered(5), hidden=hidden)
    assert tagger.tag_many(sentences, threads=2) == list(map(tagger.tag, sentences)) == expected
    assert tagger.tag_corpus(Corpus.from_sentences(sentences)).labels() == expected
    assert arrow.tag(tagger, sentences).to_pylist() == by_lattice(tagger, sentences) == expected


def test_what_it_cannot_read_takes_the_general_way():
    class Word(str):
        pass

    tagger, plain = trained(numbered(5), hidden=16), [["a1", "B2"]] * 20_000
    assert tagger.tag_many([*plain, [Word("a1"), ("B2",)]]) == [tagger.tag(plain[0])] * 20_001
    assert tagger.tag_many([["a1"] * 100_001]) == by_lattice(tagger, [["a1"] * 100_001])
    with pytest.raises(TypeError, match="sentence 20001, token 2 is 7"):
        tagger.tag_many([*plain, ["a1", 7]])


@pytest.mark.parametrize("hidden", [None, 16])
def test_a_file_of_tokens_is_written_as_a_corpus_is(run, cli, tmp_path, hidden):
    tagger = trained(numbered(5), hidden=hidden)
    tagger.save(tmp_path / "model.ftag")
    sentences = [[x for x in row if x and "\0" not in x] for row in [["a"], *text(300, 4), ["z"]]]
    fasttag.write(
        tagger.tag_corpus(Corpus.from_sentences(sentences)), tmp_path / "out", format="slash"
    )
    lines = "".join(" \t\u3000".join(row) + " \n" for row in sentences)
    command = "tag", "-m", "model.ftag", "--format", "tokens"
    assert run(*command, stdin=lines.encode()).out == (tmp_path / "out").read_text("utf-8")
    assert "cannot hold 'a/b]'" in cli(*command, stdin="x a/b]\n", status=1).stderr
