"""The site that `make docs` built, in a real browser."""

import os

import pytest

import fasttag
from fasttag.cli import group
from scripts.corpora import ROOT

SITE = ROOT / "build" / "site"
pytestmark = pytest.mark.xdist_group("browser")
OVERLAPPING_TEXTS = """texts => {
  const boxes = texts.map(text => [text.textContent, text.getBoundingClientRect()]);
  const overlap = (a, b) =>
    Math.min(a.right, b.right) - Math.max(a.left, b.left) > 2 &&
    Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 2;
  return boxes.flatMap(([one, a], k) =>
    boxes.slice(0, k).filter(([, b]) => overlap(a, b)).map(([other]) => [one, other]));
}"""


@pytest.fixture
def page(browser):
    if not SITE.exists() and not os.environ.get("FASTTAG_SKIP_NOTHING"):
        pytest.skip("`make docs` builds the site")
    opened, faults = browser.new_page(), []
    opened.on("pageerror", lambda error: faults.append(error.message))
    opened.on("request", lambda x: x.url.startswith("http") and faults.append(x.url))
    yield opened
    assert not faults


def test_the_front_page_shows_its_picture_and_leads_to_a_tutorial(page):
    page.goto((SITE / "index.html").as_uri())
    assert page.locator("article img").evaluate("image => image.naturalWidth") > 500
    page.locator("article").get_by_text("Find the entities in a spreadsheet").click()
    page.wait_for_url("**/tutorial-spreadsheet.html")
    assert "[LOC Lisbon]" in page.inner_text("article")


def test_search_finds_a_method(page):
    page.goto((SITE / "index.html").as_uri())
    page.locator("input.sidebar-search").fill("baum_welch")
    page.keyboard.press("Enter")
    page.locator("ul.search a", has_text="fasttag.HMM.baum_welch").first.click()
    page.wait_for_url("**/api.html*")


def test_the_references_are_complete(page):
    page.goto((SITE / "docs/api.html").as_uri())
    names = set(fasttag.__all__) - {"lattice"}
    assert [x for x in names if not page.locator(f'[id="fasttag.{x}"]').count()] == []
    page.goto((SITE / "docs/commands.html").as_uri())
    assert [x for x in group.list_commands(None) if not page.locator(f"#fasttag-{x}").count()] == []


@pytest.mark.parametrize("plot", sorted(ROOT.glob("docs/plots/*.svg")), ids=lambda path: path.name)
def test_no_labels_overlap_in_a_plot(page, plot):
    page.goto(plot.as_uri())
    assert page.locator("text").count() > 10
    assert page.locator("text").evaluate_all(OVERLAPPING_TEXTS) == []
