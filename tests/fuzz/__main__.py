"""Runs atheris on one target. It keeps its inputs, and any that fail, in build/fuzz/TARGET."""

import sys
import traceback
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["fasttag"]):
    from tests.fuzz.targets import TARGETS, attempt

name, seconds = sys.argv[1:]
folder = Path("build/fuzz", name)
(inputs := folder / "inputs").mkdir(parents=True, exist_ok=True)
for k, seed in enumerate(TARGETS[name].seeds(folder)):
    (inputs / f"seed-{k}").write_bytes(seed)


def keep_failures(data):
    """One input for each line that raises, so that a run finds more than the first fault."""
    try:
        attempt(name, data, folder)
    except Exception as error:
        frames = traceback.extract_tb(error.__traceback__)
        last = [x for x in frames if "site-packages" not in x.filename][-1]
        if not (kept := folder / f"crash-{Path(last.filename).stem}-{last.lineno}").exists():
            kept.write_bytes(data)
            traceback.print_exc()


options = [f"-max_total_time={seconds}", "-timeout=60", "-rss_limit_mb=6000"]
atheris.Setup([sys.argv[0], str(inputs), *options, f"-artifact_prefix={folder}/"], keep_failures)
atheris.Fuzz()
