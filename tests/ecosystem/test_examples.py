import subprocess
import sys

from scripts.corpora import ROOT
from tests.support.manual import run_page
from tests.support.needs import needs


def test_the_ecosystem_page(tmp_path, monkeypatch):
    needs("spacy", "polars", "datasets")
    monkeypatch.chdir(tmp_path)
    run_page(ROOT / "docs" / "ecosystem.md", tmp_path)


def test_the_spark_page(tmp_path, monkeypatch):
    needs("pyspark", program="java")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("SPARK_LOCAL_IP", "127.0.0.1")
    run_page(ROOT / "docs" / "spark.md", tmp_path)
    assert (tmp_path / "tagged" / "_SUCCESS").exists()


def test_the_docstrings_for_spark(tmp_path, monkeypatch):
    needs("pyspark", program="java")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("SPARK_LOCAL_IP", "127.0.0.1")
    monkeypatch.setenv("PYSPARK_PYTHON", sys.executable)
    # In a process of its own, since the examples leave their session running.
    program = "from fasttag.compat import spark; from tests.support.docstrings import *\n"
    program += "for call in public_calls(spark).values(): check_example(call)"
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    subprocess.run([sys.executable, "-c", program], check=True)
