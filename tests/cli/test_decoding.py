import json
import re

import conllu
import pytest

from tests.support.data import as_columns, toy_sentences


@pytest.mark.parametrize("beam", ["2", "50%", "0.001"])
def test_beams(cli, toy_model, beam):
    assert cli("tag", "-m", toy_model, "--beam", beam, stdin="a dog\n").stdout == "a/D dog/N\n"


def test_nbest(cli, toy_model):
    command = ["tag", "-m", toy_model, "--nbest", 7]
    lines = [x.split("\t") for x in cli(*command, stdin="dog\n\na dog\n").stdout.splitlines()]
    assert [rank for rank, _, _ in lines] == [*"123451234567"]
    assert sum(float(share) for _, share, _ in lines[:5]) == pytest.approx(1, abs=1e-4)
    assert lines[5][2] == "a/D dog/N"
    parsed = conllu.parse(cli(*command, "--to", "conllu", "--confidence", stdin="dog\n").stdout)
    assert [each.metadata["rank"] for each in parsed] == [*"12345"]


def test_options_that_a_model_cannot_honour_are_refused(cli, file):
    file(as_columns(*toy_sentences()))
    train = ["train", "corpus.txt", "-a", "baseline", "-o", "m"]
    assert "--seed does not apply to -a baseline" in cli(*train, "--seed", 1, status=2).stderr
    cli(*train)
    assert "no probabilities" in cli("tag", "-m", "m", "--nbest", 2, stdin="a\n", status=1).stderr


def test_stats(cli, file):
    file("a/n a/v b/n\nc/v c/n c/x d/v d/n\n")
    figures = json.loads(cli("stats", "corpus.txt", "--json").stdout)
    assert (figures["ambiguous_types"], figures["ambiguous_tokens"]) == (3 / 4, 7 / 8)
    assert figures["types_by_label_count"] == {"1": 1, "2": 2, "3": 1}
    assert figures["types_by_label_set"] == {"n-v": 2, "n-v-x": 1}
    assert re.search(r"ambiguous tokens +87.50%", cli("stats", "corpus.txt").stdout)


@pytest.mark.slow
def test_bench_reports_every_decoder_and_tagger(cli, file, tmp_path):
    corpus = file(as_columns(*toy_sentences()))
    options = ["--most-labels", 8, "--simd", "baseline", "--train", corpus, "--test", corpus]
    found = json.loads(cli("bench", *options, "--plots", "plots", "--json").stdout)
    assert len(found["exponents"]) == 4
    assert {"crf", "crf2", "hmm2", "memm"} <= {each["tagger"] for each in found["taggers"]}
    assert "exact search, second order, O(N³T)" in (tmp_path / "plots" / "decoders.svg").read_text()
