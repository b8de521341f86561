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
