"""The HTML pages, in a real browser."""

from itertools import pairwise

import pytest

import fasttag
from tests.support.needs import needs

needs("playwright", program="chromium")
pytestmark = pytest.mark.xdist_group("browser")
HOSTILE = "<img/src=x/onerror=document.title=1>"


@pytest.fixture
def page(browser):
    """Nothing may be fetched, and nothing may go wrong."""
    opened, faults = browser.new_page(), []
    opened.on("request", lambda x: x.is_navigation_request() or faults.append(x.url))
    opened.on("console", lambda x: faults.append(x.text))
    yield opened
    assert not faults


def test_the_lattice_marks_the_best_path_and_the_entities(page, cli, tmp_path):
    cli("explain", "Dr. Li flew to Chicago.", "--html", "why.html")
    page.goto((tmp_path / "why.html").as_uri())
    boxes = [x.bounding_box() for x in page.locator("rect.best").all()]
    assert len(boxes) == 6 < page.locator("rect").count()
    assert all(a["x"] + a["width"] < b["x"] for a, b in pairwise(boxes))
    assert page.locator("mark small").all_inner_texts() == ["PER", "LOC"]


def test_words_and_labels_stay_text(page, cli, file, tmp_path):
    cli("train", file(f"{HOSTILE}\t<b>\nx\t</table>\n\n" * 3), "-o", "model")
    cli("explain", "--tokens", f"{HOSTILE} x", "-m", "model", "--html", "why.html")
    cli("eval", file(f"{HOSTILE}\t</table>\nx\t<b>\n\n"), "-m", "model", "--html", "eval.html")
    for name in ["why.html", "eval.html"]:
        page.goto((tmp_path / name).as_uri())
        assert all(x in page.inner_text("body") for x in [HOSTILE, "<b>", "</table>"])
        assert page.locator("img, b").count() == 0
    assert page.locator("#errors mark").count() == 2
    assert page.locator(".heat td[title]").all_inner_texts() == ["1", "1"]


def test_a_document_shows_itself(page):
    page.set_content(fasttag.load("en")("Ada saw <b>Chicago</b>.")._repr_html_())
    assert page.locator("ruby").first.inner_text().split() == ["AdaPROPN"]
    assert page.locator("b").count() == 0
