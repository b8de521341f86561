import os
import subprocess
import sys
import warnings
from typing import NamedTuple

import hypothesis
import pytest
from click.testing import CliRunner

import fasttag
from fasttag.cli import group
from fasttag.helpers import simd as instruction_sets
from scripts.corpora import CORPORA
from tests.support.data import toy_corpus
from tests.support.needs import skip_or_fail
from tests.support.packages import use_packages_in

hypothesis.settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(hypothesis.HealthCheck),
)
hypothesis.settings.load_profile("seeded")


class Printed(NamedTuple):
    out: str
    notes: str


@pytest.fixture(params=list(instruction_sets.USABLE))
def simd(request):
    """Runs the test once for each instruction set that this machine has."""
    previous = instruction_sets.use(request.param)
    yield request.param
    instruction_sets.use(previous)


@pytest.fixture(scope="session")
def corpora():
    if not CORPORA.is_dir():
        skip_or_fail("the public corpora are absent: set FASTTAG_CORPORA to their folder")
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
def packages(tmp_path, monkeypatch):
    """A folder whose packages count as installed."""
    use_packages_in(tmp_path / "packages", monkeypatch)
    return tmp_path / "packages"


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Runs a command in this process, which is quicker. Gives its output, and its notes."""
    monkeypatch.chdir(tmp_path)

    def invoke(*arguments, stdin=b""):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            done = CliRunner().invoke(
                group, list(map(str, arguments)), stdin, catch_exceptions=False
            )
        assert done.exit_code == 0, done.stderr
        return Printed(done.stdout, done.stderr + "".join(f"{x.message}\n" for x in caught))

    return invoke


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
