"""Runs the peers' own tests against the drop-ins. They are downloaded, and kept in build/."""

import os
import subprocess
import sys
import tarfile

import pytest

from scripts.corpora import ROOT

DOWNLOADS = ROOT / "build" / "peer-suites"
# Each peer's modules, and the drop-in's that stand in for them.
SUITES = {
    "sklearn-crfsuite==0.5.0": {
        "sklearn_crfsuite": "sklearn",
        "sklearn_crfsuite.metrics": "sklearn.metrics",
    },
    "python-crfsuite==0.9.12": {"pycrfsuite": "pycrfsuite"},
    "seqeval==1.2.2": {
        f"seqeval{x}": f"seqeval{x}"
        for x in ["", ".metrics", ".metrics.sequence_labeling", ".metrics.v1", ".scheme"]
    },
}
# Of the parts that docs/migration.md lists as missing.
LEFT_OUT = ["test_logparser.py", "test_reporters.py", "test_scheme.py"]
# One of seqeval's tests starts Perl 20,000 times, which takes a quarter of an hour.
FEWER_ROUNDS = b"range(10000)", b"range(50)"
RUNNER = """
import importlib, sys, pytest
for name, own in {aliases}.items():
    sys.modules[name] = importlib.import_module("fasttag.compat." + own)
sys.exit(pytest.main(sys.argv[1:]))
"""


def unpacked_tests(requirement, folder):
    name = requirement.partition("==")[0]
    own = DOWNLOADS / requirement.replace("==", "-")
    if not list(own.glob("*.tar.gz")):
        if not os.environ.get("FASTTAG_SKIP_NOTHING"):
            pytest.skip("`make ecosystem` downloads this suite")
        pip = [sys.executable, "-m", "pip", "download", "-q", "--use-pep517", "--no-deps"]
        subprocess.run([*pip, "--no-binary", name, "-d", own, requirement], check=True)
    with tarfile.open(next(own.glob("*.tar.gz"))) as archive:
        for member in archive:
            inside = member.name.partition("/")[2]
            if member.isfile() and inside.startswith("tests/") and ".." not in inside:
                (folder / inside).parent.mkdir(parents=True, exist_ok=True)
                (folder / inside).write_bytes(
                    archive.extractfile(member).read().replace(*FEWER_ROUNDS)
                )
    return folder / "tests"


@pytest.mark.parametrize("requirement", SUITES)
def test_the_peers_suite_passes(requirement, tmp_path):
    tests = unpacked_tests(requirement, tmp_path)
    (tests / "__init__.py").unlink(missing_ok=True)
    runner = [sys.executable, "-c", RUNNER.format(aliases=SUITES[requirement])]
    options = ["-q", "-p", "no:cacheprovider", *(f"--ignore={name}" for name in LEFT_OUT)]
    done = subprocess.run(
        [*runner, *options], cwd=tests, capture_output=True, text=True, timeout=300
    )
    print(done.stdout[-6000:])
    assert done.returncode == 0
