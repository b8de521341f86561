"""The manual's Python examples run."""

import re

import pytest

import fasttag
from scripts.corpora import ROOT

PAGES = [
    x
    for x in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
    if "```python" in x.read_text("utf-8")
]
TAGGED = "Time/NOUN flies/VERB fast/ADV\nIn/ADP fast/ADJ time/NOUN\n"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples_run(page, file, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("train.conllu", "test.conllu"):
        fasttag.write(fasttag.read(file(TAGGED)), name)
    blocks = re.findall(r"```python\n(.*?)```", page.read_text("utf-8"), re.DOTALL)
    names = {}
    exec("\n".join(blocks), names)
    assert len(names) > 2
