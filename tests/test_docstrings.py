"""Every public call has an example that runs, and the library's own calls name their arguments."""

import inspect
import re

import pytest

import fasttag
from fasttag import lattice
from fasttag.compat import arrow, crfpp, jieba, nltk, pycrfsuite, seqeval, sklearn
from fasttag.compat.sklearn import metrics, utils
from tests.support.docstrings import check_example, public_calls

OWN = public_calls(fasttag, lattice, arrow, crfpp, nltk)
DROP_INS = public_calls(jieba, jieba.posseg, pycrfsuite, seqeval, sklearn, metrics, utils)
CALLS = OWN | DROP_INS


@pytest.mark.parametrize("name", CALLS)
def test_the_example_runs(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    check_example(CALLS[name])


@pytest.mark.parametrize("name", OWN)
def test_every_argument_is_described(name):
    described = re.findall(r"(?m)^ +\**(\w+): ", inspect.getdoc(OWN[name]))
    arguments = [x for x in inspect.signature(OWN[name]).parameters if x[0] != "_"]
    assert set(arguments) - {"self", "cls"} <= set(described)
