"""The manual's examples run, and its links lead somewhere."""

import re

import pytest

from tests.support.manual import NEED_MORE, PAGES, examples, run_page

RUN_HERE = [page for page in PAGES if examples(page) and page.name not in NEED_MORE]


@pytest.mark.parametrize("page", RUN_HERE, ids=lambda page: page.name)
def test_examples_run(page, tmp_path, monkeypatch, packages):
    monkeypatch.chdir(tmp_path)
    run_page(page, tmp_path)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / (path or page.name)
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", x).lower().replace(" ", "-") for x in headings]
