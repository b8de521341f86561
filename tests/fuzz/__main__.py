"""Runs atheris on one target. It keeps its inputs, and any that fail, in build/fuzz/TARGET."""

import sys
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["fasttag"]):
    from tests.fuzz.targets import TARGETS, attempt

name, seconds = sys.argv[1:]
folder = Path("build/fuzz", name)
(inputs := folder / "inputs").mkdir(parents=True, exist_ok=True)
for k, seed in enumerate(TARGETS[name].seeds(folder)):
    (inputs / f"seed-{k}").write_bytes(seed)
options = [
    f"-max_total_time={seconds}",
    "-timeout=30",
    "-rss_limit_mb=6000",
    f"-artifact_prefix={folder}/",
]
atheris.Setup([sys.argv[0], str(inputs), *options], lambda data: attempt(name, data, folder))
atheris.Fuzz()
