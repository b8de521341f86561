import json
import re
import subprocess
import sys

import pytest

from fasttag.cli import COMMANDS
from tests.support.data import as_columns, toy_sentences

CONLLU = """\
# text = thedog runs
1-2\tthedog\t_\t_\t_\t_\t_\t_\t_\t_
1\tthe\tthe\tDET\t{}\t_\t2\tdet\t_\t_
2\tdog\tdog\tNOUN\t{}\t_\t3\tnsubj\t_\tGloss=dog
2.1\tgone\t_\t_\t_\t_\t_\t_\t_\t_
3\truns\trun\tVERB\t{}\t_\t0\troot\t_\t_

"""


def test_train_tag_and_eval(cli, file):
    file(as_columns(*toy_sentences()), "train.txt")
    file(as_columns(*toy_sentences(20, seed=1)), "test.txt")
    trained = cli("train", "train.txt", "-o", "é.ftag", "--dev", "test.txt", LC_ALL="C")
    assert re.search(r"epoch 1: loss .*, dev 100.00%", trained.stderr)
    cli("tag", "test.txt", "-m", "é.ftag", "-o", "out.txt")
    for source in (["-m", "é.ftag"], ["out.txt"]):
        scores = json.loads(cli("eval", "test.txt", *source, "--json").stdout)
        assert (scores["accuracy"], scores["unknown_accuracy"]) == (1, None)
    assert "known words" in cli("eval", "test.txt", "-m", "é.ftag").stdout
    assert "A D N P V" in cli("info", "é.ftag").stdout


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        ("the dog runs\n\na cat\n", [], "the/D dog/N runs/V\n\na/D cat/N\n"),
        ("the X\ndog Y\n\n", [], "the X D\ndog Y N\n\n"),
        ("the dog\n", ["--to", "conll"], "the\tD\ndog\tN\n\n"),
        (CONLLU.format("_", "old", "_"), [], CONLLU.format("D", "N", "V")),
        ("", [], ""),
    ],
)
def test_tag_writes_the_inputs_own_format(cli, toy_model, text, options, expected):
    assert cli("tag", "-m", toy_model, *options, stdin=text).stdout == expected


def test_confidence(cli, toy_model):
    tagged = cli("tag", "-m", toy_model, "--confidence", stdin=CONLLU.format(*"___")).stdout
    assert re.search(r"det\t_\tConfidence=[01]\.\d{4}\n.*\tGloss=dog\|Confidence=[01]", tagged)


def test_the_bundled_model_is_the_default(cli):
    tagged = cli("tag", stdin="Janet will read the bill .\n").stdout
    assert tagged == "Janet/PROPN will/AUX read/VERB the/DET bill/NOUN ./PUNCT\n"


def test_threads_give_identical_output(cli, file, toy_model):
    file("".join(" ".join(words) + "\n" for words in toy_sentences(5000)[0]) * 50)
    one, other = (cli("tag", "corpus.txt", "-m", toy_model, "-j", k).stdout for k in (1, 3))
    assert one == other
    assert one.count("\n") == 250_000


def test_a_printed_template_trains_the_same_model(cli, file):
    file(as_columns(*toy_sentences()))
    file(cli("template", "pos").stdout, "my.template")
    for name in ("pos", "my.template"):
        cli("train", "corpus.txt", "--template", name, "-o", f"{name}.ftag")
    one, other = (
        json.loads(cli("info", f"{x}.ftag", "--json").stdout) for x in ("pos", "my.template")
    )
    assert one["training"] == other["training"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["train", "ragged.txt"], "ragged.txt:3: found 1 column"),
        (["train", "empty.txt"], "no training tokens"),
        (["train", "absent.txt"], "absent.txt: No such file"),
        (["tag", "ragged.txt", "--format", "conll"], "ragged.txt:3"),
        (["tag", "ragged.txt", "-m", "empty.txt"], "empty.txt: the file is empty"),
        (["tag", "ragged.txt", "-m", "absent"], "absent: no such file, nor one of the bundled"),
        (["tag", "old"], "old: the output would replace an input"),
    ],
)
def test_bad_input_gets_one_line_and_loses_nothing(cli, file, tmp_path, arguments, message):
    files = {file("a X\nb Y\nc\nd X\n", "ragged.txt"), file("", "empty.txt"), file("kept", "old")}
    (line,) = cli(*arguments, "-qo", "old", status=1).stderr.splitlines()
    assert message in line
    assert (tmp_path / "old").read_text() == "kept"
    assert set(tmp_path.iterdir()) == files


def test_a_closed_pipe_is_a_quiet_stop(file):
    command = [sys.executable, "-m", "fasttag", "tag", "-q", file("a dog runs .\n" * 500_000)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.readline()
        process.stdout.close()
        assert process.stderr.read() == b""


def test_the_instruction_set_can_be_forced(cli):
    assert json.loads(cli("info", "--json", FASTTAG_SIMD="baseline").stdout)["simd"] == "baseline"
    assert "can only run baseline" in cli("info", status=1, FASTTAG_SIMD="mmx").stderr


@pytest.mark.parametrize("name", COMMANDS)
def test_help_has_an_example(cli, name):
    assert re.search(f"Examples?:\n.*fasttag {name}", cli(name, "--help").stdout)
