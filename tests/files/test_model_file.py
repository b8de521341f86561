import pytest
import safetensors

import fasttag
from fasttag.files import model_file
from fasttag.files.model_file import ModelFile


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda data: b"", "is empty"),
        (lambda data: data[:-9], "cut short"),
        (lambda data: data[:-1] + bytes([data[-1] ^ 1]), "checksum does not match"),
        (lambda data: b"the/D dog/N runs/V\n" * 9, "not a fasttag model"),
    ],
)
def test_the_kind_of_damage_is_named(toy_model, file, damage, message):
    with pytest.raises(fasttag.ModelError, match=f"bad.ftag: .*{message}"):
        fasttag.load(file(damage(toy_model.read_bytes()), "bad.ftag"))


def test_a_newer_format_is_named(toy_model, tmp_path, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(model_file, "FORMAT_VERSION", model_file.FORMAT_VERSION + 1)
        fasttag.load(toy_model).save(tmp_path / "new.ftag")
    with pytest.raises(fasttag.ModelError, match=r"newer than this fasttag's.*Upgrade fasttag\.$"):
        fasttag.load(tmp_path / "new.ftag")


def test_a_model_is_an_ordinary_safetensors_file(toy_model):
    with safetensors.safe_open(toy_model, "numpy") as opened:
        assert opened.get_tensor("transitions").shape == (5, 5)


def test_a_stored_string_must_be_utf8(toy_model):
    file = ModelFile.from_bytes(toy_model.read_bytes())
    file.arrays["words.bytes"] = file.arrays["words.bytes"] | 0xC0
    with pytest.raises(fasttag.ModelError, match="damaged: words"):
        fasttag.CRF._from_file(file)
