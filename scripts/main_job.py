"""Checks an installed fasttag: it tags with the bundled models, and trains, saves and loads."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path


def run(*arguments: str, text: str = "") -> str:
    command = [sys.executable, "-m", "fasttag", *arguments]
    return subprocess.check_output(command, input=text, encoding="utf-8")


with tempfile.TemporaryDirectory() as folder:
    os.chdir(folder)
    assert "[LOC Chicago]" in run("tag", "-q", "--to", "brackets", text="Dr. Li flew to Chicago.")
    assert "北京/ns" in run("tag", "-q", text="我们明天去北京。")
    Path("train.txt").write_text("dogs/N run/V\n" * 5)
    run("train", "-q", "train.txt", "-o", "model")
    assert run("tag", "-m", "model", text="dogs run\n") == "dogs/N run/V\n"
    os.chdir(Path(folder).parent)
print("The main job works.")
