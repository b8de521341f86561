"""Finds the models that other packages hold.

An entry point `NAME = PACKAGE` in the group `fasttag.models` says that the package's folder has
the file NAME.ftag. None of the package's code is run.
"""

import json
import shlex
import warnings
from importlib.util import find_spec
from pathlib import Path

from fasttag.errors import ModelError
from fasttag.files.model_file import header_of

GROUP = "fasttag.models"
# The languages that fasttag has pipelines for.
BUNDLED = {"en": "English", "zh": "Chinese"}
PACKAGED = {
    "de": "German",
    "es": "Spanish",
    "fr": "French",
    "ja": "Japanese",
    "pt": "Portuguese",
    "ru": "Russian",
}


def name_of(language: str) -> str:
    return (BUNDLED | PACKAGED).get(language, f"the language {language}")


def installed_models() -> dict[str, Path]:
    """Their files, by name. A broken package's file may be missing."""
    from importlib.metadata import entry_points  # which takes a while

    found = {}
    for entry in sorted(entry_points(group=GROUP), key=lambda entry: entry.name):
        top, *inner = entry.module.split(".")
        spec = find_spec(top)
        folder = next(iter((spec and spec.submodule_search_locations) or []), top)
        found[entry.name] = Path(folder, *inner, f"{entry.name}.ftag")
    return found


def installed_languages() -> dict[str, str]:
    """The name of a pipeline for each language. Of several, that named for the language wins."""
    found: dict[str, str] = {}
    for name, path in installed_models().items():
        try:
            language = header_of(path).get("language")
        except (OSError, ModelError) as error:
            note = f"the installed model {name} cannot be read, so install it again: {error}"
            warnings.warn(note, stacklevel=2)
            continue
        if isinstance(language, str) and (code := main_part(language)) not in BUNDLED:
            found[code] = name if name == code else found.get(code, name)
    return found


def main_part(language: str) -> str:
    """pt, of pt-BR."""
    return language.partition("-")[0]


def install_command(language: str) -> str:
    """It names the repository or the folder that fasttag came from, if pip noted that."""
    from importlib.metadata import distributions
    from urllib.parse import urlsplit
    from urllib.request import url2pathname

    notes = (x.read_text("direct_url.json") for x in distributions(name="fasttag-nlp"))
    origin = json.loads(next(filter(None, notes), "{}"))
    if origin.get("vcs_info", {}).get("vcs") == "git":
        return f'pip install "git+{origin["url"]}#subdirectory=languages/{language}"'
    folder = Path(url2pathname(urlsplit(origin.get("url", "")).path), "languages", language)
    if "dir_info" in origin and folder.is_dir() and folder.parent.parent != Path.cwd():
        return f"pip install {shlex.quote(str(folder))}"
    return f"pip install ./languages/{language}"
