import pickle

import pytest

from fasttag import HMM, ConstraintRules, FormatError
from scripts.corpora import ROOT
from tests.support.data import toy_corpus


@pytest.mark.parametrize(
    ("name", "text", "word", "left"),
    [
        ("that", "it is n't that odd", "that", "ADV"),
        ("that", "I consider that odd", "that", "DET SCONJ"),
        ("chinese", "两 封 信", "信", "n"),
        ("chinese", "别 信 他 的 话", "信", "v n"),
        ("chinese", "一边 走 一边 唱", "一边", "c"),
        ("chinese", "站 在 一边", "一边", "s"),
    ],
)
def test_the_examples(name, text, word, left):
    rules, words = (
        pickle.loads(pickle.dumps(ConstraintRules.from_rules(ROOT / f"examples/{name}.rules"))),
        text.split(),
    )
    assert rules.candidates(words)[words.index(word)] == set(left.split())
    assert rules.tag(words)[words.index(word)] == left.split()[0]


@pytest.mark.parametrize(
    ("rule", "expected"),
    [
        ("*: remove X | Y", "XZXX"),
        ('"A": select Y if left "b"', "XZYY"),
        ("X: select Y if right Z", "YZXX"),
        ("X: select Y if not anywhere only Z", "XZXX"),
        ("X: select Y if -1 only X | Y", "XZXY"),
        ('X: select Y if -1 EDGE | "b"', "YZYX"),
        ("X: select Y if 1 EDGE\nX: remove X if +1 only Y", "XZYY"),
    ],
)
def test_conditions(rule, expected):
    rules = ConstraintRules.from_rules(f"word a = X Y\nword b = Z\n{rule}\n")
    assert rules.tag_many([[*"abaa"]] * 2) == [[*expected]] * 2


@pytest.mark.parametrize(
    ("rule", "message"),
    [
        ('"a" select X', "2:5: found 'select', but expected :"),
        ('"a": select', "2:12: found the end of the line, but expected a label"),
        ('"a": select X if near "b"', "2:18: found 'near', but expected an offset"),
        ('"a": select X if -1 b', "2:21: found 'b', but expected a label from the lexicon"),
        ('"a": select X if -1 @NONE', "2:21: found '@NONE', but expected a list"),
        ('"a: select X', "2:1: .*expected a closing"),
    ],
)
def test_a_syntax_error_names_its_line_and_column(file, rule, message):
    with pytest.raises(FormatError, match=f"my.rules:{message}"):
        ConstraintRules.from_rules(file(f"word a = X\n{rule}\n", "my.rules"))


def test_rules_as_a_mask_in_front_of_a_tagger(cli, file, toy_model):
    rule, words = '"fish": select V if -1 only D\n', ["the", "fish", "blorf", "."]
    guided = ConstraintRules.from_rules(rule, lexicon=toy_corpus()).guide(HMM().fit(toy_corpus()))
    assert {labels[1] for labels, _ in guided.nbest(words, 20)} == {"V"}
    cli("rules", "constraints", file(f"word the = D\nword fish = N V\n{rule}"), "-o", "rules")
    assert (
        cli("tag", "-m", toy_model, "--guide", "rules", stdin="the fish\n").stdout
        == "the/D fish/V\n"
    )
