import shutil

import pytest

from tests.support.needs import needs


@pytest.fixture(scope="module")
def browser():
    needs("playwright", program="chromium")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"))
