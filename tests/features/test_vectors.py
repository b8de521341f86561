import bz2
import gzip
import lzma

import numpy as np
import pytest

import fasttag
from fasttag import CRF, Corpus, FasttagError, FormatError
from fasttag.corpus import Strings
from fasttag.features import vectors
from fasttag.features.vectors import WordVectors
from fasttag.files import vector_file
from fasttag.files.vector_file import read_vectors
from tests.support.data import UNSEEN, toy_corpus, toy_sentences, toy_vectors, write_toy_vectors

VECTORS = toy_vectors()
ROWS = [" ".join([word, *map(str, vector)]) for word, vector in VECTORS.items()]
HEADER = f"{len(ROWS)} 6\n"
GLOVE = "\n".join(ROWS) + "\n"


def binary(vectors, gap=b"\n"):
    rows = (x.encode() + b" " + np.array(y, "<f4").tobytes() + gap for x, y in vectors.items())
    return b"%d %d\n" % (len(vectors), len(next(iter(vectors.values())))) + b"".join(rows)


def read(path):
    return {word: vector.tolist() for word, vector in read_vectors(path, lambda _: True)}


SAVED = {
    "GloVe": GLOVE,
    "word2vec text": HEADER + GLOVE,
    "fastText": (HEADER + GLOVE).replace("\n", " \n"),
    "word2vec binary": binary(VECTORS),
    "binary without newlines": binary(VECTORS, b""),
    "gzip": gzip.compress(binary(VECTORS)),
    "bzip2": bz2.compress(GLOVE.encode()),
    "xz": lzma.compress(GLOVE.encode()),
    "Windows": "\ufeff" + (HEADER + GLOVE).replace("\n", "\r\n"),
    "UTF-16": (HEADER + GLOVE).encode("utf-16"),
    "tabs": GLOVE.replace(" ", "\t"),
    "blank lines and no last newline": "\n" + "\n\n".join(ROWS),
}


@pytest.mark.parametrize("chunk_bytes", [64, 1 << 20])
@pytest.mark.parametrize("content", SAVED.values(), ids=list(SAVED))
def test_every_format_gives_the_same_vectors(file, monkeypatch, content, chunk_bytes):
    monkeypatch.setattr(vector_file, "_CHUNK_BYTES", chunk_bytes)
    assert read(file(content)) == {x: np.float32(y).tolist() for x, y in VECTORS.items()}


def test_small_binary_files_are_not_taken_for_text(file):
    rng = np.random.default_rng(0)
    for dimensions in [1, 2, 3, 8] * 100:
        wanted = {x: rng.normal(size=dimensions).astype(np.float32).tolist() for x in "abcde"}
        assert read(file(binary(wanted))) == wanted


def test_odd_words(file):
    lines = ["a 1 2", ". . . 3 4", "1999 5 6", "no\xa0break 7 8", "  9 9", "nan 0 0"]
    content = "\n".join(lines).encode() + b"\ncut\xe5\x8c 1 1\n"
    assert list(read(file(content))) == ["a", ". . .", "1999", "no\xa0break", "nan"]


@pytest.mark.parametrize("wanted", [True, False])
@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("a 1 2\nb 1\n", ":2: found 1 number after the word, but expected 2"),
        ("a 1 2\nb 1 2 3\n", ":2: found 3 numbers"),
        ("2 3\na 1 2\nb 1 2\n", ":2: found 2 numbers"),
        ("a 1 2\n\nb 1 nan\n", ":3: the vector of 'b' holds NaN or infinity"),
        ("a 1 2\nb -inf 1\n", ":2: .* NaN or infinity"),
        ("a 1 2\nb 1 two\n", ":2: found 'two', but expected a number"),
        ("3 2\na 1 2\nb 1 2\n", ":3: the file is cut short, after 2 of 3"),
        ("1 2\na 1 2\nb 1 2\n", ":3: found more than the 1 word"),
        ("", ":1: found no vector"),
        ("just\nwords\n", ":1: found no vector"),
        (binary(VECTORS)[:-9], f":{len(ROWS) + 1}: the file is cut short"),
        (binary(VECTORS) + b"more", "found more than"),
        (binary({"a": [1, 2], "b": [1, np.inf]}), ":3: .* NaN or infinity"),
        (gzip.compress(GLOVE.encode())[:-20], "damaged or cut short"),
        (b"\xba\x16\x4f\x2f\x0c\0\0\0", "Name its .vec file"),
    ],
)
def test_a_bad_file_is_an_error_with_its_line(file, content, message, wanted):
    with pytest.raises(FormatError, match=f"bad.vec.*{message}"):
        list(read_vectors(file(content, "bad.vec"), lambda _: wanted))


def test_the_first_words_are_kept_and_those_of_the_corpus(file):
    path = file("a 1 0\nb 0 1\na 5 5\nc 1 1\nd 1 2\ne 0 0\n")
    assert list(WordVectors.read(path, Strings(["D"]), 2).words) == ["a", "b", "d"]
    with pytest.raises(FormatError, match="for no word of the corpus"):
        WordVectors.read(path, Strings(["z"]), 2)


def test_fewer_dimensions_keep_the_neighbours(file, monkeypatch):
    monkeypatch.setattr(vectors, "MOST_DIMENSIONS", 4)
    words, table = WordVectors.read(file(GLOVE), Strings(["dog"]), 100)
    likeness = dict(zip(words, table @ table[list(words).index("dog")], strict=True))
    assert table.shape[1] == 4
    assert likeness["cat"] > 0.9 > 0.5 > likeness["the"]


@pytest.mark.parametrize(
    "options",
    [{"template": "U%x[0,0]\nU%cluster[0,0,8]\n"}, {"template": "U%x[0,0]\n", "hidden": 16}],
)
def test_vectors_teach_new_words_and_stay_in_the_model(tmp_path, options):
    path = write_toy_vectors(tmp_path / "toy.vec")
    words, labels = ([[x] for row in rows for x in row] for rows in toy_sentences())
    single = Corpus.from_sentences(words, labels)
    CRF(vectors=path, **options).fit(single).save(tmp_path / "model.ftag")
    path.unlink()
    model = fasttag.load(tmp_path / "model.ftag")
    new = [[word] for word in UNSEEN.values()] + [["Horse"]]
    expected = [[label] for label in UNSEEN] + [["N"]]
    assert model.tag_many(new) == expected
    assert CRF().fit(toy_corpus(3), start=model).tag_many(new) == expected
    assert model.fit(toy_corpus(3), start=model).tag_many(new) == expected
    with pytest.raises(FasttagError, match="keeps its own vectors"):
        CRF(vectors="other.vec").fit(toy_corpus(3), start=model)


@pytest.mark.parametrize("hidden", [None, 16])
def test_a_model_can_gain_vectors(tmp_path, hidden):
    path = write_toy_vectors(tmp_path / "toy.vec")
    first = CRF(hidden=hidden).fit(toy_corpus())
    second = CRF(template="pos", vectors=path).fit(toy_corpus(), start=first)
    reasons = fasttag.explain(second, ["the", "horse", "runs", "."]).choices[1].reasons
    assert any(name.startswith("the vector of" if hidden else "Uc100") for name in reasons)


def test_clusters_need_vectors():
    for kind in (CRF, fasttag.MEMM, fasttag.Neural):
        with pytest.raises(FormatError, match="needs a CRF with vectors"):
            kind(template="U%cluster[0,0,5]\n").fit(toy_corpus(3))
