"""Installs packages of models for one test, and for the commands that it starts."""

import importlib
import os
import shutil
import subprocess
import sys

from scripts.corpora import ROOT


def use_packages_in(folder, monkeypatch):
    folder.mkdir(exist_ok=True)
    monkeypatch.syspath_prepend(folder)
    monkeypatch.setenv("PYTHONPATH", str(folder), prepend=os.pathsep)


def install_language(code, folder):
    """With pip, from a copy, since a build leaves files in its source."""
    source = shutil.copytree(ROOT / "languages" / code, folder.with_name(f"source-{code}"))
    pip = [sys.executable, "-m", "pip", "install", "--quiet", "--no-index", "--no-build-isolation"]
    subprocess.run([*pip, "--target", folder, source], check=True, capture_output=True)
    importlib.invalidate_caches()


def offer(name, folder):
    """Makes a package as pip would install it, and gives the path where its model belongs."""
    package = f"models_{name}".replace("-", "_")
    (folder / package).mkdir()
    (folder / package / "__init__.py").write_text("raise SystemExit('its code was run')")
    metadata = folder / f"{package}-1.dist-info"
    metadata.mkdir()
    (metadata / "METADATA").write_text(f"Metadata-Version: 2.1\nName: {package}\nVersion: 1\n")
    (metadata / "entry_points.txt").write_text(f"[fasttag.models]\n{name} = {package}\n")
    importlib.invalidate_caches()
    return folder / package / f"{name}.ftag"
