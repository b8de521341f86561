"""Modules are imported on demand, so no answer may depend on what was imported before."""

import subprocess
import sys

import pytest

READ = "import sys, fasttag; print(ascii(fasttag.read(sys.argv[1]).words()))"


@pytest.mark.parametrize(
    ("name", "data", "words"),
    [
        ("spans.jsonl", b'{"text": "Ada ran.", "label": [[0, 3, "PER"]]}\n', ["Ada", "ran", "."]),
        ("big5.txt", "我們/r 明天/t 去/v 學校/n\n".encode("big5"), ["我們", "明天", "去", "學校"]),
    ],
)
def test_reading_first(tmp_path, name, data, words):
    (tmp_path / name).write_bytes(data)
    output = subprocess.check_output([sys.executable, "-c", READ, tmp_path / name], text=True)
    assert output.strip() == ascii([words])
