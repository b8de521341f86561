import pytest

import fasttag


@pytest.fixture(scope="session")
def english():
    return fasttag.load("en")
