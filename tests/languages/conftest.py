import pytest

from scripts.languages.descriptions import LANGUAGES
from scripts.languages.scores import model_file
from tests.support.packages import offer


@pytest.fixture
def install(packages):
    """Makes the pipelines of some languages count as installed."""

    def link(*codes):
        for code in codes:
            offer(code, packages).symlink_to(model_file(LANGUAGES[code]))

    return link
