import os
import subprocess
import sys

import hypothesis
import pytest

import fasttag
from fasttag.helpers import simd as instruction_sets
from scripts.corpora import CORPORA
from tests.support.data import toy_corpus

hypothesis.settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(hypothesis.HealthCheck),
)
hypothesis.settings.load_profile("seeded")


@pytest.fixture(params=list(instruction_sets.USABLE))
def simd(request):
    """Runs the test once for each instruction set that this machine has."""
    previous = instruction_sets.use(request.param)
    yield request.param
    instruction_sets.use(previous)


@pytest.fixture(scope="session")
def corpora():
    if not CORPORA.is_dir():
        pytest.skip("the public corpora are absent: set FASTTAG_CORPORA to their folder")
    return CORPORA


@pytest.fixture(scope="session")
def toy_model(tmp_path_factory):
    path = tmp_path_factory.mktemp("models") / "toy.ftag"
    fasttag.CRF().fit(toy_corpus()).save(path)
    return path


@pytest.fixture
def file(tmp_path):
    """Writes text or bytes to a new file, and gives its path."""

    def write(content, name="corpus.txt"):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return tmp_path / name

    return write


@pytest.fixture
def cli(tmp_path):
    """Runs the real command in the test's folder, and checks its exit status."""

    def run(*arguments, stdin="", status=0, **environment):
        done = subprocess.run(
            [sys.executable, "-m", "fasttag", *map(str, arguments)],
            input=stdin,
            capture_output=True,
            encoding="utf-8",
            cwd=tmp_path,
            env=os.environ | environment,
            timeout=120,
        )
        assert done.returncode == status, done.stderr
        assert "Traceback" not in done.stderr
        return done

    return run
