"""Models in other packages are found by their names, and chosen by their languages."""

import json
import re

import pytest

import fasttag
from tests.support.languages import ENGLISH, SAMPLES, WITHOUT_PACKAGES
from tests.support.packages import install_language, offer
from tests.support.treebanks import toy_treebank

GERMAN = SAMPLES["de"]


def test_pip_installs_one_model_with_its_card_and_licence(packages, cli):
    install_language("ja", packages)
    files = {path.name for path in packages.rglob("*")}
    assert {"ja.ftag", "ja.md", "LICENSE"} <= files
    assert not list(packages.rglob("*.py"))
    assert json.loads(cli("info", "--json").stdout)["installed_models"] == ["ja"]
    assert fasttag.load("ja").language == "ja"


def test_any_package_can_offer_any_model(packages, toy_model):
    offer("my-tagger", packages).symlink_to(toy_model)
    assert fasttag.load("my-tagger").labels == fasttag.load(toy_model).labels
    with pytest.raises(FileNotFoundError, match=r"the installed ones \(my-tagger\)"):
        fasttag.load("my-taggre")


def test_a_missing_language_gives_its_command(cli, tmp_path):
    (tmp_path / "de").mkdir()
    said = cli("tag", "-m", "de", stdin=GERMAN.text, status=1).stderr
    assert re.search("not installed. Run: pip install .*languages/de", said)


def test_a_file_wins_by_name_but_not_by_language(install, run, file, toy_model):
    install("de")
    file(toy_model.read_bytes(), "de")
    assert isinstance(fasttag.load("de"), fasttag.CRF)
    assert f"[PER {GERMAN.person}]" in run("tag", file(GERMAN.text), "--to", "brackets").out


def test_each_file_gets_the_pipeline_of_its_language(install, run, file, tmp_path):
    install(*SAMPLES)
    (tmp_path / "in").mkdir()
    for code, sample in SAMPLES.items():
        file(json.dumps({"text": sample.text}), f"in/{code}.jsonl")
    notes = run("tag", "in", "-o", "out/", "--to", "brackets").notes
    assert "does not look like" not in notes
    for code, sample in SAMPLES.items():
        (path,) = (tmp_path / "out").glob(f"{code}*")
        assert f"[LOC {sample.place}]" in path.read_text("utf-8")
        assert f"using the installed model {code}" in notes


def test_a_mixture_is_called_one(run, file):
    text = "\n\n".join(SAMPLES[code].text for code in ("de", "ru", "fr"))
    assert "mixes languages (German, Russian, French)" in run("tag", file(text)).notes


def test_each_document_is_redacted_in_its_language(install):
    install(*SAMPLES)
    texts = [ENGLISH, *(x.text for x in SAMPLES.values())]
    people = ["Mary Jones", *(x.person for x in SAMPLES.values())]
    redactor = fasttag.Redactor(types=["PER"], replace="mask")
    for text, person, found in zip(texts, people, redactor.pipe(texts), strict=True):
        assert not any(name in found for name in person.split())
        assert found.endswith(text[-15:])


@pytest.mark.parametrize("code", SAMPLES)
def test_the_warning_names_the_package(run, file, code):
    assert f"languages/{code}" in run("tag", file(SAMPLES[code].text)).notes


@pytest.mark.parametrize("language", WITHOUT_PACKAGES)
def test_the_warning_names_the_training_command(install, run, file, language):
    install("de", "ru")
    notes = run("tag", file(WITHOUT_PACKAGES[language])).notes
    assert "--task pipeline" in notes
    assert "pip install" not in notes


def test_python_warns_too(install):
    install("ru")
    with pytest.warns(UserWarning, match="For Russian, use the model ru"):
        list(fasttag.load("en").pipe([SAMPLES["ru"].text] * 3))
    with pytest.warns(UserWarning, match="does not look like Russian"):
        list(fasttag.load("ru").pipe([GERMAN.text] * 3))


def test_the_language_comes_from_the_file_and_not_its_name(packages, run, file):
    treebank = file(toy_treebank(), "toy.conllu")
    model = offer("english-looking", packages)
    run("train", treebank, "--task", "pipeline", "--language", "gl", "-o", model)
    assert fasttag.load("english-looking").info()["language"] == "gl"
    text = file("Os gatos olha o barco dos lobos. O pato pinta os muros do carro.")
    assert "using the installed model english-looking" in run("tag", text).notes
    assert "bundled English" in run("tag", file(ENGLISH)).notes


def test_a_broken_package_is_named_and_the_others_work(install, packages, run, file):
    install("de")
    offer("broken", packages).write_bytes(b"no model")
    printed = run("tag", file(GERMAN.text), "--to", "brackets")
    assert "the installed model broken cannot be read" in printed.notes
    assert f"[LOC {GERMAN.place}]" in printed.out
